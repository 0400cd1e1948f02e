"""Shapley effects in words, and their section of the report."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from markupsafe import Markup

from mcl.analysis.finished_run import FinishedRun
from mcl.analysis.formatting import chance, counted
from mcl.analysis.indices import IndexEstimate
from mcl.analysis.labels import Labels
from mcl.errors import MclError
from mcl.report.contents import PageSection, PageTable, Panel, listed, said
from mcl.report.figures import questions

if TYPE_CHECKING:
    from mcl.engine.shapley import Effects

_TITLE = "Correlated inputs, one by one"
_MEANING = (
    "Sobol indices can rank correlated inputs only together. A Shapley effect is one input's share of the variance, "
    "with what it causes jointly with others divided among them. The shares add up to 100%."
)
_MOST_SAMPLES = 16384  # for a report, which should not take longer than its run
_MOST_COST = 2**31  # instructions × samples: about a second
_MOST_ROWS = 50
_WORTH_NAMING = 0.02


def by_label(effects: Effects, position: int, labels: Labels) -> dict[str, IndexEstimate]:
    """The effects on one series, the largest first."""
    return {labels.input(name): IndexEstimate(value, conf) for name, value, conf in effects.ranking(position)}


def sentence(subject: str, effects: dict[str, IndexEstimate]) -> Markup:
    leading = [(label, x) for label, x in effects.items() if x.is_measured and x.value >= _WORTH_NAMING][:3]
    if not leading or not all(x.is_known for x in effects.values()):
        return said("The Shapley effects on <i>{}</i> are <b>not known</b> well enough. Use more samples.", subject)
    shares = [said("{} to <i>{}</i>", chance(min(x.value, 1)), label) for label, x in leading]
    return said("Taken one by one, <i>{}</i> owes, of its variance, {}.", subject, listed(shares))


def _table(rankings: dict[str, dict[str, IndexEstimate]], effects: Effects) -> PageTable:
    labels = list(dict.fromkeys(label for ranking in rankings.values() for label in ranking))[:_MOST_ROWS]
    rows = [[label, *(str(ranking[label]) for ranking in rankings.values())] for label in labels]
    dropped = f", of which {effects.dropped:,} were invalid" if effects.dropped else ""
    text = (
        f"Shapley effects with their 95% intervals, from {counted(effects.samples, 'base sample')}{dropped}. "
        "mcl shapley gives them for any output and year, and with more samples."
    )
    return PageTable(text, ["Input", *rankings], rows, name="shapley")


def sections(run: FinishedRun, outputs: Sequence[str], step: int) -> list[PageSection]:
    """One section if the run ranked correlated inputs together, and otherwise none."""
    model = run.model
    ranked = [name for name in map(run.ranked_as, outputs) if run.ranking(name, step)]
    if not ranked or model.groups.keys() == model.factors.keys():
        return []
    from mcl.engine.schedulers.cores import usable_cores  # these load dask and the kernels
    from mcl.engine.schedulers.threads import Threads
    from mcl.engine.shapley import Shapley

    try:
        design = Shapley(model, [(name, step) for name in ranked], int(run.attrs["seed"]))
        samples = min(_MOST_SAMPLES, design.samples_within(_MOST_COST))
        effects = design.effects(samples, Threads(usable_cores()), drop_invalid=True)
    except MclError as error:
        return [PageSection(_TITLE, cautions=[f"The Shapley effects are left out. {error}"])]

    section = PageSection(_TITLE, cautions=[run.untrusted[name] for name in ranked if name in run.untrusted])
    rankings = {}
    for position, name in enumerate(ranked):
        if ranking := by_label(effects, position, run.labels):
            subject = run.subject(name, step)
            rankings[subject] = ranking
            section.text.append(sentence(subject, ranking))
            chart = partial(questions.shapley, subject, ranking)
            text = "Error bars are 95% intervals."
            section.panels.append(Panel(f"shapley-{name}", f"Shapley effects on {subject}.", text, chart))
    section.text.append(_MEANING)
    section.table = _table(rankings, effects)
    return [section]
