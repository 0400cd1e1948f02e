"""Results as plain aligned text. The user's names are printed as they are, never read as markup."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

_BANDS = ("p05", "p25", "p50", "p75", "p95", "mean")


def table(header: Sequence[str], rows: Sequence[Sequence[object]], left: Sequence[int] = (0,)) -> str:
    cells = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = (
        "  ".join(
            cell.ljust(width) if k in left else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in cells
    )
    return "\n".join(f"  {line}".rstrip() for line in lines)


def figure(value: float, band: dict[str, Any]) -> str:
    """Four digits, or as many more as it takes to show the band's width."""
    size, width = max(abs(band["p05"]), abs(band["p95"])), band["p95"] - band["p05"]
    if not 1e-4 < size < 1e13:
        return f"{value:.4g}"
    scale = min(size, 10 * width) if width > 1e-12 * size else size
    return f"{value:z,.{max(0, 3 - math.floor(math.log10(scale)))}f}"


def _point(year: int | None) -> object:
    return "" if year is None else year


def _ranking(ranking: dict[str, Any]) -> str:
    where = f"{ranking['output']}{ranking['when']}"
    if not ranking["inputs"]:
        return f"No ranking for {where}: it is constant."

    def index(row: dict[str, Any], name: str) -> str:
        value, conf = row[name], row[f"{name}_conf"]
        return f"{value:6.3f} ± {conf:.3f}{' ≈ 0' if abs(value) <= conf or value < 0 else '    '}"

    rows = [(x["input"], index(x, "S1"), index(x, "ST"), "█" * round(20 * min(1, x["ST"]))) for x in ranking["inputs"]]
    more = f"\n  and {ranking['more']} more in sensitivity.csv" if ranking["more"] else ""
    header = ("input", " S1 (alone)", " ST (in total)", "")
    return f"What drives {where}, by {ranking['by']}\n{table(header, rows, left=range(4))}{more}"


def _targets(digest: dict[str, Any]) -> str:
    """The chance of each by the years shown, and the percentiles of the year in which it is first reached."""
    years = list(dict.fromkeys(x["year"] for x in digest["targets"]))
    rows: dict[str, list[object]] = {}
    for x in digest["targets"]:
        rows.setdefault(x["target"], [x["target"]]).append(f"{x['probability']:.1%}")
    header = ["target", *("reached" if year is None else f"by {year}" for year in years)]
    for x in digest["break_even"]:
        rows[x["target"]] += [f"> {years[-1]}" if x[key] is None else x[key] for key in ("p05", "p50", "p95")]
    if not digest["break_even"]:
        return "Targets\n" + table(header, list(rows.values()))
    title = f"Targets: the chance of reaching each, and percentiles of the {digest['axis']} that first does"
    return f"{title}\n{table([*header, 'P5', 'P50', 'P95'], list(rows.values()))}"


def results(digest: dict[str, Any]) -> str:
    variant = [digest["scenario"]] if digest["scenario"] else []
    variant += [f"{name}={value}" for name, value in digest["settings"].items()]
    title = digest["title"] + (f" ({', '.join(variant)})" if variant else "")
    dropped = f"; {digest['dropped']:,} invalid base samples dropped" if digest["dropped"] else ""
    bands = [
        (
            x["output"],
            x["unit"],
            _point(x["year"]),
            *(figure(x[key], x) for key in _BANDS),
            f"{x['error']:.1g}",
        )
        for x in digest["bands"]
    ]
    parts = [
        f"{title}\n{digest['samples']:,} base samples, {digest['evaluations']:,} parameter sets{dropped}",
        "Bands\n"
        + table(("output", "unit", digest["axis"], "P5", "P25", "P50", "P75", "P95", "mean", "± s.e."), bands, (0, 1)),
        *map(_ranking, digest["rankings"]),
    ]
    if any("≈" in part for part in parts[2:]):
        parts[-1] += "\n  ≈ 0: indistinguishable from zero. ± is a 95% interval."
    if digest["targets"]:
        parts.append(_targets(digest))
    parts += [textwrap.fill(f"Warning: {sentence}", 110) for sentence in digest["cautions"]]
    return "\n\n".join(parts)
