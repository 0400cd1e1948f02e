"""Plain NumPy versions of deployment and research, for one sample. Index 0 is the first year."""

import math

import numpy as np


def logistic(years, midpoint, steepness):
    return 1 / (1 + np.exp(-steepness * (years - midpoint)))


def s_curve_additions(years, added, midpoint, steepness):
    weights = logistic(years, midpoint, steepness) * (years > years[0])
    return added * weights / weights.sum()


def _send(arrivals, when, amount):
    """Split an amount between the two years around `when`."""
    early = math.floor(when)
    for year, part in ((early, 1 - (when - early)), (early + 1, when - early)):
        if 0 < year < len(arrivals):
            arrivals[year] += part * amount


def replacements(initial, new, lifetime):
    """Each vintage is sent forward to the year in which it retires."""
    lifetime, retiring = np.broadcast_to(lifetime, len(new)), np.zeros(len(new))
    retiring[1:] = np.diff(initial * np.minimum(np.arange(len(new)) / lifetime[0], 1))
    for t in range(1, len(new)):
        _send(retiring, t + lifetime[t], new[t] + retiring[t])
    return retiring


def knowledge(initial, spending, lag, depreciation):
    steps, stock = np.arange(len(spending)), [initial]
    for arriving in np.interp(steps - lag, steps, spending)[1:]:
        stock.append(stock[-1] * (1 - depreciation) + arriving)
    return np.array(stock)


def learned(market, rate, start=0):
    return (market / market[start]) ** np.log2(1 - rate)
