"""Results as plain aligned text. The user's names are printed as they are, never read as markup."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING

from mcl.analysis import formatting, indices
from mcl.analysis.indices import IndexEstimate
from mcl.engine import levels

from .columns import table

if TYPE_CHECKING:  # importing the estimators would slow every command
    from mcl.engine.estimators.digest import BandRow, Digest, LeadingInputs

_SHOWN_LEVELS = (levels.P05, levels.P25, levels.P50, levels.P75, levels.P95)
_WIDTH = 110  # characters
_ROUNDING = 1e-14  # an error this small beside the value itself is none


def _places(band: BandRow) -> int | None:
    """Return the decimals for four digits, or for as many as show the band's width. None if it needs an exponent."""
    size = max(abs(band["p05"]), abs(band["p95"]))
    width = band["p95"] - band["p05"]
    return max(0, formatting.decimals(size, width) + 1) if 1e-4 < size < 1e13 else None


def figure(value: float, band: BandRow) -> str:
    places = _places(band)
    return formatting.number(value, band["p95"] - band["p05"]) if places is None else f"{value:z,.{places}f}"


def _error(band: BandRow) -> str:
    """Write the standard error of the mean to one digit, in the style of its band."""
    if (error := float(f"{band['error']:.1g}")) <= _ROUNDING * abs(band["mean"]):
        return "0"
    if _places(band) is None or not math.isfinite(error):
        return formatting.short(error)
    return f"{error:,.{max(0, formatting.decimals(error) - 2)}f}"


def probability(p: float) -> str:
    """Write a probability as a percentage. Only 0 and 1 are shown as 0.0% and 100.0%."""
    if 0 < p < 0.0005:
        return "<0.1%"
    if 0.9995 <= p < 1:
        return ">99.9%"
    return f"{p:.1%}"


def point(year: float) -> str:
    """Write a year, or a point of another axis."""
    return f"{year:.0f}" if year == round(year) else f"{year:.6g}"


def _bands(digest: Digest) -> str:
    """An output that does not change over time has one row. A digest of version 1.0 does not say which those are."""
    shown = sorted({*_SHOWN_LEVELS, *(set(digest.get("levels", ())) - set(levels.STANDARD))})
    has_axis = digest["bands"][0]["year"] is not None
    rows = {}
    for band in digest["bands"]:
        year = ["all" if band.get("constant") else point(band["year"])] if has_axis else []
        figures = [figure(band[key], band) for key in (*map(levels.label, shown), "mean")]
        rows[band["output"], *year] = (band["output"], band["unit"], *year, *figures, _error(band))
    axis = [digest["axis"]] if has_axis else []
    header = ("output", "unit", *axis, *(f"P{100 * level:.10g}" for level in shown), "mean", "± s.e.")
    return "Bands\n" + table(header, list(rows.values()), left=(0, 1))


def _ranking(ranking: LeadingInputs, when: str) -> str:
    subject = f"{ranking['output']}{when}"
    if not ranking["inputs"]:
        return f"No ranking for {subject}: it is constant."
    rows = []
    for ranked in ranking["inputs"]:
        first = IndexEstimate(ranked["S1"], ranked["S1_conf"])
        total = IndexEstimate(ranked["ST"], ranked["ST_conf"])
        bar = "█" * round(20 * min(1, total.value)) if total.is_measured else ""
        rows.append((ranked["input"], first, total, bar))
    more = f"\n  and {ranking['more']} more in sensitivity.csv" if ranking["more"] else ""
    header = ("input", "S1 (alone)", "ST (in total)", "")
    return f"What drives {subject}, by {ranking['by']}\n{table(header, rows, left=range(4))}{more}"


def _rankings(digest: Digest) -> list[str]:
    unchanging = {band["output"] for band in digest["bands"] if band.get("constant")}
    distinct = {(x["output"], "" if x["output"] in unchanging else x["when"]): x for x in digest["rankings"]}
    parts = [_ranking(ranking, when) for (_, when), ranking in distinct.items()]
    text = "".join(parts)
    if "≈" in text:
        parts[-1] += "\n  ≈ 0: indistinguishable from zero. ± is a 95% interval."
    if indices.NOT_KNOWN in text:
        parts[-1] += "\n" + textwrap.fill(indices.WHAT_TO_DO, _WIDTH, initial_indent="  ", subsequent_indent="  ")
    return parts


def _targets(digest: Digest) -> str:
    """Give the chance of each by the years shown, the error of the last, and when the target is first reached."""
    years = list(dict.fromkeys(x["year"] for x in digest["targets"]))
    rows: dict[str, list[object]] = {}
    for x in digest["targets"]:
        row = rows.setdefault(x["target"], [x["target"]])
        row.append(probability(x["probability"]))
        if x["year"] == years[-1]:
            row.append(formatting.short(float(f"{100 * x['error']:.1g}")) + "%" if "error" in x else "")
    header = ["target", *("reached" if year is None else f"by {point(year)}" for year in years), "± s.e."]
    if not digest["break_even"]:
        return "Targets\n" + table(header, list(rows.values()))
    assert years[-1] is not None  # only a study with an axis has break-even years
    for break_even in digest["break_even"]:
        firsts = (break_even[key] for key in ("p05", "p50", "p95"))
        rows[break_even["target"]] += [f"> {point(years[-1])}" if year is None else point(year) for year in firsts]
    title = f"Targets: the chance of reaching each, and percentiles of the {digest['axis']} that first does"
    return f"{title}\n{table([*header, 'P5', 'P50', 'P95'], list(rows.values()))}"


def _dropped(digest: Digest) -> str:
    in_ranking = digest["dropped"]
    in_bands = digest.get("dropped_from_bands", digest["dropped"])
    if not in_ranking:
        return ""
    where = "" if in_bands == in_ranking else f" from the ranking, and {in_bands:,} from the bands"
    return f"; {in_ranking:,} invalid base samples dropped{where}"


def summary(digest: Digest) -> str:
    """Return what a run prints: its bands, rankings, targets and warnings."""
    variant = [digest["scenario"]] if digest["scenario"] else []
    variant += [f"{name}={value}" for name, value in digest["settings"].items()]
    title = digest["title"] + (f" ({', '.join(variant)})" if variant else "")
    size = f"{digest['samples']:,} base samples, {digest['evaluations']:,} parameter sets{_dropped(digest)}"
    parts = [f"{title}\n{size}", _bands(digest), *_rankings(digest)]
    if digest["targets"]:
        parts.append(_targets(digest))
    parts += [textwrap.fill(f"Warning: {sentence}", _WIDTH) for sentence in digest["cautions"]]
    return "\n\n".join(parts)
