"""The `costs_<year>.csv` files of PyPSA's technology-data: one row for each technology and parameter."""

import re

from mcl.errors import MclError
from mcl.results.cells import as_csv

from .request import Files, Request, log

_HEADER = ("technology", "parameter", "value", "unit", "source", "further description", "currency_year")
_DATED = re.compile(r"(?P<currency>[A-Z]{3}|US\$|[€$£])[ _-]?(?P<year>(19|20)\d\d)\b")


def percentile(request: Request) -> float:
    return request.one_percentile() or 50.0


def _keys(request: Request) -> dict[str, tuple[str, str]]:
    """Each output's technology and parameter. Only a technology's own cost is known to be an investment."""
    technologies, found = request.technologies, dict[str, tuple[str, str]]()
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


def _unit(written_unit: str) -> tuple[str, str]:
    """`EUR2020/kW` gives `EUR/kW` and its currency year. PyPSA's loaders fail on an empty unit."""
    dated = _DATED.match(written_unit)
    unit = dated["currency"] + written_unit[dated.end() :] if dated else written_unit
    return unit or "per unit", dated["year"] if dated else ""


def files(request: Request) -> Files:
    request.need_calendar("pypsa")
    level, rows = percentile(request), []
    for output, key in _keys(request).items():
        unit, currency_year = _unit(request.model.outputs[output].unit)
        if key[1] == "investment" and not unit.startswith(("EUR/", "€/")):
            log.warning("`%s` is in %s, and is not converted. technology-data gives investments in EUR.", output, unit)
        description = f"P{level:g} of {output}" + f"; {request.dropped:,} invalid samples dropped" * bool(
            request.dropped
        )
        rows.append(
            (
                key,
                request.at_percentiles(output, [level])[0].tolist(),
                (unit, request.origin, description, currency_year),
            )
        )
    return {
        f"costs_{request.model.years[t]}.csv": as_csv(_HEADER, ((*key, values[t], *rest) for key, values, rest in rows))
        for t in request.steps
    }
