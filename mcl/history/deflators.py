"""A price index by year, from a table of its levels or of its yearly changes."""

import re
from dataclasses import replace

import numpy as np

from mcl.errors import Problem, refusal
from mcl.tables.grid import shown
from mcl.tables.unit_text import is_percent

from .price_series import Yearly
from .rows import spans

_CHANGES = re.compile(
    r"%|per ?cent|change|growth|\byoy\b|y/y|year[ -]on[ -]year|^inflation(.rate)?$|inflation.rate|rate.of.inflation"
    r"|inflationsrate|veränderung|variation|\bRCH_|_(PC1|PCH|PCA)$|\.ZG\b",
    re.I,
)
_ON_THE_YEAR_BEFORE = re.compile(r"(previous|preceding|prior|last) (year|period) ?= ?100|vorjahr ?= ?100", re.I)
_LEVELS = re.compile(r"index|= ?100", re.I)
_MULTIPLIERS = re.compile(r"multipl|factor|faktor|conver|inflator|purchasing power", re.I)
_ABOUT_THE_UNIT = re.compile(r"\W*(units?|measure|einheit)\b", re.I)
_USUAL_RATES = -0.2, 0.3  # outside these, a series is more likely to have the wrong header
_SMALL_LEVEL, _SMALL_FRACTION = 30, 0.25


def _says_changes(series: Yearly) -> str | None:
    """Return the text which says that the numbers are changes. A title may speak of both kinds, and says nothing."""
    notes = series.measured.table.notes
    about_unit = [note for note in notes if _ABOUT_THE_UNIT.match(note)]
    for texts in (series.own_texts, about_unit):
        if found := [text for text in texts if _CHANGES.search(text.replace("xchange", ""))]:
            return found[0]
        if any(map(_LEVELS.search, texts)):
            return None
    return next((x for x in notes if _CHANGES.search(x.replace("xchange", "")) and not _LEVELS.search(x)), None)


def _rates(series: Yearly) -> tuple[np.ndarray, str] | None:
    """Return the yearly rates of inflation as fractions, and the text that says so; or None for levels."""
    texts = [*series.own_texts, *series.measured.table.notes]
    if text := next(filter(_ON_THE_YEAR_BEFORE.search, texts), None):
        return series.values / 100 - 1, text
    has_signs = "%" in series.measured.column.cells[series.rows[0]]
    if (text := _says_changes(series)) is None and not has_signs:
        return None
    are_fractions = not is_percent(series.measured.unit) and (
        has_signs or np.abs(series.values).max() < _SMALL_FRACTION
    )
    return series.values / (1 if are_fractions else 100), text or series.measured.column.header


def as_index(series: Yearly, years: np.ndarray, notices: list[Problem]) -> Yearly:
    """Return levels, for the span of these years at least. Yearly changes are compounded."""
    place = series.measured.table.place_of_header
    if (found := _rates(series)) is None:
        series.check_positive()
        _check_levels(series, years)
        return _rising(series, years, notices)
    rates, text = found
    is_needed = (series.years > years.min()) & (series.years <= years.max())
    rates = rates[is_needed]
    if series.counts.max() > 1 or ((rates < _USUAL_RATES[0]) | (rates > _USUAL_RATES[1])).any():
        fault = "more than one for each year" if series.counts.max() > 1 else "ones too large to be sure of"
        message = f"{shown(text)} seems to hold yearly changes, but {fault}. Give levels, such as an index of 104.2."
        raise refusal(place, message)
    span = np.arange(years.min(), years.max() + 1)
    if len(missing := np.setdiff1d(span[1:], series.years)):
        raise refusal(place, f"the yearly changes have no value for {spans(missing)}. Add them, or give levels.")
    notices.append(Problem(place, f"{shown(text)} is read as yearly changes, and compounded to an index."))
    levels = 100 * np.cumprod(np.append(1, 1 + rates))
    return replace(series, years=span, values=levels, counts=np.ones(len(span), int))


def _rising(series: Yearly, years: np.ndarray, notices: list[Problem]) -> Yearly:
    """Turn factors that bring each year's money to one year's, which fall as prices rise. Doubt any other fall."""
    values = series.values[(series.years >= years.min()) & (series.years <= years.max())]
    if len(values) < 2 or values[-1] >= values[0] or np.median(np.diff(values)) >= 0:
        return series
    place = series.measured.table.place_of_header
    if text := next(filter(_MULTIPLIERS.search, series.own_texts), None):
        notices.append(Problem(place, f"{shown(text)} falls, so it is read as factors that costs are multiplied by."))
        return replace(series, values=1 / series.values)
    fall = f"the index falls from {values[0]:g} to {values[-1]:g}, so prices are taken to have fallen."
    notices.append(Problem(place, f"{fall} If costs are to be multiplied by it, head it `multiplier`."))
    return series


def _check_levels(series: Yearly, years: np.ndarray) -> None:
    """Refuse small numbers that jump about, as rates of inflation do and price indices do not."""
    used = np.flatnonzero((series.years >= years.min()) & (series.years <= years.max()))
    values = series.values[used]
    steps = (values[1:] / values[:-1]) ** (1 / np.diff(series.years[used]))
    if not len(steps) or np.median(values) > _SMALL_LEVEL or (steps.min() > 0.85 and steps.max() < 1.5 * steps.min()):
        return
    k = int(np.abs(np.log(steps)).argmax())
    raise refusal(
        series.measured.table.place(series.measured.column, series.rows[used[k + 1]]),
        f"the values go from {values[k]:g} to {values[k + 1]:g}, so this seems to hold yearly changes. "
        "If it does, head it `inflation (%)`. If it holds levels, scale them to an index of about 100.",
    )
