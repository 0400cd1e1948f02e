"""Reasons not to trust a fitted rate, in plain words."""

import contextlib

import numpy as np

from .fitting import METHODS, Estimate, Unfit, drivers, estimate
from .origins import WINDOW
from .reading import History

FEW_POINTS = 10
_FEW_DOUBLINGS = 3
_DISAGREEMENT = 0.05  # between two rates
_TANGLED = 0.95  # a correlation at which a coefficient's variance is ten times what it would be alone


def other_methods(history: History, found: Estimate) -> dict[str, Estimate]:
    """Each method that can fit these points."""
    fits = {}
    for method in METHODS:
        with contextlib.suppress(Unfit):
            fits[method] = found if method == found.method else estimate(history, method, found.floor)
    return fits


def of_size(history: History) -> list[str]:
    warnings = []
    if len(history) < FEW_POINTS:
        warnings.append(f"Few points: with only {len(history)}, the rate is rough and so is its standard error.")
    if history.doublings < _FEW_DOUBLINGS:
        warnings.append(
            f"Few doublings: production doubled only {history.doublings:.1f} times, so price swings can pass for "
            f"learning. {_FEW_DOUBLINGS} or more would be safer."
        )
    return warnings


def of_drifting(history: History) -> list[str]:
    if len(history) > WINDOW:
        return []
    return [
        f"The drifting model is untested on fewer than {WINDOW + 1} points, where it mostly repeats its prior's rate, "
        "and is too sure of it. Use the constant model, shrunk towards the pooled prior."
    ]


def of_sign(found: Estimate) -> list[str]:
    if not found.interval[1] < 0:
        return []
    return ["The cost rises with production. Check that it is the cost of one unit, and that inflation is removed."]


def of_methods(fits: dict[str, Estimate]) -> list[str]:
    if np.ptp([each.rate for each in fits.values()]) <= _DISAGREEMENT:
        return []
    listed = ", ".join(f"{each.rate:z.1%} by {METHODS[method]}" for method, each in fits.items())
    return [f"The methods disagree: {listed}. They weigh the years differently, so one rate may not hold throughout."]


def of_windows(history: History, found: Estimate) -> list[str]:
    """Refit without up to a quarter of the points at either end."""
    quarter = len(history) // 4
    rates = []
    for cut in sorted({round(quarter * part) for part in (0.25, 0.5, 0.75, 1)} - {0}):
        for part in (history[cut:], history[:-cut]):
            with contextlib.suppress(Unfit):
                rate = estimate(part, found.method, None if found.fits_floor else found.floor).rate
                rates.append((abs(rate - found.rate), rate, part.years[0], part.years[-1]))
    gap, rate, first, last = max(rates, default=(0, 0, 0, 0))
    if gap <= _DISAGREEMENT:
        return []
    whole = f"{found.rate:z.1%} over {history.years[0]:g}–{history.years[-1]:g}"
    return [
        f"The windows disagree: {whole}, but {rate:z.1%} over {first:g}–{last:g}. "
        "Choose the window for a reason, such as the start of mass production, and say which you used. "
        "Or let the rate change over time, with the model `drifting`."
    ]


def of_model(history: History, found: Estimate) -> list[str]:
    warnings = []
    low, high = found.interval
    if low <= 0 <= high:
        warnings.append("The 95% interval includes 0, so these data do not show that the cost learns at all.")
    moves = np.diff(drivers(history), axis=0) if found.walk else drivers(history) - drivers(history).mean(axis=0)
    moves = moves / np.linalg.norm(moves, axis=0)
    for name, likeness in zip(history.factors, moves[:, 0] @ moves[:, 1:], strict=True):
        if abs(likeness) > _TANGLED:
            warnings.append(f"`{name}` moves almost in step with production, so the fit can hardly tell the two apart.")
    if found.fits_floor and not 1e-3 < found.floor / history.cost.min() < 0.999:
        warnings.append("The fitted floor is at the end of its range, 0 or the lowest cost: the data do not locate it.")
    if not found.walk and found.autocorrelation > 0.5:
        warnings.append(
            f"The residuals run in streaks (autocorrelation {found.autocorrelation:.2f}), so this standard error is "
            "too small. First differences allow for that."
        )
    return warnings
