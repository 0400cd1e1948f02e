"""Project finance: studies/hydrogen_project.yaml, against the same in NumPy and JAX.

Both peers build the cash flow of 1 kW over (time, starting year, sample). What does not depend on the starting year
is worked out once. The rate of return is Newton's method on Horner's rule, from the rate of a perpetuity, and it
stops when all have converged. That is enough for these flows, though unlike ours it could miss a root.
"""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from benchmarks import whole_design
from benchmarks.measure import Report
from benchmarks.peers import Array

YEARS, LIFE, LOAN_YEARS = 25, 25, 15
KEPT, TAX, DEBT, OM, KWH = 0.75, 0.25, 0.6, 0.025, 53
TOLERANCE = 1e-8  # of a Newton step. What is left after it is about its square

TIMES = np.arange(-1, LIFE + 1)[:, None]  # the first share of capex is spent a year before the start
DECLINE = np.concatenate([[0], 0.94 ** np.arange(1, YEARS)])[:, None]
PRICES = 0.992 ** np.arange(YEARS)[:, None]
OUTPUT = np.where(TIMES > 0, 0.995 ** (TIMES - 1.0), 0)
IN_LOAN = np.where((TIMES > 0) & (TIMES <= LOAN_YEARS), 1.02 ** -TIMES.astype(float), 0)  # deflated
CERTAIN = -0.4 * (TIMES == -1) + (DEBT - 0.6) * (TIMES == 0) + TAX / 15 * IN_LOAN - KEPT * OM * (TIMES > 0)
BOUGHT_IN = np.clip(TIMES + np.arange(YEARS), 0, YEARS - 1)
MOST_STACKS = 3


def cash_flows(xp: ModuleType, x: Any) -> tuple[Any, Any, Any]:
    """The flows (time, year, sample), the discount factors, and the revenue after tax at a price of 1."""
    plant_cost, plant_rate, contract, load, rate, power, interest, hours, growth, stack_cost, stack_rate = x
    doublings = xp.cumsum(xp.log2(1 + growth * DECLINE), axis=0)
    stack = stack_cost * xp.exp2(doublings * xp.log2(1 - stack_rate))
    capex = stack + plant_cost * xp.exp2(doublings * xp.log2(1 - plant_rate))

    payment = DEBT * interest / (1 - (1 + interest) ** -LOAN_YEARS)
    principal = xp.exp((TIMES - 1 - LOAN_YEARS) * xp.log1p(interest))
    for_capex = CERTAIN - payment * IN_LOAN * (KEPT + TAX * principal)
    sales = KEPT * 8760 / KWH * load * OUTPUT
    every = hours / (8760 * load)
    due = [k * every for k in range(1, MOST_STACKS + 1)]
    stacks: Any = sum((time < LIFE) * xp.maximum(1 - abs(TIMES - time), 0) for time in due)

    flows = for_capex[:, None] * capex
    flows += (contract * PRICES - KWH / 1000 * power) * sales[:, None]
    flows -= (KEPT * stacks)[:, None] * stack[BOUGHT_IN]
    return flows, xp.exp(-TIMES * xp.log1p(rate)), sales


def first_discount(flows: Any) -> Any:
    """1 / (1 + rate), if the first year's income went on for ever."""
    outlay = -flows[0] - flows[1]
    return outlay / (outlay + flows[2])


def numpy_model(x: Array) -> Array:
    flows, discounts, sales = cash_flows(np, x)
    npv = np.einsum("tys,ts->ys", flows, discounts)
    cost = x[2] * PRICES - npv / np.einsum("ts,ts->s", sales, discounts)

    v = first_discount(flows)
    step = np.ones_like(v)
    while np.abs(step).max() > TOLERANCE:
        worth, slope = flows[-1].copy(), np.zeros_like(v)
        for flow in flows[-2::-1]:
            slope *= v
            slope += worth
            worth *= v
            worth += flow
        step = worth / slope
        v -= step

    totals = flows.copy()
    for t in range(1, len(totals)):  # several times quicker than cumsum along this axis
        totals[t] += totals[t - 1]
    first = (totals >= 0).argmax(axis=0)[None]
    left = np.take_along_axis(totals, first, 0)[0] / np.take_along_axis(flows, first, 0)[0]
    return np.stack([cost, npv, 1 / v - 1, np.where(first[0], first[0] - 1 - left, LIFE)])


def jax_model() -> Callable[[Array], Array]:
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)

    @jax.jit
    def model(x: Any) -> Any:
        flows, discounts, sales = cash_flows(jnp, x)
        npv = sum(flow * discount for flow, discount in zip(flows, discounts, strict=True))
        cost = x[2] * PRICES - npv / (sales * discounts).sum(axis=0)

        def newton(state: tuple[Any, Any]) -> tuple[Any, Any]:
            v = state[0]
            worth = flows[-1]
            slope = 0
            for t in range(LIFE, -1, -1):  # unrolled, so that XLA fuses it
                slope, worth = slope * v + worth, worth * v + flows[t]
            return v - worth / slope, v

        start = first_discount(flows)
        v, _ = jax.lax.while_loop(lambda x: abs(x[0] - x[1]).max() > TOLERANCE, newton, (start, start + 1))

        total = flows[0] + flows[1]
        payback = jnp.full_like(npv, jnp.inf)
        for year in range(1, LIFE + 1):
            total += flows[year + 1]
            payback = jnp.where((total >= 0) & (payback > LIFE), year - total / flows[year + 1], payback)
        return jnp.stack([cost, npv, 1 / v - 1, jnp.minimum(payback, LIFE)])

    return lambda x: np.asarray(model(x))


def main() -> int:
    whole_design.use_one_core()
    report = Report()
    whole_design.compare(report, "hydrogen_project", numpy_model, jax_model())
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
