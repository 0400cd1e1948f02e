"""SALib's problem dictionaries and parameter files, to and from a study's `parameters` and `groups`."""

import csv
import json
import logging
import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mcl import limits
from mcl.errors import MclError, Place, Problems, refusal, suggestion
from mcl.study import document, reserved
from mcl.study.distributions.families import Continuous, Distribution

from .model import Model

_log = logging.getLogger("mcl")
_BOUNDS = {  # what SALib's `bounds` mean for each of its `dists`
    "unif": "[min, max], with min < max",
    "logunif": "[min, max], with 0 < min < max",
    "triang": "[min, max, peak] or [max, peak], where peak is a fraction of the way from min to max",
    "norm": "[mean, sd], with sd > 0",
    "truncnorm": "[min, max, mean, sd], with min < max and sd > 0",
    "lognorm": "[mean, sd] of the logarithm, with sd > 0",
    "weibull": "[shape, scale] or [shape, scale, location], with shape and scale > 0",
}


class Row(NamedTuple):
    """One parameter of a problem."""

    place: Place
    name: str
    bounds: Any  # as given, and not yet checked
    group: str
    dist: str


def _distribution(dist: str, bounds: list[float]) -> dict[str, Any] | None:
    match dist, bounds:
        case "unif", [low, high] if low < high:
            return {"dist": "uniform", "min": low, "max": high}
        case "logunif", [low, high] if 0 < low < high:
            return {"dist": "loguniform", "min": low, "max": high}
        case "triang", [high, peak]:
            return _distribution(dist, [0.0, high, peak])
        case "triang", [low, high, peak] if low < high and 0 <= peak <= 1:
            return {"dist": "triangular", "min": low, "mode": min(high, low + peak * (high - low)), "max": high}
        case "norm", [mean, sd] if sd > 0:
            return {"dist": "normal", "mean": mean, "sd": sd}
        case "truncnorm", [low, high, mean, sd] if low < high and sd > 0:
            cuts = {key: x for key, x in (("min", low), ("max", high)) if math.isfinite(x)}
            inside = {} if low <= mean <= high else {"base": min(max(mean, low), high)}
            return {"dist": "normal", "mean": mean, "sd": sd, **cuts, **inside}
        case "lognorm", [mu, sigma] if sigma > 0:
            mean = math.exp(mu + sigma**2 / 2)
            return {"dist": "lognormal", "mean": mean, "sd": mean * math.sqrt(math.expm1(sigma**2))} if mean else None
        case "weibull", [shape, scale] | [shape, scale, 0] if shape > 0 and scale > 0:
            return {"dist": "weibull", "shape": shape, "scale": scale}
        case "weibull", [shape, scale, location] if shape > 0 and scale > 0:
            return {"dist": "weibull_min", "c": shape, "loc": location, "scale": scale}
    return None


def _parameter(place: Place, dist: str, bounds: Any) -> dict[str, Any]:
    if dist not in _BOUNDS:
        raise refusal(place, f"SALib has no distribution `{dist}`. {suggestion(dist, _BOUNDS)}")
    try:
        found = None if isinstance(bounds, str) else _distribution(dist, [float(x) for x in bounds])
    except (TypeError, ValueError, OverflowError):
        found = None
    if not found or not all(math.isfinite(x) for key, x in found.items() if key != "dist"):
        raise refusal(place, f"{bounds} are not bounds for {dist}. Give {_BOUNDS[dist]}.")
    return found


def _rows_of_problem(problem: Any, label: str) -> list[Row]:
    columns: dict[str, list[Any]] = {}
    for key in ("names", "bounds", "groups", "dists"):
        column = problem.get(key) if isinstance(problem, Mapping) else None
        columns[key] = list(column) if isinstance(column, Iterable) and not isinstance(column, str) else []
        optional = key in ("groups", "dists") and not columns[key] and not isinstance(column, str)
        if not optional and not 0 < len(columns[key]) == len(columns["names"]):
            raise refusal(Place(label), f"`{key}` must be a list with one item for each parameter.")
    names = list(map(str, columns["names"]))
    if problem.get("num_vars", len(names)) != len(names):
        raise refusal(Place(label), f"`num_vars` is {problem['num_vars']}, but {len(names)} are named. Correct it.")
    groups = columns["groups"] or names
    dists = columns["dists"] or ["unif"] * len(names)
    return [
        Row(Place(label, 0, (name,)), name, bounds, str(group), str(dist))
        for name, bounds, group, dist in zip(names, columns["bounds"], groups, dists, strict=True)
    ]


