"""The report of one run."""

from collections.abc import Sequence

from mcl.analysis import explanations
from mcl.analysis.findings import Findings
from mcl.analysis.formatting import counted

from . import answers, page_tables, pages, sections
from .answers import Discovery
from .panels import Panel

IN_FULL, IN_BRIEF = 4, 30  # outputs with all their figures, and others with one
TARGETS, CAUTIONS = 12, 4


class Report:
    def __init__(self, found: Findings, outputs: Sequence[str] = (), year: object = None) -> None:
        self.found, self.step = found, found.step(year)
        own = [name for name in found.outputs if name not in found.logarithms.values()]
        self.outputs = list(dict.fromkeys(map(found.output, outputs))) or own[:IN_FULL]
        self.discoveries = {}
        thresholds = found.model.thresholds
        for target in sorted(thresholds, key=lambda name: thresholds[name].output not in self.outputs)[:TARGETS]:
            step = explanations.telling_step(found, target) if year is None else self.step
            self.discoveries[target] = Discovery(step, explanations.box(found, target, step))
        self.targets = [sections.of_target(found, name, x) for name, x in self.discoveries.items()]
        self.sections = [sections.of_output(found, name, self.step) for name in self.outputs]
        others = [name for name in own if name not in self.outputs][:IN_BRIEF] if not outputs else []
        if (brief := sections.of_other_outputs(found, others, self.step)).panels:
            self.sections.append(brief)
        self.together = sections.side_by_side(found, list(dict.fromkeys(self.outputs + own)), self.step)
        self.break_even = sections.all_targets(found)
        self.convergence = sections.of_convergence(found, self.outputs, self.step)

    def panels(self) -> list[Panel]:
        inside = [panel for section in self.sections + self.targets for panel in section.panels + section.row]
        return self.together + self.break_even + inside + self.convergence

    def page(self) -> bytes:
        found, source = self.found, self.found.model.source
        facts = [f"scenario {source.scenario}"] if source.scenario else []
        facts += [f"{name} = {value}" for name, value in source.settings.items() if not name.startswith("run.")]
        facts += [
            counted(len(found.model.inputs), "uncertain input"),
            counted(found.attrs["base_samples"], "base sample"),
        ]
        cautions = [f"{found.dropped_note}. Every result here is for the valid samples only."] * bool(found.dropped)
        doubts = [
            found.untrusted[name] for name in dict.fromkeys(self.outputs + found.outputs) if name in found.untrusted
        ]
        cautions += doubts[:CAUTIONS]
        if len(doubts) > CAUTIONS:
            cautions.append(f"The same holds for {len(doubts) - CAUTIONS:,} more, marked † in the tables.")
        return pages.render(
            "report.html",
            title=found.model.title,
            facts=facts,
            cautions=cautions,
            answers=answers.answers(found, self.outputs, self.step, self.discoveries),
            overview=page_tables.overview(found, self.step),
            together=self.together,
            target_table=page_tables.targets(found) if found.model.targets else None,
            break_even=self.break_even,
            targets=self.targets,
            sections=self.sections,
            convergence=self.convergence[:1],
            precision=page_tables.precision(found, self.step),
            inputs=page_tables.inputs(found) if found.model.inputs else None,
            command=page_tables.command(found),
            provenance=page_tables.provenance(found),
            source=source,
        )
