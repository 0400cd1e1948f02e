"""studies/speed.yaml written directly in NumPy, numexpr and JAX, in float64.

Every model takes x over (input, sample), with inputs in the order of NAMES: three growth rates, then each
part's cost and learning rate. Results are over (year, sample).

    X(t) = X(t-1) · (1 + growth · 0.96^k),    system(t) = Σ cost · X(t)^log2(1 - learning_rate)
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

YEARS = 36
PARTS = 14
MARKETS = ("own", "sector", "world")  # part i learns from market i % 3

NAMES = [f"markets.{market}.growth" for market in MARKETS] + [
    f"system.part_{part + 1:02d}.{key}" for part in range(PARTS) for key in ("cost", "learning_rate")
]
BOUNDS: Array = np.array([(0.1, 0.4)] * len(MARKETS) + [(20.0, 80.0), (0.05, 0.2)] * PARTS)

# The part of `growth` that acts in each year: none in the first.
DECLINE: Array = np.concatenate([[0.0], 0.96 ** np.arange(1, YEARS)])


def plain_numpy(x: Array) -> Array:
    """(31, n) -> (36, n)."""
    production = np.cumprod(1 + x[:3, None] * DECLINE[:, None], axis=1)
    return _system_cost(x, production)


def numpy_last_year(x: Array) -> Array:
    """(31, n) -> (n,): the cost in 2050 alone."""
    production = np.ones_like(x[:3])
    for decline in DECLINE[1:]:
        production *= 1 + x[:3] * decline
    return _system_cost(x, production)


def _system_cost(x: Array, production: NDArray[np.floating]) -> Array:
    costs, exponents = x[3::2], np.log2(1 - x[4::2])
    total = np.zeros(production.shape[1:])
    for part in range(PARTS):
        total += costs[part] * production[part % 3] ** exponents[part]
    return total


def blocked_numpy(x: Array) -> Array:
    """For a block that fits the cache: logarithms taken once, exp2 for the powers, and no temporaries."""
    logs = np.multiply(x[:3, None], DECLINE[:, None])
    logs += 1
    np.cumsum(np.log2(logs, out=logs), axis=1, out=logs)
    costs, exponents = x[3::2], np.log2(1 - x[4::2])
    total, term = np.zeros(logs.shape[1:]), np.empty(logs.shape[1:])
    for part in range(PARTS):
        np.exp2(np.multiply(logs[part % 3], exponents[part], out=term), out=term)
        total += np.multiply(term, costs[part], out=term)
    return total


def numexpr_model() -> Callable[[Array], Array]:
    """One compiled expression for the whole sum, on one thread."""
    import numexpr

    numexpr.set_num_threads(1)
    formula = " + ".join(f"c{i} * exp(b{i} * x{i % 3})" for i in range(PARTS))

    def model(x: Array) -> Array:
        logs = np.cumsum(np.log1p(x[:3, None] * DECLINE[:, None]), axis=1)
        arrays = {"c": x[3::2], "b": np.log2(1 - x[4::2]), "x": logs}
        names = {f"{name}{i}": row for name, rows in arrays.items() for i, row in enumerate(rows)}
        total: Array = numexpr.evaluate(formula, names)
        return total

    return model


def tuned() -> dict[str, Callable[[Array], Array]]:
    """The peers that an expert would reach for, each returning when its answer is ready."""
    jitted = jax_model()
    return {"JAX": lambda x: np.asarray(jitted(x)), "numexpr": numexpr_model(), "blocked NumPy": blocked_numpy}


def jax_model() -> Callable[[Any], Any]:
    """A jitted (31, n) -> (36, n). It returns before it finishes: time it with `block_until_ready`.

    The fastest of twelve forms on one core: a scan over years rather than a broadcast, exp and log rather
    than `**`, and the parts unrolled so that XLA fuses their sum.
    """
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)

    def model(x: Any) -> Any:
        growth = x[:3]
        costs = x[3::2]
        exponents = jnp.log2(1 - x[4::2])

        def step(production: Any, decline: Any) -> tuple[Any, Any]:
            production = production * (1 + growth * decline)
            logs = jnp.log(production)
            return production, sum(costs[i] * jnp.exp(exponents[i] * logs[i % 3]) for i in range(PARTS))

        return jax.lax.scan(step, jnp.ones_like(growth), DECLINE)[1]

    jitted: Callable[[Any], Any] = jax.jit(model)
    return jitted
