"""Published figures beside computed ones, as text or as the manual's validation page."""

import math
import textwrap

from mcl.analysis.papers import claims
from mcl.analysis.papers.comparison import Comparison

from . import columns

_HEADER = ("value", "published", "computed", "difference", "tolerance", "calibrated", "result")


def _computed(found: Comparison) -> str:
    if found.claim.target:
        return "never" if found.computed == claims.NEVER else f"{found.computed:.0f}"
    if found.claim.published[1].endswith("%"):
        return f"{found.computed:z.2%}"
    return f"{found.computed:.0f}" if abs(found.computed) >= 1000 else f"{found.computed:z.4g}"


def _gaps(found: Comparison) -> tuple[str, str]:
    """The difference and the tolerance, in the same terms."""
    gap, allowed = found.difference, found.tolerance
    if found.claim.relative is not None:
        texts = f"{gap:+z.1%}", f"{100 * allowed:.3g}%"
    elif found.claim.published[1].endswith("%"):
        texts = f"{100 * gap:+z.2f} pt", f"{100 * allowed:.3g} pt"
    else:
        digits = 0 if found.claim.target else max(0, 1 - math.floor(math.log10(allowed or 0.01)))
        texts = f"{gap:+z.{digits}f}", f"{allowed:g}"
    return texts[0] if math.isfinite(gap) else "-", texts[1]


def _rows(comparisons: list[Comparison]) -> tuple[list[tuple[str, ...]], list[str]]:
    """The table's rows, and the reasons that their misses refer to by number."""
    reasons = list(dict.fromkeys(x.claim.reason for x in comparisons if not x.matches and not x.fails))
    rows: list[tuple[str, ...]] = []
    for found in comparisons:
        claim = found.claim
        result = "match" if found.matches else "MISS" if found.fails else f"miss ({reasons.index(claim.reason) + 1})"
        what = f"{claim.what} ({claim.unit})" if claim.unit else claim.what
        figures = claim.published[1], _computed(found), *_gaps(found)
        rows.append((what, *figures, "yes" if claim.calibrated else "no", result))
    return rows, [f"{k}. {reason}" for k, reason in enumerate(reasons, 1)]


def _tally(comparisons: list[Comparison]) -> str:
    matched, failed = [x for x in comparisons if x.matches], sum(x.fails for x in comparisons)
    calibrated = sum(x.claim.calibrated for x in matched)
    text = f"{len(matched)} of {len(comparisons)} values match, {calibrated} of them with calibrated inputs."
    explained = len(comparisons) - len(matched) - failed
    counts = {"with a stated reason": explained, "with NO stated reason": failed}
    return text + "".join(f" Missed {why}: {count}." for why, count in counts.items() if count)


def as_text(title: str, comparisons: list[Comparison]) -> str:
    rows, reasons = _rows(comparisons)
    notes = [textwrap.fill(x, 110, initial_indent="  ", subsequent_indent="     ") for x in reasons]
    return "\n".join([title, columns.table(_HEADER, rows, left=(0, 5, 6)), f"  {_tally(comparisons)}", *notes])


def as_markdown(title: str, comparisons: list[Comparison]) -> str:
    rows, reasons = _rows(comparisons)
    lines = [_HEADER, ("---", *["--:"] * 4, "---", "---"), *rows]
    table = "\n".join(f"| {' | '.join(cell.replace('|', '/') for cell in line)} |" for line in lines)
    return "\n\n".join(filter(None, [f"## {title}", _tally(comparisons), table, "\n".join(reasons)]))
