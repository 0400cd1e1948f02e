"""The `costs_<year>.csv` files of PyPSA's technology-data: one row for each technology and parameter."""

from dataclasses import dataclass

import numpy as np

from mcl.arrays import Floats
from mcl.errors import MclError, nearest
from mcl.results.cells import as_csv

from . import technology_data
from .request import ExportRequest, Files, log
from .technology_data import Conversion

_HEADER = ("technology", "parameter", "value", "unit", "source", "further description", "currency_year")


@dataclass(frozen=True)
class _Row:
    key: tuple[str, str]  # the technology and the parameter
    values: list[float]  # for each year
    unit: str
    description: str
    price_year: str


def percentile(request: ExportRequest) -> float:
    return request.one_percentile() or 50.0


def _keys(request: ExportRequest) -> dict[str, tuple[str, str]]:
    """Each output's technology and parameter. Only a technology's own cost is known to be an investment."""
    technologies = request.technologies
    found = dict[str, tuple[str, str]]()
    outputs = request.asked_outputs or [x for x in request.outputs if x in technologies or x in request.names]
    for output in outputs or request.outputs:
        technology, colon, parameter = request.names.get(output, "").rpartition(":")
        if not colon and output not in technologies:
            raise MclError(
                f"rename: `{output}` is not a technology, so say which parameter it is, as in "
                f"--rename {output}=electrolysis:investment."
            )
        key = (technology.strip(), parameter.strip()) if colon else (request.name(output), "investment")
        if not all(key) or key in found.values():
            raise MclError(f"rename: `{':'.join(key)}` is repeated or incomplete. Give each its TECHNOLOGY:PARAMETER.")
        found[output] = key
    if left_out := [x for x in request.outputs if x not in found]:
        log.warning(
            "Left out, as not technologies: %s. --rename NAME=TECHNOLOGY:PARAMETER adds one.", ", ".join(left_out)
        )
    return found


def _check_spelling(parameter: str) -> None:
    """PyPSA would pass over `fom` or `Investment` in silence, and use its own default."""
    by_lower_case = {name.lower(): name for name in technology_data.PARAMETERS}
    match = by_lower_case.get(parameter.lower()) or nearest(parameter, technology_data.PARAMETERS)
    if match:
        raise MclError(f"rename: PyPSA does not read a parameter `{parameter}`. Did you mean `{match}`?")


def _conversion(output: str, written: str, key: tuple[str, str]) -> Conversion:
    """A row that PyPSA is known to read in another unit is refused. Any other is written as it is, with a warning."""
    row = ":".join(key)
    has = f"is in {written}" if written else "has no unit"
    unchanged = Conversion(1.0, written or "per unit")  # PyPSA's loaders fail on an empty unit
    expected = technology_data.expected(*key)
    if expected is None:
        _check_spelling(key[1])
        log.warning("`%s` %s, and is not converted: mcl does not know the unit of `%s`.", output, has, row)
        return unchanged
    if found := technology_data.conversion(technology_data.read(written), expected.units):
        return found
    mismatch = f"`{output}` {has}, but PyPSA reads `{row}` in {' or '.join(expected.units[:3])}."
    if expected.is_certain:
        raise MclError(f"to: {mismatch} Give the study an output with such a `unit`, and export that.")
    log.warning("%s It is written unconverted.", mismatch)
    return unchanged


def _check_shares(output: str, written: str, values: Floats, key: tuple[str, str]) -> None:
    """Refuse a share that could be out by a hundred. In a study, `%` can be a mere label on a fraction."""
    largest = float(np.abs(values).max())
    if written.startswith("%") and 0 < largest < 1:
        raise MclError(
            f"to: `{output}` is {largest:.3g} in {written}, which could mean {largest:.3g}% or {100 * largest:.3g}%. "
            "Export it as a plain fraction, with no `unit`."
        )
    if not written and largest > 1 and key[1] in ("FOM", "discount rate", "standing losses"):
        raise MclError(f"to: `{output}` is {largest:.3g}, which is {largest:.0%}. In the study, write {largest:.3g}%.")


def _warn_of_money(output: str, currency: str, price_year: str) -> None:
    if currency not in ("", "EUR"):
        log.warning("`%s` is in %s, which PyPSA takes for EUR. Convert it with `currencies`.", output, currency)
    if price_year not in ("", technology_data.PRICE_YEAR):
        log.warning(
            "`%s` is in prices of %s. PyPSA ignores `currency_year`, and technology-data is in prices of one year, "
            "lately %s. Convert it with `currencies`.",
            output,
            price_year,
            technology_data.PRICE_YEAR,
        )


def _row(request: ExportRequest, output: str, key: tuple[str, str]) -> _Row:
    level = percentile(request)
    written = request.model.outputs[output].unit
    values = request.at_percentiles(output, [level])[0]
    conversion = _conversion(output, written, key)
    _check_shares(output, written, values, key)
    currency, price_year = technology_data.money(technology_data.read(written))
    _warn_of_money(output, currency, price_year)

    notes = [f"P{level:g} of {output}"]
    if conversion.factor != 1:
        notes.append(f"converted from {written or 'a fraction'} by a factor of {conversion.factor:g}")
    if request.dropped:
        notes.append(f"{request.dropped:,} invalid samples dropped")
    return _Row(key, (values * conversion.factor).tolist(), conversion.unit, "; ".join(notes), price_year)


def files(request: ExportRequest) -> Files:
    request.need_calendar("pypsa")
    rows = [_row(request, output, key) for output, key in _keys(request).items()]
    tables: Files = {}
    for step in request.steps:
        cells = [(*x.key, x.values[step], x.unit, request.origin, x.description, x.price_year) for x in rows]
        tables[f"costs_{request.model.years[step]}.csv"] = as_csv(_HEADER, cells)
    return tables
