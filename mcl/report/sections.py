"""Which figures a report has, with their captions."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
from markupsafe import Markup

from mcl.analysis import explanations, tornado
from mcl.analysis.comparison import Comparison, Option
from mcl.analysis.findings import Findings
from mcl.analysis.formatting import chance, counted, listing, quantity
from mcl.model.graph.graph import Node

from . import answers, page_tables
from .answers import Discovery
from .figures import conditions, drivers, outcomes, overlays
from .pages import Table
from .panels import Panel

RESPONSES, MOST_CURVES, MOST_SIDE_BY_SIDE = 4, 8, 30


@dataclass
class Section:
    title: str
    text: list[str | Markup] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    panels: list[Panel] = field(default_factory=list)
    row: list[Panel] = field(default_factory=list)  # small ones, under the caption of the first
    table: Table | None = None


def _outcome_panels(found: Findings, output: str, step: int, brief: bool) -> list[Panel]:
    panels, when = [], found.model.year_label(step)
    if found.moves(output) or (found.model.steps > 1 and found.targets_of(output)):
        title, caption = f"{output} by {found.axis.name}.", "The bands hold the central 50% and 90% of the samples."
        panels.append(
            Panel(f"fan-{output}", title, caption * (not brief), partial(outcomes.fan, found=found, output=output))
        )
    if found.count and found.varies(output, step) and not (brief and panels):
        caption = f"A histogram of {counted(len(found.valid), 'stored sample')}, with the percentiles of the whole run."
        draw = partial(outcomes.distribution, found=found, output=output, step=step)
        panels.append(
            Panel(f"distribution-{output}", f"The distribution of {output}{when}.", caption * (not brief), draw)
        )
    return panels


def _ranking_panels(found: Findings, output: str, step: int) -> list[Panel]:
    if not (ranking := found.ranking(output, step)):
        return []
    caption = (
        "S1 is the share of the variance that an input causes alone, and ST the share that it has any part in. "
        "Error bars are 95% intervals. A hollow dot (≈\u00a00) cannot be told from zero."
    )
    if rest := ranking[len(drivers.shown_rows(ranking)) :]:
        zeros = sum(x.total_is_zero for x in rest)
        caption += f" Not shown: {counted(len(rest), 'smaller input')}{f', {zeros:,} of them ≈ 0' * bool(zeros)}."
    title = f"What drives {output}{found.model.year_label(step)}."
    panels = [
        Panel(f"ranking-{output}", title, caption, partial(drivers.ranking, found=found, output=output, step=step))
    ]
    if found.moves(output) and np.isfinite(found.indices(output)[0, 0]).sum() > 1:
        caption = "ST of the leading inputs, in 95% intervals."
        caption += " There is a gap where the output is constant." * bool(np.isnan(found.indices(output)).any())
        draw = partial(drivers.ranking_by_year, found=found, output=output)
        panels.append(Panel(f"ranking-by-year-{output}", f"The ranking by {found.axis.name}.", caption, draw))
    return panels


def _left_out(found: Findings, node: Node) -> str:
    names = listing(tornado.left_out(found.model, [node]))
    return f" Left out: {names}, whose inputs mean something only together." if names else ""


def _base_case_panels(found: Findings, output: str, step: int) -> list[Panel]:
    panels, (centre, bars) = [], explanations.bars(found, output, step)
    if bars:
        caption = (
            "Each input alone goes to its 5th and 95th percentiles, written beside the bars, from the base case of "
            f"{quantity(centre, found.unit(output), bars[0].swing)}. This ignores correlations and interactions."
        )
        caption += _left_out(found, found.model.outputs[output].nodes[step])
        draw = partial(drivers.tornado, found=found, output=output, step=step, centre=centre, bars=bars)
        panels.append(Panel(f"tornado-{output}", "One input at a time.", caption, draw))
    if output in found.model.structures:
        draw = partial(outcomes.structure, found=found, name=output)
        panels.append(Panel(f"structure-{output}", f"What {output} is made of.", "Its parts, in the base case.", draw))
    return panels


def _responses(found: Findings, output: str, step: int) -> list[Panel]:
    if not found.count or not found.varies(output, step):
        return []
    title = f"How {output}{found.model.year_label(step)} moves with each leading input."
    caption = "Its median and central 50% and 90%, in slices of the samples, while all the other inputs vary."
    panels, names = [], explanations.leading_inputs(found, output, step, RESPONSES)
    row = drivers.shared_range(found, output, names, step) if names else None
    for name in names:
        draw = partial(drivers.response, found=found, output=output, name=name, step=step)
        panels.append(Panel(f"response-{output}-{name}", title, caption, draw, partial(draw, row=row)))
    return panels


def of_output(found: Findings, output: str, step: int) -> Section:
    ranked = found.logarithms.get(output, output)
    section = Section(
        output, cautions=[found.untrusted[x] for x in dict.fromkeys([output, ranked]) if x in found.untrusted]
    )
    if not found.varies(output, step):
        section.text.append(f"It is the same in every sample{found.model.year_label(step)}, so nothing drives it.")
    section.panels = _outcome_panels(found, output, step, brief=False)
    section.panels += _ranking_panels(found, ranked, step) + _base_case_panels(found, output, step)
    section.row, section.table = _responses(found, output, step), page_tables.indices(found, ranked, step)
    return section


def side_by_side(found: Findings, outputs: list[str], step: int) -> list[Panel]:
    """The outputs that have the unit of the first, if there are several."""
    unit = found.unit(outputs[0])
    alike = Comparison("", [Option(x, found, x) for x in outputs if unit and found.unit(x) == unit][:MOST_SIDE_BY_SIDE])
    if len(alike.options) < 2:
        return []
    draw = partial(overlays.ranges, comparison=alike, year=found.model.table_years[step])
    panels = [Panel("outputs", f"Outputs in {unit}{found.model.year_label(step)}.", "Central 50% and 90%.", draw)]
    if any(found.moves(option.output) for option in alike.options):
        draw = partial(overlays.fans, comparison=alike)
        panels.insert(0, Panel("outputs-by-year", f"Outputs in {unit}, by {found.axis.name}.", "", draw))
    return panels


def of_other_outputs(found: Findings, outputs: list[str], step: int) -> Section:
    panels = [panel for output in outputs for panel in _outcome_panels(found, output, step, brief=True)]
    return Section(
        "Other outputs", ["For all the figures of one of these, use mcl report --output NAME."], panels=panels
    )


def all_targets(found: Findings) -> list[Panel]:
    names = [name for name in found.model.targets if found.reached(name).any()]
    if len(names) < 2 or found.model.steps < 2:
        return []
    caption = f"The first {MOST_CURVES} of the targets that any sample reaches." * (len(names) > MOST_CURVES)
    draw = partial(outcomes.break_even, found=found, targets=names[:MOST_CURVES])
    return [Panel("break-even", f"All targets by {found.axis.name}.", caption, draw)]


def of_target(found: Findings, target: str, discovery: Discovery) -> Section:
    section = Section(f"{target}: {answers.aim(found, target)}", [answers.condition(found, target, discovery)])
    if found.model.steps > 1 and found.reached(target).any():
        caption = "A sample counts from the first time that it is past the threshold, even if it later falls back."
        draw = partial(outcomes.break_even, found=found, targets=[target])
        section.panels.append(Panel(f"break-even-{target}", f"Break-even by {found.axis.name}.", caption, draw))
    if box := discovery.box:
        low, high = box.interval()
        section.text += [
            f"That condition holds in {chance(box.share)} of all samples, and in {chance(box.coverage)} of those that "
            f"reach the target. It was chosen on one half of the samples and measured on the other {box.held_out:,}, "
            f"which put the probability inside between {low:.0%} and {high:.0%} (95% interval)."
            + _left_out(found, found.model.targets[target].nodes[discovery.step])
        ]
        caption = "Held-out samples, and the ranges that best separate those that reach the target from the rest."
        draw = partial(conditions.box, found=found, target=target, step=discovery.step, chosen=box)
        section.panels.append(Panel(f"what-must-be-true-{target}", "What must be true.", caption, draw))
    return section


def of_convergence(found: Findings, outputs: list[str], step: int) -> list[Panel]:
    caption = "Percentiles from the first samples of the run, less those from all of it."
    return [
        Panel(
            f"convergence-{x}",
            f"How {x} settles.",
            caption,
            partial(outcomes.convergence, found=found, output=x, step=step),
        )
        for x in outputs
        if found.count >= 128 and found.varies(x, step)
    ]
