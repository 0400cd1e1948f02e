"""How a study is to be run: its own `run` settings, overridden by the caller's."""

import logging
import math
import numbers
from dataclasses import dataclass
from typing import Any

from mcl import limits
from mcl.errors import MclError
from mcl.kernels.instructions import TILE
from mcl.model.model import Model

_log = logging.getLogger("mcl")
_PRECISION_CAP = 2**32  # base samples, when a precision is asked for with no limit


@dataclass(frozen=True)
class Options:
    samples: int  # a power of two; with `precision`, the most that may be used
    seed: int
    store: int
    ranked_steps: list[int]  # none for bands alone
    second_order: bool
    drop_invalid: bool
    precision: float | None
    force: bool


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or not low <= value <= high or value != math.floor(value):
        raise MclError(f"{name}: {value!r} is not a whole number from {low:,} to {high:,}.")
    return int(value)


def options(
    model: Model,
    samples: int | None = None,
    seed: int | None = None,
    sensitivity: bool | None = None,
    second_order: bool | None = None,
    on_invalid: str = "stop",
    precision: float | None = None,
    force: bool = False,
) -> Options:
    run = model.run
    if samples is None:
        samples = run.samples if precision is None else _PRECISION_CAP
    asked = whole_number("samples", samples, 1, limits.SAMPLES)
    if (balanced := max(TILE, 1 << (asked - 1).bit_length())) != asked:
        _log.warning("Running %d base samples, not %d: a power of two keeps the sequence balanced.", balanced, asked)
    sensitivity = run.sensitivity if sensitivity is None else sensitivity
    if on_invalid not in ("stop", "drop"):
        raise MclError(f"on-invalid: {on_invalid!r} is not a choice. Use stop or drop.")
    if precision is not None and not (isinstance(precision, numbers.Real) and 0 < precision < 1):
        raise MclError(f"precision: {precision!r} is not between 0 and 1. Give a half-width such as 0.005.")
    if not sensitivity and (second_order or precision is not None):
        raise MclError("precision and second order are about the ranking, which is turned off. Drop one or the other.")
    steps = sorted({model.years.index(year) for year in run.ranked_years}) or [model.steps - 1]
    ranking = sensitivity and bool(model.factors)
    return Options(
        samples=balanced,
        seed=whole_number("seed", run.seed if seed is None else seed, 0, 2**63 - 1),
        store=run.store,
        ranked_steps=steps if ranking else [],
        second_order=ranking and (run.second_order if second_order is None else second_order),
        drop_invalid=on_invalid == "drop",
        precision=precision,
        force=force,
    )
