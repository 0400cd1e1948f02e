"""The page that compares options."""

from functools import partial

import numpy as np
from markupsafe import Markup

from mcl.analysis.comparison import Comparison
from mcl.analysis.formatting import chance, counted, listing, number

from . import pages
from .figures import overlays
from .pages import Table
from .panels import Panel
from .sections import Section

MOST_SECTIONS = 30


def _table(comparison: Comparison, year: int | None, odds: np.ndarray) -> Table:
    rows, names = [], [option.name for option in comparison.options]
    for option, wins, ties in zip(comparison.options, odds[0], odds[2], strict=True):
        low, median, high = option.found.bands(option.output)[[0, 3, 6], option.found.step(year)]
        chances = ["" if np.isnan(p) else "equal" if tie == 1 else chance(p) for p, tie in zip(wins, ties, strict=True)]
        rows.append([option.name, *(number(x, high - low) for x in (low, median, high)), *chances])
    unit = f", in {comparison.unit}" if comparison.unit else ""
    caption = f"Each option{comparison.first.axis.at(year)}{unit}, and the probability that it is {comparison.lower} "
    caption += "than each other one."
    if (error := np.nanmax(odds[1])) > 0:
        caption += f" Sampling error is within ± {np.ceil(1000 * error) / 10:.1f} points (95%)."
    if most := odds[2].max(initial=0, where=odds[2] < 1):
        caption += f" Ties, in up to {chance(most)} of the samples, count for neither."
    return Table(caption, ["Option", "P5", "Median", "P95", *(f"< {name}" for name in names)], rows)


def _verdict(comparison: Comparison, year: int | None, odds: np.ndarray) -> Markup:
    """The option that fares best against its closest rival. Options that are always equal count as one."""
    (wins, _, ties), when = odds, comparison.first.axis.at(year)
    if np.nanmin(ties) == 1:
        return Markup("The options are <b>equal</b>{} in every sample.").format(when)
    scores = np.where(ties < 1, wins + ties / 2, np.inf)  # without the halves, frequent ties would look like losses
    best = int(scores.min(axis=1).argmax())
    rival, names = int(scores[best].argmin()), [Markup("<i>{}</i>").format(x.name) for x in comparison.options]
    closest = ", its closest rival," * (np.isfinite(scores[best]).sum() > 1).item()
    sentence = Markup("{} is {} than {}{}").format(names[best], comparison.lower, names[rival], closest + when)
    if (probability := wins[best, rival]) == 1:
        sentence = Markup("{} in <b>every sample</b>").format(sentence)
    else:
        sentence = Markup("{} with a probability of <b>{}</b>").format(sentence, chance(probability))
    if tie := ties[best, rival]:
        sentence += Markup(", and equal with a probability of {}").format(chance(tie))
    if twins := [str(names[k]) for k in np.flatnonzero(ties[best] == 1)]:
        sentence += Markup(". It equals {} in every sample").format(Markup(listing(twins)))
    return sentence + "."


def section(comparison: Comparison, asked: object) -> Section:
    year, subject = comparison.year(asked), comparison.subject or comparison.unit or "outputs"
    odds, axis = comparison.odds(year), comparison.first.axis
    draw = partial(overlays.ranges, comparison=comparison, year=year)
    panels = [Panel(f"compare-ranges-{subject}", f"The options{axis.at(year)}.", "Central 50% and 90%.", draw)]
    if len(comparison.years) > 1:
        draw = partial(overlays.fans, comparison=comparison)
        panels.insert(0, Panel(f"compare-{subject}", f"The options by {axis.name}.", "", draw))
        draw = partial(overlays.odds_by_year, comparison=comparison)
        caption = "Where the two are equal in every sample, there is no line."
        panels.append(Panel(f"compare-odds-{subject}", f"The odds by {axis.name}.", caption, draw))
    title = comparison.subject or (f"Outputs in {comparison.unit}" if comparison.unit else "Outputs")
    text = [_verdict(comparison, year, odds), comparison.method()]
    return Section(title, text, comparison.cautions(), panels, table=_table(comparison, year, odds))


def page(comparisons: list[Comparison], sections: list[Section]) -> bytes:
    runs = {option.found.path: option.found for comparison in comparisons for option in comparison.options}
    rows = [
        [str(path), x.model.title, x.attrs["scenario"], f"{x.attrs['base_samples']:,}", str(x.attrs["seed"])]
        for path, x in runs.items()
    ]
    facts = [counted(len(runs), "run")]
    if len(sections) > MOST_SECTIONS:
        facts.append(f"the first {MOST_SECTIONS} of {len(sections):,} outputs")
    return pages.render(
        "comparison.html",
        title="Comparison: " + ", ".join(dict.fromkeys(x.model.title for x in runs.values())),
        facts=facts,
        sections=sections[:MOST_SECTIONS],
        runs=Table(
            "The results that were compared.", ["File", "Study", "Scenario", "Base samples", "Seed"], rows, (0, 1, 2)
        ),
    )
