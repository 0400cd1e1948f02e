"""Results as plain aligned text. The user's names are printed as they are, never read as markup."""

import math
import textwrap
from typing import Any

from mcl.analysis import formatting, indices
from mcl.analysis.indices import Estimate

from .columns import table

_BANDS = ("p05", "p25", "p50", "p75", "p95", "mean")
_ROUNDING = 1e-14  # an error this small beside the value itself is none


def _places(band: dict[str, Any]) -> int | None:
    """For four digits, or as many more as it takes to show the band's width. None if it needs an exponent."""
    size, width = max(abs(band["p05"]), abs(band["p95"])), band["p95"] - band["p05"]
    return max(0, formatting.decimals(size, width) + 1) if 1e-4 < size < 1e13 else None


def figure(value: float, band: dict[str, Any]) -> str:
    places = _places(band)
    return formatting.number(value, band["p95"] - band["p05"]) if places is None else f"{value:z,.{places}f}"


def _error(band: dict[str, Any]) -> str:
    """The standard error of the mean to one digit, written as the band is."""
    if (error := float(f"{band['error']:.1g}")) <= _ROUNDING * abs(band["mean"]):
        return "0"
    if _places(band) is None or not math.isfinite(error):
        return formatting.short(error)
    return f"{error:,.{max(0, formatting.decimals(error) - 2)}f}"


def probability(p: float) -> str:
    """Only 0 and 1 are shown as 0.0% and 100.0%."""
    return "<0.1%" if 0 < p < 0.0005 else ">99.9%" if 0.9995 <= p < 1 else f"{p:.1%}"


def _bands(digest: dict[str, Any]) -> str:
    axis = [digest["axis"]] * (digest["bands"][0]["year"] is not None)
    rows = [
        (x["output"], x["unit"], *[x["year"]] * len(axis), *(figure(x[key], x) for key in _BANDS), _error(x))
        for x in digest["bands"]
    ]
    return "Bands\n" + table(
        ("output", "unit", *axis, "P5", "P25", "P50", "P75", "P95", "mean", "± s.e."), rows, (0, 1)
    )


def _ranking(ranking: dict[str, Any]) -> str:
    where = f"{ranking['output']}{ranking['when']}"
    if not ranking["inputs"]:
        return f"No ranking for {where}: it is constant."
    rows = []
    for ranked in ranking["inputs"]:
        first, total = Estimate(ranked["S1"], ranked["S1_conf"]), Estimate(ranked["ST"], ranked["ST_conf"])
        bar = "█" * round(20 * min(1, total.value)) if total.is_measured else ""
        rows.append((ranked["input"], first, total, bar))
    more = f"\n  and {ranking['more']} more in sensitivity.csv" if ranking["more"] else ""
    header = ("input", "S1 (alone)", "ST (in total)", "")
    return f"What drives {where}, by {ranking['by']}\n{table(header, rows, left=range(4))}{more}"


def _targets(digest: dict[str, Any]) -> str:
    """The chance of each by the years shown, and the percentiles of the year in which it is first reached."""
    years = list(dict.fromkeys(x["year"] for x in digest["targets"]))
    rows: dict[str, list[object]] = {}
    for x in digest["targets"]:
        rows.setdefault(x["target"], [x["target"]]).append(probability(x["probability"]))
    header = ["target", *("reached" if year is None else f"by {year}" for year in years)]
    for x in digest["break_even"]:
        rows[x["target"]] += [f"> {years[-1]}" if x[key] is None else x[key] for key in ("p05", "p50", "p95")]
    if not digest["break_even"]:
        return "Targets\n" + table(header, list(rows.values()))
    title = f"Targets: the chance of reaching each, and percentiles of the {digest['axis']} that first does"
    return f"{title}\n{table([*header, 'P5', 'P50', 'P95'], list(rows.values()))}"


def summary(digest: dict[str, Any]) -> str:
    """What a run prints: its bands, rankings, targets and warnings."""
    variant = [digest["scenario"]] if digest["scenario"] else []
    variant += [f"{name}={value}" for name, value in digest["settings"].items()]
    title = digest["title"] + (f" ({', '.join(variant)})" if variant else "")
    dropped = f"; {digest['dropped']:,} invalid base samples dropped" if digest["dropped"] else ""
    parts = [
        f"{title}\n{digest['samples']:,} base samples, {digest['evaluations']:,} parameter sets{dropped}",
        _bands(digest),
        *map(_ranking, digest["rankings"]),
    ]
    rankings = "".join(parts[2:])
    if "≈" in rankings:
        parts[-1] += "\n  ≈ 0: indistinguishable from zero. ± is a 95% interval."
    if indices.NOT_KNOWN in rankings:
        parts[-1] += "\n" + textwrap.indent(textwrap.fill(indices.WHAT_TO_DO, 108), "  ")
    if digest["targets"]:
        parts.append(_targets(digest))
    parts += [textwrap.fill(f"Warning: {sentence}", 110) for sentence in digest["cautions"]]
    return "\n\n".join(parts)
