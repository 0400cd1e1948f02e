"""Notices about values that can be computed, but were hardly meant as they are written."""

import re

from mcl.errors import Place
from mcl.study.values import Formula, Path, Uncertain, Value

from .scope import Scope
from .series import Series
from .validation import BaseValues

_JOINED_WORDS = re.compile(r"(?<![\w.])[\w.]+(?:[-–−+*][\w.]+)+")
_LONGEST_RUN = 11  # words and signs that may make one name


def of_lost_unit(scope: Scope, value: Value, base: BaseValues) -> None:
    """Once for each table, and only in a study where other units are converted."""
    if scope.units.in_use:
        is_named_here = isinstance(value, Uncertain) and value.uncertain.table_unit  # else it stands in the table
        table = value.place if is_named_here else Place(value.place.source)
        scope.warn(
            table,
            "the table's units are not converted, though the study's are. "
            "Add `units: true` beside `file`, or `units: false` to use its numbers as they stand.",
        )


def of_span(scope: Scope, path: Path) -> None:
    """Such as years in a study that counts plants, or 25 for 2025."""
    first = min(path.points)
    last = max(path.points)
    axis = scope.axis
    if scope.knows_years and first < last and (last < scope.years[0] or first > scope.years[-1]):
        scope.warn(
            path.place,
            f"this path runs from {first} to {last}, but `{axis.name}` runs from {scope.years[0]} to "
            f"{scope.years[-1]}. So it keeps the value of {last if last < scope.years[0] else first} throughout.",
        )


def of_rate(scope: Scope, place: Place, text: str, rate: Series, base: BaseValues) -> None:
    """A discount rate that lacks its per cent sign."""
    if (lowest := min(base[node] for node in rate)) > 1:
        scope.warn(place, f"as the rate in {text[:200]}, {lowest:g} means {lowest:.0%}. Did you mean {lowest:g}%?")


def of_split_names(scope: Scope, formula: Formula) -> None:
    """`pv-battery` is a subtraction, even in a study that has a value called `pv-battery` or `pv_battery`."""
    for run in _JOINED_WORDS.findall(formula.text):
        pieces = re.split(r"([^\w.])", run)  # words, with the signs between them
        for start in range(0, len(pieces), 2):
            for end in range(start + 3, min(len(pieces), start + _LONGEST_RUN) + 1, 2):
                _of_split_name(scope, formula, "".join(pieces[start:end]))


def _of_split_name(scope: Scope, formula: Formula, text: str) -> None:
    usable = re.sub("[-–−]", "_", text)
    if text in scope.names.places and text != formula.name:
        remedy = f"To use that, rename it `{re.sub('[+*]', '_', usable)}`."
    elif usable in scope.names.places and usable != formula.name:
        remedy = f"For that, write `{usable}`."
    else:
        return
    reading = " ".join(re.split(r"([^\w.])", text))
    scope.warn(formula.place, f"`{text}` is read as {reading}, and not as one name. {remedy} Otherwise add the spaces.")