def _rows_of_file(path: Path) -> list[Row]:
    """As `SALib.util.read_param_file` reads, which guesses the delimiter less surely and gives no line numbers."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise MclError(f"{path}: {error.strerror}. Give a SALib parameter file, or a problem as JSON.") from None
    if len(data) > limits.FILE_BYTES:
        raise refusal(Place(str(path)), f"a parameter file may have {limits.FILE_BYTES:,} bytes. Split it.")
    text = document.decode(data, str(path), [])
    rows = list[Row]()
    if text.lstrip().startswith("{"):
        try:
            return _rows_of_problem(json.loads(text), str(path))
        except (ValueError, RecursionError) as error:
            raise refusal(
                Place(str(path), getattr(error, "lineno", 1)), "this is not valid JSON. Correct it."
            ) from None
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if line and not line.startswith("#"):
            readings = (next(csv.reader([line[:10_000]], delimiter=x, skipinitialspace=True)) for x in ",;\t ")
            cells = [x.strip() for x in next((cells for cells in readings if len(cells) >= 3), line.split())]
            if not 3 <= len(cells) <= 5:
                message = "write a name and two bounds, then optionally a group and a distribution: x1, 0, 1, NA, unif."
                raise refusal(Place(str(path), number), message)
            name, low, high, group, dist = [*cells, "", ""][:5]
            place = Place(str(path), number, (name,))
            rows.append(Row(place, name, [low, high], name if group in ("", "NA") else group, dist or "unif"))
    if not rows:
        raise refusal(Place(str(path), 1), "there are no parameters. Write one to a line: x1, 0, 1.")
    return rows


def _usable_names(names: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    """Names that a formula can hold. Those that already can are kept."""
    used = {*taken, *reserved.IN_FORMULAS}
    found: dict[str, str] = {}
    stems = {name: re.sub(r"^(?=\d|$)", "x", re.sub(r"\W+", "_", name))[:100] for name in names}
    for name in sorted(stems, key=lambda name: stems[name] != name):
        new = stems[name]
        count = 1
        while new in used:
            count += 1
            new = f"{stems[name]}_{count}"
        found[name] = new
        used.add(new)
        if new != name:
            _log.warning("`%s` cannot be a name in a study, and becomes `%s`.", name, new)
    return found


def from_salib(problem: Any, taken: Sequence[str] = ()) -> dict[str, Any]:
    """An input or group that has one of the names `taken` is renamed."""
    is_file = isinstance(problem, str | os.PathLike)
    rows = _rows_of_file(Path(problem)) if is_file else _rows_of_problem(problem, "problem")
    problems = Problems()
    parameters = {}
    members = dict[str, list[str]]()
    for place, name, bounds, group, dist in rows:
        with problems:
            if name in parameters:
                raise refusal(place, "this name is used twice. Rename one.")
            parameters[name] = _parameter(place, dist, bounds)
            members.setdefault(group, []).append(name)
    problems.raise_any()
    names = _usable_names(parameters, taken)
    members = {group: inside for group, inside in members.items() if inside != [group]}
    # A group may bear the name of one of its own members, but not of another input.
    labels = _usable_names([group for group in members if group not in members[group]], [*names.values(), *taken])
    groups = {labels.get(group) or names[group]: [names[x] for x in inside] for group, inside in members.items()}
    return {"parameters": {names[x]: keys for x, keys in parameters.items()}} | ({"groups": groups} if groups else {})


def _salib_form(distribution: Distribution, place: Place) -> tuple[str, list[float]]:
    if isinstance(distribution, Continuous):
        match distribution.family, distribution.arguments, distribution.is_truncated:
            case "uniform", (low, width), False:
                return "unif", [low, low + width]
            case "loguniform", (low, high, 0, scale), False:
                return "logunif", [low * scale, high * scale]
            case "triang", (peak, low, width), False:
                if low + width < 0:
                    raise refusal(place, "SALib refuses a triangle that ends below 0. Negate it in the formulas.")
                return "triang", [low, low + width, min(peak, math.nextafter(1, 0))]  # it refuses a peak of 1
            case "norm", (mean, sd), cut:
                return ("truncnorm", [distribution.low, distribution.high, mean, sd]) if cut else ("norm", [mean, sd])
            case "lognorm", (sigma, 0, median), False:
                return "lognorm", [math.log(median), sigma]
            case "weibull_min", (shape, location, scale), False:
                return "weibull", [shape, scale, location] if location else [shape, scale]
    raise refusal(
        place,
        "SALib cannot express this distribution. Use uniform, loguniform, triangular, normal, lognormal or weibull, "
        "of which only normal may be truncated.",
    )


def to_salib(model: Model) -> dict[str, Any]:
    problems = Problems()
    forms = []
    if not model.inputs:
        problems.add(Place(model.source.label, 1), "there are no uncertain inputs. Give one a distribution.")
    joint = [[x for x in names if x in model.inputs] for names in (*(c.names for c in model.copulas), *model.simplexes)]
    dependent = {name for names in joint if len(names) > 1 for name in names}
    for name, uncertain in model.inputs.items():
        with problems:
            place = model.places.get(name) or Place(model.source.label, 0, (name,))
            if name in dependent:
                raise refusal(place, "SALib draws inputs independently. Remove its correlation or Dirichlet shares.")
            forms.append(_salib_form(uncertain.distribution, place))
    problems.raise_any()
    names = list(model.inputs)
    label = {x: factor for factor, inside in model.factors.items() for x in inside}
    problem = {
        "num_vars": len(names),
        "names": names,
        "bounds": [list(map(float, bounds)) for _, bounds in forms],
        "dists": [dist for dist, _ in forms],
    }
    groups = [label[name] for name in names]
    return problem | ({"groups": groups} if groups != names else {})
