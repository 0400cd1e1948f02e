"""A path with lower and upper estimates, as the distribution that it stands for."""

import re
from dataclasses import replace

import numpy as np

from mcl.errors import Problem, refusal, suggestion
from mcl.study.document import Entry
from mcl.tables import choosing, unit_text
from mcl.tables.columns import Role, folded
from mcl.tables.year_headers import LOWER, UPPER

from . import paths
from .paths import KnownPoints
from .selection import Selection

_KINDS = ("triangular", "uniform")
_CENTRE = {"triangular": "mode", "uniform": "base"}


def _estimates(chosen: Selection) -> list[KnownPoints]:
    """Read the central, lower and upper series. A label tells them apart, or else the names of their columns."""
    table = chosen.table
    label_columns = table.having(Role.LABEL, Role.QUALIFIER)
    lower, upper = (choosing.has_label(table, label_columns, pattern) for pattern in (LOWER, UPPER))
    if lower.any() and upper.any():
        parts = (table.take(np.flatnonzero(rows)) for rows in (~(lower | upper), lower, upper) if rows.any())
        return [paths.read(chosen, *replace(chosen, table=part).series()) for part in parts]
    table, central = chosen.series()
    name = re.escape(folded(central.name))
    found = [central]
    for pattern in (LOWER.replace(" ", ""), UPPER.replace(" ", "")):
        own = [column for column in table.of_numbers() if column.is_called(f"{name}({pattern})|({pattern}){name}")]
        found += (own or [column for column in table.of_numbers() if column.is_called(pattern)])[:1]
    return [paths.read(chosen, table, column) for column in found]


def _in_every_year(central: KnownPoints, bound: KnownPoints) -> np.ndarray:
    """Return a bound in the central estimate's years. Its ratio to that is interpolated, and flat outside its own."""
    units = bound.measured.unit or central.measured.unit, central.measured.unit or bound.measured.unit
    factor = unit_text.conversion(*units)
    if factor is None:
        place = bound.measured.table.place(bound.measured.column, bound.measured.rows[0])
        raise refusal(place, f"the bound is in `{units[0]}`, but the central estimate in `{units[1]}`. Use one unit.")
    values = bound.measured.values * float(factor)
    middle = central.measured.values
    beside = np.interp(bound.years, central.years, middle)
    if not beside.all():  # nothing is in proportion to zero
        return middle + np.interp(central.years, bound.years, values - beside)
    return middle * np.interp(central.years, bound.years, values / beside)


def distribution(chosen: Selection) -> Entry:
    """Return one uncertain input, which keeps its place between the bounds from year to year."""
    place = chosen.entry.mapping["bounds"].place
    kind = str(chosen.named("bounds"))
    if kind not in _KINDS:
        raise refusal(place, f"`{kind}` is not a way to take bounds. {suggestion(kind, _KINDS)}")
    estimates = _estimates(chosen)
    if len(estimates) != 3:
        raise refusal(place, "this needs a central estimate and two more, labelled `lower` and `upper`. Add them.")
    central, *bounds = estimates
    years = np.union1d(central.years, np.concatenate([bound.years for bound in bounds]))
    nearest = np.minimum(np.searchsorted(central.years, years), len(central.years) - 1)
    middle = np.interp(years, central.years, central.measured.values)
    central = KnownPoints(years, replace(central.measured[nearest], values=middle))
    ends = np.sort([_in_every_year(central, bound) for bound in bounds], axis=0)  # some tables have lower for worse
    if len(outside := years[(middle < ends[0]) | (middle > ends[1])]):
        message = f"the central estimate for {outside[0]:g} lies outside its bounds, which are widened to hold it."
        chosen.report([Problem(place, message)])
    chosen.record(estimates[0].measured.summary(estimates[0].years))
    keys = {"dist": Entry(kind, place)}
    series = {"min": np.minimum(ends[0], middle), _CENTRE[kind]: middle, "max": np.maximum(ends[1], middle)}
    for key, values in series.items():
        points = KnownPoints(years, replace(central.measured, values=values))
        keys[key] = paths.entry_of(chosen, points, replace(place, keys=(*chosen.entry.place.keys, key)))
    return Entry(keys, chosen.entry.place)
