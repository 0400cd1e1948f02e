"""The page that compares options."""

import math
from functools import partial

import numpy as np
from markupsafe import Markup

from mcl.analysis.bands import percentile_name
from mcl.analysis.cheaper import OddsTable
from mcl.analysis.comparison import Comparison
from mcl.analysis.formatting import chance, counted, number, quantity, standing_alone
from mcl.analysis.questions.decision import decide, is_decidable
from mcl.engine.levels import P50

from . import pages
from .contents import PageSection, PageTable, Panel, caption, listed, said
from .figures import overlays
from .questions import decision as questions

_MOST_SECTIONS = 30


def _odds_cell(probability: float, tie: float) -> str:
    if math.isnan(probability):
        return ""
    return "equal" if tie == 1 else chance(probability)


def _table(comparison: Comparison, year: float | None, odds: OddsTable) -> PageTable:
    levels = (comparison.outer_band.low, P50, comparison.outer_band.high)
    rows = []
    for option, wins, ties in zip(comparison.options, odds.probability, odds.tie, strict=True):
        run = option.run
        step = option.run.step(year)
        columns = [*(run.quantile(option.output, level) for level in levels), run.mean(option.output)]
        numbers = [number(column[step], run.spread(option.output)[step]) for column in columns]
        rows.append([option.label, *numbers, *map(_odds_cell, wins, ties)])
    unit = f", in {comparison.unit}" if comparison.unit else ""
    error, most_ties = np.nanmax(odds.conf), odds.tie.max(initial=0, where=odds.tie < 1)
    text = caption(
        f"Each option{comparison.when(year)}{unit},",
        f"and the probability that it is {comparison.lower} than each other one.",
        f"Sampling error is within ± {np.ceil(1000 * error) / 10:.1f} points (95%)." if error > 0 else "",
        f"Ties, in up to {chance(most_ties)} of the samples, count for neither." if most_ties else "",
    )
    header = [
        "Option",
        *map(percentile_name, levels),
        "Mean",
        *(f"< {standing_alone(x.label)}" for x in comparison.options),
    ]
    return PageTable(text, header, rows, name="options")


def _names(comparison: Comparison) -> list[Markup]:
    return [said("<i>{}</i>", option.label) for option in comparison.options]


def _verdict(comparison: Comparison, year: float | None, odds: OddsTable) -> Markup:
    """Name the option that fares best against its closest rival. Options that are always equal count as one."""
    wins = odds.probability.T if comparison.is_of_gains else odds.probability
    better = "higher" if comparison.is_of_gains else comparison.lower
    ties = odds.tie
    when = comparison.when(year)
    names = _names(comparison)
    if np.nanmin(ties) == 1:
        return said("The options are <b>equal</b>{} in every sample.", when)
    scores = np.where(ties < 1, wins + ties / 2, np.inf)  # without the halves, frequent ties would look like losses
    best = int(scores.min(axis=1).argmax())
    rival = int(scores[best].argmin())
    closest = ", its closest rival," if np.isfinite(scores[best]).sum() > 1 else ""
    winner = comparison.options[best]
    is_output = winner.name == winner.output  # and not a folder, whose name keeps its case
    subject = winner.run.labels.opening(winner.label) if is_output else winner.label
    sentence = said("<i>{}</i> is {} than {}{}{}", subject, better, names[rival], closest, when)
    if wins[best, rival] == 1:
        sentence += said(" in <b>every sample</b>")
    else:
        sentence += said(" with a probability of <b>{}</b>", chance(wins[best, rival]))
    if tie := ties[best, rival]:
        sentence += f", and equal with a probability of {chance(tie)}"
    if twins := [names[k] for k in np.flatnonzero(ties[best] == 1)]:
        sentence += said(". It equals {} in every sample", listed(twins))
    return sentence + "."


def _upset(comparison: Comparison, year: float | None) -> list[Markup]:
    """Say so if the likeliest winner is not the best on average."""
    if not (upset := comparison.upset(year)):
        return []
    names = _names(comparison)
    low = upset.means[upset.best_on_average]
    high = upset.means[upset.likeliest]
    sentence = said(
        "The likeliest winner is <b>not the best on average</b>: {} is the {} with a probability of {}, "
        "but {} has the lowest mean, {} against {}{}.",
        names[upset.likeliest],
        "cheapest" if comparison.lower == "cheaper" else "lowest",
        chance(upset.chance),
        names[upset.best_on_average],
        quantity(low, comparison.unit, high - low if upset.is_clear else 0),
        number(high, high - low if upset.is_clear else 0),
        "" if upset.is_clear else ", though that gap is within the sampling error",
    )
    return [sentence]


def _panels(comparison: Comparison, year: float | None) -> list[Panel]:
    subject, axis = comparison.subject or comparison.unit or "outputs", comparison.first.axis
    title, text = f"The options{comparison.when(year)}.", f"The {comparison.outer_band.both}."
    ranges = Panel(f"compare-ranges-{subject}", title, text, partial(overlays.ranges, comparison, year))
    if not comparison.changes_over_time:
        return [ranges]
    text = "Where the two are equal in every sample, there is no line."
    return [
        Panel(f"compare-{subject}", f"The options by {axis.name}.", "", partial(overlays.fans, comparison)),
        ranges,
        Panel(f"compare-odds-{subject}", f"The odds by {axis.name}.", text, partial(overlays.odds_by_year, comparison)),
    ]


def section(comparison: Comparison, asked_year: object) -> PageSection:
    year = comparison.year(asked_year)
    odds = comparison.odds(year)
    if comparison.subject:
        labels = comparison.first.labels
        title = labels.opening(labels.output(comparison.subject))
    else:
        title = f"Outputs in {comparison.unit}" if comparison.unit else "Outputs"
    text: list[str] = [_verdict(comparison, year, odds)]
    if not comparison.is_of_gains:
        text += _upset(comparison, year)
    panels = _panels(comparison, year)
    if is_decidable(comparison):
        decision = decide(comparison, year, highest=comparison.is_of_gains)
        if comparison.is_of_gains:
            text += questions.choice(decision)
        text.append(questions.worth_finding_out(decision))
        panels += questions.panels(decision, comparison.subject or comparison.unit or "outputs")
    text.append(comparison.method())
    return PageSection(title, text, comparison.cautions(), panels, table=_table(comparison, year, odds))


def page(comparisons: list[Comparison], sections: list[PageSection]) -> bytes:
    runs = {option.run.path: option.run for comparison in comparisons for option in comparison.options}
    rows = [
        [str(path), run.model.title, run.attrs["scenario"], f"{run.attrs['base_samples']:,}", str(run.attrs["seed"])]
        for path, run in runs.items()
    ]
    header = ["File", "Study", "Scenario", "Base samples", "Seed"]
    facts = [counted(len(runs), "run")]
    if len(sections) > _MOST_SECTIONS:
        facts.append(f"the first {_MOST_SECTIONS} of {len(sections):,} outputs")
    return pages.render(
        "comparison.html",
        title="Comparison: " + ", ".join(dict.fromkeys(run.model.title for run in runs.values())),
        facts=facts,
        sections=sections[:_MOST_SECTIONS],
        runs=PageTable("The results that were compared.", header, rows, (0, 1, 2), "runs"),
    )
