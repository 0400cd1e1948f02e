"""Published figures beside computed ones, as text or as the manual's validation page."""

import math
import textwrap

from mcl.analysis.papers.claims import NEVER, Evidence
from mcl.analysis.papers.comparison import CheckedClaim

from . import columns

_HEADER = ("value", "published", "computed", "difference", "tolerance", "calibrated", "result", "evidence")
_LEFT_COLUMNS = (0, 5, 6, 7)
_SUMMARY_HEADER = ("evidence", "match", "of", "meaning")
_MEANINGS = {
    Evidence.INDEPENDENT: "predicted from the paper's printed inputs alone",
    Evidence.ASSUMED: "not fitted, but resting on fitted or assumed inputs",
    Evidence.ONE_SIDED: 'the paper gives only a bound, "never" or "negligible"',
    Evidence.INPUT: "an input, read back from the results",
    Evidence.CALIBRATED: "inputs were fitted to the value",
    Evidence.OUTSIDE: "an exact answer from outside the five papers",
    Evidence.UNSTATED: "the file gives no `evidence`",
}


def _computed(found: CheckedClaim) -> str:
    if found.claim.target:
        return "never" if found.computed == NEVER else f"{found.computed:.0f}"
    if found.claim.published.is_percentage:
        return f"{found.computed:z.2%}"
    if 0 < (found.claim.absolute or 0) < 0.01:
        return f"{found.computed:z.4f}"
    return f"{found.computed:.0f}" if abs(found.computed) >= 1000 else f"{found.computed:z.4g}"


def _difference(found: CheckedClaim) -> str:
    if found.claim.bound or not math.isfinite(found.difference):
        return "-"
    if found.claim.relative is not None:
        return f"{found.difference:+z.1%}"
    if found.claim.published.is_percentage:
        return f"{100 * found.difference:+z.2f} pt"
    if found.claim.target:
        return f"{found.difference:+z.0f}"
    digits = max(0, 1 - math.floor(math.log10(found.tolerance or 0.01)))  # one more than the tolerance needs
    return f"{found.difference:+z.{digits}f}"


def _tolerance(found: CheckedClaim) -> str:
    if found.claim.bound:
        return "-"
    if found.claim.relative is not None:
        return f"{100 * found.tolerance:.3g}%"
    if found.claim.published.is_percentage:
        return f"{100 * found.tolerance:.3g} pt"
    return f"{found.tolerance:g}"


def _reasons(comparisons: list[CheckedClaim]) -> list[str]:
    """Why values are missed, each reason once."""
    return list(dict.fromkeys(found.claim.reason for found in comparisons if not found.matches and not found.fails))


def _numbered(reasons: list[str]) -> list[str]:
    return [f"{number}. {reason}" for number, reason in enumerate(reasons, 1)]


def _row(found: CheckedClaim, reasons: list[str]) -> tuple[str, ...]:
    claim = found.claim
    if found.matches:
        result = "match"
    elif found.fails:
        result = "MISS"
    else:
        result = f"miss ({reasons.index(claim.reason) + 1})"
    return (
        f"{claim.what} ({claim.unit})" if claim.unit else claim.what,
        f"{claim.bound} {claim.published.text}" if claim.bound else claim.published.text,
        _computed(found),
        _difference(found),
        _tolerance(found),
        "yes" if claim.calibrated else "no",
        result,
        claim.evidence,
    )


def _matched(comparisons: list[CheckedClaim]) -> int:
    return sum(found.matches for found in comparisons)


def _of_kind(comparisons: list[CheckedClaim], evidence: Evidence) -> list[CheckedClaim]:
    return [found for found in comparisons if found.claim.evidence is evidence]


def _headline(comparisons: list[CheckedClaim]) -> list[str]:
    """The sentence on independent predictions, if there are any."""
    independent = _of_kind(comparisons, Evidence.INDEPENDENT)
    return [f"{_matched(independent)} of {len(independent)} independent predictions match."] if independent else []


def _tally(comparisons: list[CheckedClaim]) -> str:
    matched = _matched(comparisons)
    calibrated = _matched(_of_kind(comparisons, Evidence.CALIBRATED))
    failed = sum(found.fails for found in comparisons)
    sentences = _headline(comparisons)
    sentences.append(f"{matched} of {len(comparisons)} values match, {calibrated} of them with calibrated inputs.")
    if explained := len(comparisons) - matched - failed:
        sentences.append(f"Missed with a stated reason: {explained}.")
    if failed:
        sentences.append(f"Missed with NO stated reason: {failed}.")
    return " ".join(sentences)


def _markdown_table(header: tuple[str, ...], rows: list[tuple[str, ...]], left: tuple[int, ...]) -> str:
    rule = tuple("---" if column in left else "--:" for column in range(len(header)))
    lines = [[cell.replace("|", "/") for cell in line] for line in (header, rule, *rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def summary(comparisons: list[CheckedClaim], markdown: bool) -> str:
    """The matches of each kind of evidence, with the independent predictions first."""
    rows: list[tuple[str, ...]] = []
    for evidence in Evidence:
        if of_kind := _of_kind(comparisons, evidence):
            rows.append((evidence, str(_matched(of_kind)), str(len(of_kind)), _MEANINGS[evidence]))
    if markdown:
        return "\n\n".join([*_headline(comparisons), _markdown_table(_SUMMARY_HEADER, rows, left=(0, 3))])
    return "\n".join([*_headline(comparisons), columns.table(_SUMMARY_HEADER, rows, left=(0, 3))])


def as_text(title: str, comparisons: list[CheckedClaim]) -> str:
    reasons = _reasons(comparisons)
    table = columns.table(_HEADER, [_row(found, reasons) for found in comparisons], left=_LEFT_COLUMNS)
    notes = [textwrap.fill(note, 110, initial_indent="  ", subsequent_indent="     ") for note in _numbered(reasons)]
    return "\n".join([title, table, f"  {_tally(comparisons)}", *notes])


def as_markdown(title: str, comparisons: list[CheckedClaim]) -> str:
    reasons = _reasons(comparisons)
    table = _markdown_table(_HEADER, [_row(found, reasons) for found in comparisons], left=_LEFT_COLUMNS)
    parts = [f"## {title}", _tally(comparisons), table, "\n".join(_numbered(reasons))]
    return "\n\n".join(filter(None, parts))
