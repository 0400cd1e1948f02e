"""The probability levels at which a run reports quantiles, and their labels.

Every run has the standard levels, and `run.quantiles` adds more. So choose by level or label, never by position.
"""

from collections.abc import Iterable

P05, P10, P25, P50, P75, P90, P95 = STANDARD = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)
_DIGITS = 12  # so that 2.5% and 0.025 are one level


def with_extra(extra: Iterable[float]) -> tuple[float, ...]:
    """The levels of a run, in the order of a table's columns: the standard ones, then the others rising."""
    others = {round(level, _DIGITS) for level in extra} - set(STANDARD)
    return (*STANDARD, *sorted(others))


def label(level: float) -> str:
    """`p05` for 0.05, and `p2.5` for 0.025."""
    percent = f"{100 * level:.{_DIGITS - 2}f}".rstrip("0").rstrip(".")
    return f"p{percent:0>2}"


def slope_step(level: float) -> float:
    """How far to each side of a level the slope of the quantile function is measured, for its standard error."""
    return min(0.01, level / 2, (1 - level) / 2)
