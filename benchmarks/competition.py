"""A model with a loop: studies/competition.yaml, against the same in NumPy and JAX.

Both peers step through the years, since each year needs the one before, and work on all samples at once.
What does not change over time is worked out once, and powers are an exp2 and a log2.
"""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from benchmarks import whole_design
from benchmarks.measure import Report
from benchmarks.peers import Array

YEARS = 26
SALES, HEAT = 6, 15
INITIAL = np.array([[20.0], [1.0], [300.0]])  # of heat pumps, fuel cells and boilers

State = tuple[Any, Any]  # last year's prices and cumulative production, over (technology, sample)


def yearly_step(xp: ModuleType, x: Any) -> tuple[State, Callable[[State, Any], tuple[State, Any]]]:
    """The state at the start, and the step that gives the next state and a year's outputs. `xp` is NumPy or JAX's."""
    cell_cost, cell_rate, gas_in_2050, pump_cost, pump_rate, performance, power, rate, thrift = x
    ones = xp.ones_like(rate)
    costs = xp.stack([pump_cost, cell_cost, 7000 * ones])
    slopes = xp.log2(1 - xp.stack([pump_rate, cell_rate, 0.05 * ones]))
    annuity = rate / (1 - (1 + rate) ** -20) * thrift
    # The logarithm of the odds against a boiler, apart from what the systems cost: a line over the years.
    gas_saved = HEAT * xp.array([[1 / 0.92], [1 / 0.92 - 1.5]]) * thrift
    at_first = 90 * gas_saved + HEAT * power * thrift * xp.stack([-1 / performance, 0.3 * ones])
    each_year = (gas_in_2050 - 90) / (YEARS - 1) * gas_saved

    def step(state: State, t: Any) -> tuple[State, Any]:
        prices, built = state
        odds = xp.exp((prices[2] - prices[:2]) * annuity + at_first + t * each_year)
        boilers = 1 / (1 + odds[0] + odds[1])
        shares = xp.concatenate([odds * boilers, boilers[None]])
        built = built + SALES * (t > 0) / INITIAL * shares
        prices = costs * xp.exp2(slopes * xp.log2(built))
        return (prices, built), (prices[:2], shares)

    return (costs, xp.ones_like(costs)), step


def numpy_model(x: Array) -> Array:
    state, step = yearly_step(np, x)
    outputs = np.empty((5, YEARS, x.shape[1]))
    for t in range(YEARS):
        state, (outputs[:2, t], outputs[2:, t]) = step(state, t)
    return outputs


def jax_model() -> whole_design.Peer:
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)

    @jax.jit
    def model(x: Any) -> Any:
        state, step = yearly_step(jnp, x)
        return jnp.concatenate(jax.lax.scan(step, state, jnp.arange(YEARS))[1], axis=1)

    return lambda x: np.asarray(model(x)).swapaxes(0, 1)


def main() -> int:
    whole_design.use_one_core()
    report = Report()
    whole_design.compare(report, "competition", numpy_model, jax_model())
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
