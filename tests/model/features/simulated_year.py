"""How studies/data/simulated_year.csv is made: python -m tests.model.features.simulated_year > that file.

Nothing in it was measured. Hank et al. (2018) did not publish their series, so the wind's two constants are
fitted to their Table 4, and the prices' mean is that of their Table 5. All else is assumed.
"""

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtr, ndtri

SEED, HOURS = 2018, np.arange(8760)
WEIBULL_SCALE, RATED_SPEED, CUT_IN_SPEED = 6.6, 11.1, 3.0  # m/s; for 7,044 operating and 3,896 full-load hours
MEAN_PRICE = 37.4  # EUR/MWh


def standardised(x):
    return (x - x.mean()) / x.std()


def persistent(stream, correlation):
    """A first-order autoregression. The generator's raw bits are the same in every version of NumPy."""
    shocks = ndtri(((stream.random_raw(len(HOURS)) >> 12) + 0.5) / 2**52)
    return standardised(lfilter([1], [1, -correlation], shocks))


def cycle(period, peak):
    return np.cos(2 * np.pi * (HOURS - peak) / period)


def table():
    stream = np.random.PCG64(SEED)
    weather = standardised(persistent(stream, 0.96) + 0.25 * cycle(8760, 360))  # windier in winter
    speed = WEIBULL_SCALE * np.sqrt(-np.log(ndtr(-weather)))  # Weibull, of shape 2
    wind = np.clip((speed**3 - CUT_IN_SPEED**3) / (RATED_SPEED**3 - CUT_IN_SPEED**3), 0, 1)
    price = MEAN_PRICE + 7 * cycle(24, 14) + 5 * persistent(stream, 0.9) - 3 * weather  # cheap at night and in wind
    rows = (f"{x:.3g},{y:.1f}" for x, y in zip(wind.round(3), price, strict=True))
    return "\n".join(["simulated wind (p.u.),simulated price (EUR/MWh)", *rows, ""])


if __name__ == "__main__":
    print(table(), end="")
