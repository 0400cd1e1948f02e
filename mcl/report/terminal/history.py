"""Fits and hindcasts as plain text."""

from typing import Any

from mcl.history.fitting import METHODS
from mcl.history.hindcast import BANDS, LABELS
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


def fit(found: dict[str, Any]) -> str:
    method, (low, high) = found["method"], found["interval"]
    quality = f"R² {found['r_squared']:.3f} on {_EXPLAINED[method]}"
    rows = [
        ("95% interval", f"{low:z.2%} to {high:z.2%}"),
        ("noise", f"{found['noise']:.4g} {_NOISE[method]}"),
        ("fit", f"{quality}; residual autocorrelation {found['residual_autocorrelation']:z.2f}"),
    ]
    if (error := found["floor_standard_error"]) is not None or found["floor"]:
        rows.append(("floor", f"{found['floor']:.4g}" + ("" if error is None else f" ± {error:.2g}")))
    for name, each in found["factors"].items():
        rows.append((name, f"elasticity {each['elasticity']:z.3f} ± {each['standard_error']:.3f}"))
    if found["break"]:
        rows.append(("break", _break(found["break"])))
    rows += [(METHODS[k], _rate(x)) for k, x in found["methods"].items() if k != method or found["shrunk"]]
    years = ", {:g}–{:g}".format(*found["years"]) if found["years"] else ""
    how = METHODS[method] + ", shrunk towards the pooled prior" * found["shrunk"]
    lines = [
        f"{found['technology']}: {found['points']:,} points{years}, {found['doublings']:.1f} doublings",
        f"{shown(found['columns']['cost'])} against {shown(found['columns']['production'])}, by {how}",
        *found["harmonising"],
        "",
        table(("learning rate", f"{_rate(found)} (standard error)"), rows, (0, 1)),
        "",
        "To paste into a study, or to run as it stands:",
        "",
        found["study"].rstrip(),
    ]
    return _printable(lines)


def prior(found: dict[str, Any]) -> str:
    title = f"A prior pooled from {found['series']:,} technologies. To paste under one that has no history:"
    return f"{title}\n\n    {found['block']}"


def _cells(found: dict[str, Any]) -> list[str]:
    return [*(f"{share:.1%}" for share in found["coverage"].values()), f"{found['crps']:.3f}"]


def _both(found: dict[str, Any]) -> list[str]:
    return [*_cells(found), "|", *_cells(found["equal_weight"])]


def hindcast(found: dict[str, Any]) -> str:
    methods, bands = found["methods"], [*(f"{level}%" for level in BANDS), "CRPS"]
    header, reach = [*bands, "|", *bands], len(methods["diff"]["by_horizon"])
    window = "all earlier years" if found["window"] == "all" else f"the last {found['window']} yearly changes"
    lines = [
        f"{found['forecasts']:,} forecasts for {found['series']:,} series, from {window}, up to {reach} years ahead",
        *found["harmonising"],
        "",
        "Outcomes inside each band, and CRPS of log cost (lower is better): pooled | each series weighted equally",
        table(["method", *header], [[LABELS[method], *_both(each)] for method, each in methods.items()]),
    ]
    for method in ("diff", "log"):
        chosen = [x for x in methods[method]["by_horizon"] if x["horizon"] in (*_HORIZONS, reach)]
        rows = [[x["horizon"], f"{x['forecasts']:,}", *_both(x)] for x in chosen]
        lines += ["", f"By horizon: {LABELS[method]}", table(["years", "forecasts", *header], rows, ())]
    if gain := found["shrinkage"]:
        error = "" if gain["standard_error"] is None else f" ± {gain['standard_error']:.4f}"
        change = f"Shrinking changes the CRPS of a series by {gain['crps_change']:+.4f}{error} on average"
        lines += ["", f"{change}, and improves {gain['series_improved']:,} of {found['series']:,}."]
    return _printable([*lines, "", "Future production is taken as known, so real forecasts are less sure than these."])
