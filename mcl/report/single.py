"""The report of one run.

The page holds its default year in full. For each other year that the reader can choose, it also holds the sections
that depend on the year, ready drawn, and its script swaps them in.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from mcl.analysis import explanations, milestones
from mcl.analysis.finished_run import FinishedRun
from mcl.analysis.formatting import counted
from mcl.analysis.tornado import Tornadoes

from . import answers, page_tables, pages, record, sections
from .answers import Answer
from .contents import PageSection, PageTable, Panel
from .questions import shapley

_MOST_SECTIONS = 40  # of outputs
_MOST_TARGETS = 12
_MOST_CAUTIONS = 4  # of each kind, beside the answers
_MOST_WARNINGS = 200
_ROOM_FOR_VIEWS = 32  # outputs × years to choose from. Each takes about 5 ms and 20 kB
_FEWEST_YEARS = 6  # unless there are more than _MANY outputs, which get half as many
_MANY = 12
_LEADING = 4  # outputs whose convergence and Shapley effects are drawn


@dataclass(frozen=True)
class Year:
    """All of the report that depends on the year."""

    step: int
    answers: list[Answer]
    overview: PageTable
    together: list[Panel]
    sections: dict[int, PageSection]  # by the number of their output
    precision: PageTable


class Report:
    def __init__(self, run: FinishedRun, outputs: Sequence[str] = (), year: object = None) -> None:
        self.run = run
        self.step = run.step(year)
        self.outputs = list(dict.fromkeys(map(run.output, outputs))) or run.written_outputs[:_MOST_SECTIONS]
        thresholds = run.model.thresholds
        targets = sorted(thresholds, key=lambda target: thresholds[target].output not in self.outputs)
        self.discoveries = [explanations.discover(run, target, year) for target in targets[:_MOST_TARGETS]]
        self.targets = [sections.of_target(run, discovery) for discovery in self.discoveries]
        self.break_even = sections.all_targets(run)
        self.convergence = sections.convergence(run, self.outputs[:_LEADING], self.step)
        self.further = shapley.sections(run, self.outputs[:_LEADING], self.step)  # these do not change with the year

        steps = self._steps_to_choose_from()
        run.read_ahead(self.outputs, steps)
        tornadoes = explanations.shared_tornadoes(run, self.outputs, steps)
        self.years = {step: self._year(step, tornadoes) for step in steps}

    def _steps_to_choose_from(self) -> list[int]:
        """Return every step, or else as many round years as the page has room for."""
        run = self.run
        if not (changing := sum(map(run.changes_over_time, self.outputs))):
            return [self.step]
        most = max(_FEWEST_YEARS, _ROOM_FOR_VIEWS // changing) if changing <= _MANY else _FEWEST_YEARS // 2
        return sorted({self.step, *run.ranked_steps[-most:], *milestones.steps(run.model.years, most)})

    def _year(self, step: int, tornadoes: Tornadoes | None) -> Year:
        run = self.run
        return Year(
            step,
            answers.answers(run, self.outputs, step, self.discoveries),
            page_tables.overview(run, step),
            sections.side_by_side(run, list(dict.fromkeys(self.outputs + run.written_outputs)), step),
            {
                number: sections.of_output(run, output, step, tornadoes)
                for number, output in enumerate(self.outputs, 1)
                if step == self.step or run.changes_over_time(output)
            },
            page_tables.precision(run, step),
        )

    def panels(self) -> list[Panel]:
        """Return the figures of the default year."""
        year = self.years[self.step]
        inside = [*year.sections.values(), *self.targets, *self.further]
        panels = [panel for section in inside for panel in section.panels + section.row]
        return year.together + self.break_even + panels + self.convergence

    def _facts(self) -> list[str]:
        run, source = self.run, self.run.model.source
        facts = [f"scenario {source.scenario}"] if source.scenario else []
        facts += [f"{name} = {value}" for name, value in source.settings.items() if not name.startswith("run.")]
        facts.append(counted(len(run.model.inputs), "uncertain input"))
        return [*facts, counted(run.attrs["base_samples"], "base sample")]

    def _cautions(self) -> list[str]:
        run = self.run
        cautions = []
        from_bands, from_ranking = run.dropped_note(), run.dropped_note("sensitivity")
        if from_bands:
            cautions.append(f"{from_bands}. Every result here is for the valid samples only.")
        if from_ranking and from_ranking != from_bands:
            cautions.append(f"{from_ranking} from the ranking, which needs every row of a sample to be valid.")
        tails = [
            run.untrusted[name] for name in dict.fromkeys([*self.outputs, *run.untrusted]) if name in run.untrusted
        ]
        cautions += tails[:_MOST_CAUTIONS]
        if len(tails) > _MOST_CAUTIONS:
            cautions.append(f"The same holds for {len(tails) - _MOST_CAUTIONS:,} more, marked † in the tables.")
        if run.base_case.missing:
            cautions.append(
                "These results do not hold one of the study's Python functions. Tornadoes and whatever else would call "
                "it are left out. The report that is written with a run has them."
            )
        return cautions

    def page(self) -> bytes:
        run = self.run
        return pages.render(
            "report.html",
            title=run.model.title,
            facts=self._facts(),
            axis=run.axis,
            points=run.model.years,
            year=self.years[self.step],
            years=self.years.values(),
            cautions=self._cautions(),
            warnings=run.warnings[:_MOST_CAUTIONS],
            more_warnings=run.warnings[_MOST_CAUTIONS:_MOST_WARNINGS],
            unshown_warnings=len(run.warnings[_MOST_WARNINGS:]),
            unshown_outputs=len(set(run.written_outputs) - set(self.outputs)),
            target_table=page_tables.targets(run) if run.model.targets else None,
            break_even=self.break_even,
            targets=self.targets,
            further=self.further,
            convergence=self.convergence[:1],
            inputs=record.inputs(run) if run.model.inputs else None,
            tables_read=record.tables_read(run) if run.opened.tables else None,
            command=record.command(run),
            provenance=record.provenance(run),
            source=run.model.source,
        )
