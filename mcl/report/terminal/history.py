"""Fits and hindcasts as plain text."""

from dataclasses import asdict
from typing import Any

from mcl.history import drifting
from mcl.history.fitting import METHODS
from mcl.history.hindcast import LABELS
from mcl.history.origins import WINDOW
from mcl.history.scores import BANDS
from mcl.tables.grid import shown

from .columns import table

_NOISE = {"diff": "a year, in log cost", "log": "in log cost", "nls": "in the unit of cost"}
_EXPLAINED = {"diff": "yearly changes", "log": "log cost", "nls": "cost"}
_HORIZONS = (1, 2, 3, 5, 10, 15, 20, 30, 50, 100)


def _printable(lines: list[str]) -> str:
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in "\n".join(lines))


def _rate(found: dict[str, Any]) -> str:
    return f"{found['learning_rate']:z.2%} ± {found['standard_error']:.2%}"


def _break(found: dict[str, Any]) -> str:
    verdict = "the rate changed" if found["p_value"] < 0.05 else "no clear break; likeliest"
    rates = f"from {found['rate_before']:z.1%} to {found['rate_after']:z.1%}"
    return f"{verdict} in {found['year']:g}, {rates} (p = {found['p_value']:.2g})"


def _advice(found: dict[str, Any]) -> list[str]:
    if found["drift"] or found["factors"] or not WINDOW < found["points"] <= drifting.LONGEST:
        return []
    return [
        "To forecast, add `--model drifting`. On 83 real technologies, 95% bands from whole histories held 89% of",
        "outcomes with a constant rate, and 95% with a drifting one.",
        "",
    ]


def fit(found: dict[str, Any]) -> str:
    method, (low, high) = found["method"], found["interval"]
    quality = f"R² {found['r_squared']:.3f} on {_EXPLAINED[method]}"
    rows = [
        ("95% interval", f"{low:z.2%} to {high:z.2%}"),
        ("noise", f"{found['noise']:.4g} {_NOISE[method]}"),
    ]
    if not found["drift"]:  # whose residuals are those of forecasts, and say more of the prior than of the fit
        rows.append(("fit", f"{quality}; residual autocorrelation {found['residual_autocorrelation']:z.2f}"))
    if (error := found["floor_standard_error"]) is not None or found["floor"]:
        rows.append(("floor", f"{found['floor']:.4g}" + ("" if error is None else f" ± {error:.2g}")))
    for name, each in found["factors"].items():
        rows.append((name, f"elasticity {each['elasticity']:z.3f} ± {each['standard_error']:.3f}"))
    if found["break"]:
        rows.append(("break", _break(found["break"])))
    if drift := found["drift"]:
        rows.append(("drift", f"{drift['yearly_sd']:.2%} a year (standard deviation)"))
    is_plain = not found["shrunk"] and not drift
    rows += [(METHODS[k], _rate(x)) for k, x in found["methods"].items() if k != method or not is_plain]
    years = ", {:g}–{:g}".format(*found["years"]) if found["years"] else ""
    how = "a Kalman filter, with a rate that drifts" if drift else METHODS[method]
    if found["shrunk"]:
        how += ", shrunk towards the pooled prior"
    lines = [
        f"{found['technology']}: {found['points']:,} points{years}, {found['doublings']:.1f} doublings",
        f"{shown(found['columns']['cost'])} against {shown(found['columns']['production'])}, by {how}",
        *found["harmonising"],
        "",
        table(("last learning rate" if drift else "learning rate", f"{_rate(found)} (standard error)"), rows, (0, 1)),
        "",
        *_advice(found),
        "To paste into a study, or to run as it stands:",
        "",
        found["study"].rstrip(),
    ]
    return _printable(lines)


def prior(found: dict[str, Any]) -> str:
    if found["model"] == "drifting":
        rows = [(name, f"{found[name]:.5f}", f"{value:.5f}") for name, value in asdict(drifting.PRIOR).items()]
        title = f"The drifting model's numbers, fitted to {found['series']:,} technologies"
        return f"{title}\n\n{table(('', 'fitted', 'built in'), rows)}"
    title = f"A prior pooled from {found['series']:,} technologies. To paste under one that has no history:"
    return f"{title}\n\n    {found['block']}"


def _cells(found: dict[str, Any]) -> list[str]:
    return [*(f"{share:.1%}" for share in found["coverage"].values()), f"{found['crps']:.3f}"]


def _both(found: dict[str, Any]) -> list[str]:
    return [*_cells(found), "|", *_cells(found["equal_weight"])]


def _refitting(found: dict[str, Any]) -> list[str]:
    lines = []
    if found["folds"]:
        lines.append(f"Each of {found['folds']} folds of the series is scored with numbers fitted on the others.")
    if found["split"] is not None:
        lines.append(f"The numbers are fitted on outcomes up to {found['split']}, and forecasts start from then on.")
    return lines


def hindcast(found: dict[str, Any]) -> str:
    methods = found["methods"]
    bands = [*(f"{level}%" for level in BANDS), "CRPS"]
    header = [*bands, "|", *bands]
    reach = len(found["by_horizon"])
    window = "all earlier years" if found["window"] == "all" else f"the last {found['window']} yearly changes"
    lines = [
        f"{found['forecasts']:,} forecasts for {found['series']:,} series, from {window}, up to {reach} years ahead",
        *_refitting(found),
        *found["harmonising"],
        "",
        "Outcomes inside each band, and CRPS of log cost (lower is better): pooled | each series weighted equally",
        table(["method", *header], [[LABELS[method], *_both(each)] for method, each in methods.items()]),
    ]
    for method in list(methods)[:2]:  # the chosen model, and its baseline
        chosen = [x for x in methods[method]["by_horizon"] if x["horizon"] in (*_HORIZONS, reach)]
        rows = [[x["horizon"], f"{x['forecasts']:,}", *_both(x)] for x in chosen]
        lines += ["", f"By horizon: {LABELS[method]}", table(["years", "forecasts", *header], rows, ())]
    if gain := found["shrinkage"]:
        error = "" if gain["standard_error"] is None else f" ± {gain['standard_error']:.4f}"
        change = f"Shrinking changes the CRPS of a series by {gain['crps_change']:+.4f}{error} on average"
        lines += ["", f"{change}, and improves {gain['series_improved']:,} of {found['series']:,}."]
    return _printable([*lines, "", "Future production is taken as known, so real forecasts are less sure than these."])
