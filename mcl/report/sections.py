"""Which figures each section of a report has, with their captions."""

from functools import partial

import numpy as np

from mcl.analysis import explanations, indices, tornado
from mcl.analysis.comparison import Comparison, Option
from mcl.analysis.explanations import Discovery
from mcl.analysis.finished_run import FinishedRun
from mcl.analysis.formatting import chance, counted, listing, quantity
from mcl.model.graph.graph import Node

from . import answers, page_tables
from .contents import PageSection, Panel, caption
from .figures import drivers, outcomes, overlays, targets

_RESPONSES = 4
_MOST_CURVES = 8
_MOST_SIDE_BY_SIDE = 30
_FEWEST_TO_SETTLE = 128  # stored samples


def _fan(run: FinishedRun, output: str) -> list[Panel]:
    has_moving_target = any(len(set(run.model.thresholds[x].nodes)) > 1 for x in run.targets_of(output))
    if not run.changes_over_time(output) and not has_moving_target:
        return []
    title = f"{run.labels.opening(run.labels.output(output))} by {run.axis.name}."
    text = f"The bands hold the {run.outer_band.both} of the samples."
    return [Panel(f"fan-{output}", title, text, partial(outcomes.fan, run, output))]


def _distribution(run: FinishedRun, output: str, step: int) -> list[Panel]:
    if not run.count or not run.is_uncertain(output, step):
        return []
    title = f"The distribution of {run.subject(output, step)}."
    text = f"A histogram of {counted(len(run.valid), 'stored sample')}, with the percentiles of the whole run."
    return [Panel(f"distribution-{output}", title, text, partial(outcomes.distribution, run, output, step))]


def _ranking(run: FinishedRun, output: str, step: int) -> list[Panel]:
    if not (ranking := run.ranking(output, step)):
        return []
    shown = drivers.shown_rows(ranking)
    sentences = [indices.MEANING, "Error bars are 95% intervals."]
    if not all(x.is_known for x in shown):
        sentences.append(indices.WHAT_TO_DO)
    if rest := [x.total.finding for x in ranking if x not in shown]:
        counts = {"≈ 0": rest.count(indices.Finding.ZERO), indices.NOT_KNOWN: rest.count(indices.Finding.NOT_KNOWN)}
        details = "".join(f", {count:,} of them {words}" for words, count in counts.items() if count)
        sentences.append(f"Not shown: {counted(len(rest), 'smaller input')}{details}.")
    title = f"What drives {run.subject(output, step)}."
    return [Panel(f"ranking-{output}", title, caption(*sentences), partial(drivers.ranking, run, output, step))]


def _ranking_by_year(run: FinishedRun, output: str) -> list[Panel]:
    if output not in run.ranked or not run.changes_over_time(output):
        return []
    is_ranked = np.isfinite(run.index(output, "ST")[0])
    if is_ranked.sum() < 2:
        return []
    gaps = "" if is_ranked.all() else "There is a gap where the output is constant."
    text = caption("ST of the leading inputs, in 95% intervals.", gaps)
    chart = partial(drivers.ranking_by_year, run, output)
    return [Panel(f"ranking-by-year-{output}", f"What drives {run.label(output)}, by {run.axis.name}.", text, chart)]


def _left_out(run: FinishedRun, node: Node) -> str:
    names = listing([run.labels.input(bundle) for bundle in tornado.bundles_of(run.base_case, [node])])
    return f"Left out: {names}, whose inputs mean something only together." if names else ""


def _tornado(run: FinishedRun, output: str, step: int, shared: tornado.Tornadoes | None) -> list[Panel]:
    node = run.model.outputs[output].nodes[step]
    if not run.base_case.can_evaluate([node]) or not (bars := explanations.tornado_bars(run, output, step, shared)):
        return []
    base = quantity(run.base_case.values[node], run.unit(output), bars[0].swing)
    text = caption(
        "Each input alone goes to its 5th and 95th percentiles, written beside the bars,",
        f"from the base case of {base}. This ignores correlations and interactions.",
        _left_out(run, node),
    )
    title = f"One input at a time, for {run.subject(output, step)}."
    return [Panel(f"tornado-{output}", title, text, partial(drivers.tornado, run, output, step, bars))]


def _structure(run: FinishedRun, output: str) -> list[Panel]:
    if output not in run.model.structures:
        return []
    title = f"What {run.labels.output(output)} is made of."
    chart = partial(outcomes.structure, run, output)
    return [Panel(f"structure-{output}", title, "Its parts, in the base case.", chart)]


def _responses(run: FinishedRun, output: str, step: int) -> list[Panel]:
    if not run.count or not run.is_uncertain(output, step):
        return []
    title = f"How {run.subject(output, step)} moves with each leading input."
    text = f"Its median and {run.outer_band.both}, in slices of the samples, while all the other inputs vary."
    return [
        Panel(f"response-{output}-{name}", title, text, partial(drivers.response, run, output, name, step))
        for name in explanations.leading_inputs(run, output, step, _RESPONSES)
    ]


