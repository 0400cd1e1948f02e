"""The IAMC table of integrated-assessment models, which pyam loads: one row a variable, one column a year."""

from collections.abc import Iterator

from mcl.arrays import Floats
from mcl.results.cells import as_csv

from .request import ExportRequest, Files


def _variables(request: ExportRequest) -> Iterator[tuple[str, str, Floats]]:
    """The format has no rule for percentiles. Published tables add `|50.0th Percentile` to the variable."""
    percentiles = request.percentiles or request.reported
    for output in request.outputs:
        name = request.name(output)
        unit = request.model.outputs[output].unit
        for percentile, values in zip(percentiles, request.at_percentiles(output, percentiles), strict=True):
            yield f"{name}|{percentile}th Percentile", unit, values
        if not request.percentiles:
            yield f"{name}|Mean", unit, request.run.mean(output)
    if not request.asked_outputs:
        for target in request.model.targets:
            yield f"Target|{target}|Probability", "", request.run.reached(target)


def files(request: ExportRequest) -> Files:
    request.need_calendar("iamc")
    source = request.opened.source
    steps = sorted(request.steps)
    scenario = (source.scenario or "base") + (f" ({', '.join(request.changes)})" if request.changes else "")
    rows = [(variable, unit, *values[steps].tolist()) for variable, unit, values in _variables(request)]
    if request.dropped:
        rows.append(("Diagnostics|Dropped Samples", "", *[request.dropped] * len(steps)))
    header = ["Model", "Scenario", "Region", "Variable", "Unit", *(request.model.years[t] for t in steps)]
    return {"iamc.csv": as_csv(header, ((source.stem, scenario, request.region or "World", *row) for row in rows))}
