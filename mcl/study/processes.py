"""The kinds of random process and their keys. `mcl.model.lowering.draws.processes` has their equations."""

from typing import NamedTuple

from mcl.errors import Problems, refusal, suggestion

from . import scalars
from .document import Entry


class ProcessKind(NamedTuple):
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.required, *self.optional)


KINDS = {
    "random_walk": ProcessKind(("start", "volatility"), ("growth",)),
    "mean_reverting": ProcessKind(("start", "level", "persistence", "volatility")),
}
_OTHER_NAMES = {
    **dict.fromkeys(["gbm", "geometric_brownian_motion", "brownian", "brownian_motion", "walk"], "random_walk"),
    **dict.fromkeys(["ar1", "ar(1)", "ou", "ornstein_uhlenbeck", "autoregressive"], "mean_reverting"),
}
_ADVICE = {
    **dict.fromkeys(["initial", "first", "p0"], "The value in the first year is `start`."),
    **dict.fromkeys(["sd", "sigma", "noise"], "The sd of a year's shock to the logarithm is `volatility`."),
    **dict.fromkeys(
        ["min", "max"], "A process has no bounds. Name it, and bound it in a formula such as max(gas, 10)."
    ),
    **dict.fromkeys(["each_year", "dist"], "A process draws a normal shock in each year by itself. Remove this."),
    "drift": "The yearly rate at which a `random_walk`'s median grows is `growth`.",
    "mean": "The median to which a `mean_reverting` process returns is `level`.",
    "growth": "For a trend in a `mean_reverting` process, give its `level` as a path or a formula.",
    **dict.fromkeys(["level", "persistence"], "It belongs to `process: mean_reverting`."),
}


def checked_kind(entry: Entry) -> str:
    """Return the kind that `process` names, or refuse it or its keys."""
    written = entry.mapping["process"]
    kind = scalars.text(written).lower()
    if kind not in KINDS:
        meant = _OTHER_NAMES.get(kind.replace("-", "_").replace(" ", "_"))
        hint = f"Did you mean `{meant}`?" if meant else suggestion(kind, KINDS)
        raise refusal(written.place, f"unknown process {scalars.shown(written)}. {hint}")
    problems = Problems()
    known = ("process", *KINDS[kind].keys, "note")
    for key, child in entry.mapping.items():
        if key not in known:
            advice = f"unknown key `{key}`. {_ADVICE[key]}" if key in _ADVICE else ""
            problems.add(child.place, advice or scalars.unknown_key(key, child, known))
    problems.raise_any()
    if missing := [key for key in KINDS[kind].required if key not in entry.mapping]:
        raise refusal(entry.place, f"`{missing[0]}` is missing: {kind} needs {', '.join(KINDS[kind].required)}.")
    return kind