def of_output(run: FinishedRun, output: str, step: int, tornadoes: tornado.Tornadoes | None) -> PageSection:
    ranked = run.ranked_as(output)
    section = PageSection(run.labels.opening(run.labels.output(output)))
    if len(run.written_outputs) > 1:  # or else the answers have just said it
        section.text += filter(None, [answers.level(run, output, step), answers.drivers(run, output, step)])
    if run.model.steps > 1 and not run.changes_over_time(output):
        section.text.append(f"It does not change with the {run.axis.name}.")
    section.cautions = [run.untrusted[name] for name in dict.fromkeys([output, ranked]) if name in run.untrusted]
    section.panels = [
        *_fan(run, output),
        *_distribution(run, output, step),
        *_ranking(run, ranked, step),
        *_ranking_by_year(run, ranked),
        *_tornado(run, output, step, tornadoes),
        *_structure(run, output),
    ]
    section.row = _responses(run, output, step)
    section.table = page_tables.sobol_indices(run, ranked, step)
    return section


def side_by_side(run: FinishedRun, outputs: list[str], step: int) -> list[Panel]:
    """Draw together the outputs that have the unit of the first, if there are several."""
    unit = run.unit(outputs[0])
    alike = [output for output in outputs if unit and run.unit(output) == unit][:_MOST_SIDE_BY_SIDE]
    if len(alike) < 2:
        return []
    comparison = Comparison("", [Option(output, run, output, run.labels.output(output)) for output in alike])
    year = run.model.table_years[step]
    panels = []
    if comparison.changes_over_time:
        title = f"Outputs in {unit}, by {run.axis.name}."
        panels.append(Panel("outputs-by-year", title, "", partial(overlays.fans, comparison)))
    title, text = f"Outputs in {unit}{comparison.when(year)}.", f"The {run.outer_band.both}."
    return [*panels, Panel("outputs", title, text, partial(overlays.ranges, comparison, year))]


def all_targets(run: FinishedRun) -> list[Panel]:
    names = [name for name in run.model.targets if run.reached(name).any()]
    if len(names) < 2 or run.model.steps < 2:
        return []
    text = f"The first {_MOST_CURVES} of the targets that any sample reaches." if len(names) > _MOST_CURVES else ""
    chart = partial(targets.break_even, run, names[:_MOST_CURVES])
    return [Panel("break-even", f"All targets by {run.axis.name}.", text, chart)]


def of_target(run: FinishedRun, discovery: Discovery) -> PageSection:
    target, box = discovery.target, discovery.box
    label = run.labels.target(target)
    section = PageSection(
        f"{run.labels.opening(label)}: {answers.aim(run, target)}", [answers.condition(run, discovery)]
    )
    if run.changes_over_time(target) and run.reached(target).any():
        text = "A sample counts from the first time that it is past the threshold, even if it later falls back."
        chart = partial(targets.break_even, run, [target])
        section.panels.append(Panel(f"break-even-{target}", f"Reaching {label}, by {run.axis.name}.", text, chart))
    if box:
        low, high = box.interval()
        section.text += [
            f"That condition holds in {chance(box.share)} of all samples, and in {chance(box.coverage)} of those that "
            f"reach the target. It was chosen on one half of the samples and measured on the other {box.held_out:,}, "
            f"which put the probability inside between {low:.0%} and {high:.0%} (95% interval).",
            _left_out(run, run.model.targets[target].nodes[discovery.step]),
        ]
        text = "Held-out samples, and the ranges that best separate those that reach the target from the rest."
        chart = partial(targets.what_must_be_true, run, discovery)
        title = f"What must be true to reach {label}{run.by(discovery.step)}."
        section.panels.append(Panel(f"what-must-be-true-{target}", title, text, chart))
    if run.model.thresholds[target].rank:
        section.text += filter(None, [answers.drivers(run, target, discovery.step)])
        section.panels += [*_ranking(run, target, discovery.step), *_ranking_by_year(run, target)]
        section.cautions = [run.untrusted[target]] if target in run.untrusted else []
        section.table = page_tables.sobol_indices(run, target, discovery.step)
    return section


def convergence(run: FinishedRun, outputs: list[str], step: int) -> list[Panel]:
    text = "Percentiles from the first samples of the run, less those from all of it."
    return [
        Panel(
            f"convergence-{output}",
            f"How {run.labels.output(output)} settles.",
            text,
            partial(outcomes.convergence, run, output, step),
        )
        for output in outputs
        if run.count >= _FEWEST_TO_SETTLE and run.is_uncertain(output, step)
    ]
