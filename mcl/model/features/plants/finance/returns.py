"""The rate of return and the payback time of a project's cash flow."""

from mcl.kernels.instructions import Op
from mcl.model.graph.arithmetic import Number, where
from mcl.model.graph.payback import Payback
from mcl.model.graph.routines import CallResult

from .cash_flows import ByYear, CashFlow

_GUESS = 0.1
_FIRST_STEP = 1e-6
_SECANT_STEPS = 4
_SETTLED = 1e-3  # of the last two steps. What is left after them is far smaller


def _in_order(flows: ByYear, zero: Number) -> dict[int, Number]:
    """Every year from the first amount to the last, with time 0 among them."""
    years = [0, *(year for year, amount in flows.items() if amount.constant != 0)]
    return {year: flows.get(year, zero) for year in range(min(years), max(years) + 1)}


def yearly_rate_of_return(project: CashFlow, zero: Number) -> Number:
    """The highest, if there are several.

    A cost at the end, such as a loan that outlives the plant, adds a second, lower rate that says nothing of profit.
    """
    amounts = [amount.node for amount in _in_order(project.by_year, zero).values()]
    return Number(zero.graph, zero.graph.irr(amounts, guess=_GUESS, highest=True))


def refined(project: CashFlow, yearly_rate: Number) -> Number:
    """The rate at which a project is worth 0, by secant steps from that of its yearly amounts.

    An annuity over a fraction of a year is worth slightly more than that fraction of a year's amount. This closes
    the gap, so that a project sold at its levelised cost returns exactly its discount rate. Where the steps do not
    settle, as for a deep loss that only just has a rate, the yearly amounts decide.
    """
    rate = yearly_rate
    steps = [(1 + rate) * _FIRST_STEP]
    worth = project.worth(rate - steps[-1])
    for _ in range(_SECANT_STEPS):
        earlier = worth
        worth = project.worth(rate)
        steps.append(where(earlier - worth, steps[-1] * worth / (earlier - worth), 0))
        rate = rate + steps[-1]
    is_settled = abs(steps[-2]) + abs(steps[-1]) < _SETTLED
    return where(is_settled.apply(Op.FINITE), where(is_settled, rate, yearly_rate), yearly_rate)


def or_else(rate: Number, is_loss: Number, stand_in: Number) -> Number:
    """The rate, or `stand_in` for a project that has none and makes a loss."""
    return where(rate.apply(Op.FINITE), rate, where(is_loss, stand_in, rate))


def payback_time(project: CashFlow, lifetime: Number) -> Number:
    """When the running total first reaches 0, in years from the start of operation. The lifetime if it never does."""
    zero = lifetime.like(0)
    flows = _in_order(project.by_year, zero)
    at_the_start = sum((amount for year, amount in flows.items() if year <= 0), zero)
    amounts = [at_the_start, *(amount for year, amount in flows.items() if year > 0)]
    graph = lifetime.graph
    time = Number(graph, graph.call(CallResult(Payback(len(amounts)), 0), [amount.node for amount in amounts]))
    time = where(time < len(amounts), time, lifetime + 1)

    whole_years = lifetime.floor()
    last_year = lifetime - whole_years  # which is shorter than the others
    return time.at_most(whole_years) + last_year * (time - whole_years).clip(0, 1)
