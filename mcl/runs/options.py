"""How a study is to be run: its own `run` settings, overridden by the caller's."""

import logging
import math
import numbers
from dataclasses import dataclass
from typing import Any

from mcl import limits
from mcl.engine import levels
from mcl.engine.options import Options
from mcl.errors import MclError
from mcl.kernels.instructions import TILE
from mcl.model.model import Model

_log = logging.getLogger("mcl")
PRECISION_CAP = 2**32  # base samples, when a precision is asked for with no limit


@dataclass(frozen=True)
class Overrides:
    """What the caller asks for, not yet checked. What is None comes from the study."""

    samples: int | None = None
    seed: int | None = None
    sensitivity: bool | None = None
    second_order: bool | None = None
    on_invalid: str = "stop"
    precision: float | None = None
    force: bool = False


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or not low <= value <= high or value != math.floor(value):
        raise MclError(f"{name}: {value!r} is not a whole number from {low:,} to {high:,}.")
    return int(value)


def _check(asked: Overrides, sensitivity: bool) -> None:
    precision = asked.precision
    for name in ("force", "sensitivity", "second_order"):
        if (flag := getattr(asked, name)) not in (None, True, False):  # force="no" would replace results
            raise MclError(f"{name}: expected True or False, but found {flag!r:.80}.")
    if asked.on_invalid not in ("stop", "drop"):
        raise MclError(f"on-invalid: {asked.on_invalid!r} is not a choice. Use stop or drop.")
    if precision is not None and not (isinstance(precision, numbers.Real) and 0 < precision < 1):
        raise MclError(f"precision: {precision!r} is not between 0 and 1. Give a half-width such as 0.005.")
    if not sensitivity and (asked.second_order or precision is not None):
        raise MclError("precision and second order are about the ranking, which is turned off. Drop one or the other.")


def _samples(model: Model, asked: Overrides) -> int:
    if asked.samples is not None:
        return whole_number("samples", asked.samples, 1, limits.SAMPLES)
    return model.run.samples if asked.precision is None else PRECISION_CAP


def _ranked_steps(model: Model) -> tuple[int, ...]:
    steps = {model.years.index(year) for year in model.run.ranked_years}
    return tuple(sorted(steps)) or (model.steps - 1,)


def resolve(model: Model, asked: Overrides) -> Options:
    """Check the caller's choices, and fill in the rest from the study."""
    run = model.run
    sensitivity = run.sensitivity if asked.sensitivity is None else asked.sensitivity
    second_order = run.second_order if asked.second_order is None else asked.second_order
    samples = _samples(model, asked)
    _check(asked, sensitivity)

    balanced = max(TILE, 1 << (samples - 1).bit_length())
    warnings = []
    if balanced != samples:
        warnings.append(f"Running {balanced} base samples, not {samples}: a power of two keeps the sequence balanced.")
        _log.warning("%s", warnings[-1])
    ranking = bool(sensitivity and model.factors)
    return Options(
        samples=balanced,
        seed=whole_number("seed", run.seed if asked.seed is None else asked.seed, 0, 2**63 - 1),
        ranked_steps=_ranked_steps(model) if ranking else (),
        second_order=ranking and bool(second_order),
        levels=levels.with_extra(run.quantiles),
        store=run.store,
        drop_invalid=asked.on_invalid == "drop",
        precision=asked.precision,
        force=bool(asked.force),
        warnings=tuple(warnings),
    )
