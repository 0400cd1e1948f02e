"""Annuities, present values, rates of return and depreciation."""

from __future__ import annotations

from functools import lru_cache, partial

from mcl.model.imported.workbooks import scalars, terms
from mcl.model.imported.workbooks.faults import Error, ExcelError, Unsupported
from mcl.model.imported.workbooks.terms import (
    Number,
    Term,
    at_most,
    divide,
    less,
    maximum,
    minimum,
    power,
    require,
    select,
)

from . import maths
from .signatures import Caller, Flag, Matrix, Numbers, Ranges, excel, item, numbers

_GUESS = 0.1
_DAYS = 365.0
_PERIODS = 1_200  # of the schedules that are followed period by period


def _annuity(rate: Number, periods: Number, is_due: Flag) -> Number:
    """What a payment of 1 in each period has grown to by the end."""
    grown = divide(power(1.0 + rate, periods) - 1.0, rate) * (1.0 + rate * is_due)
    return select(terms.equal(rate, 0.0), periods, grown)


@excel("FV")
def _future(rate: Number, periods: Number, payment: Number, present: Number = 0.0, is_due: Flag = 0.0) -> Number:
    return -(present * power(1.0 + rate, periods) + payment * _annuity(rate, periods, is_due))


@excel("PV")
def _present(rate: Number, periods: Number, payment: Number, future: Number = 0.0, is_due: Flag = 0.0) -> Number:
    return -divide(future + payment * _annuity(rate, periods, is_due), power(1.0 + rate, periods))


@excel("PMT")
@lru_cache(maxsize=16)  # each year of a loan asks for it again
def _payment(rate: Number, periods: Number, present: Number, future: Number = 0.0, is_due: Flag = 0.0) -> Number:
    return -divide(future + present * power(1.0 + rate, periods), _annuity(rate, periods, is_due))


def _owed(rate: Number, period: Number, payment: Number, present: Number, is_due: Flag) -> Number:
    """Just after that period's payment."""
    at_end = -_future(rate, period, payment, present, is_due)
    return select(is_due * less(0.0, period), divide(at_end, 1.0 + rate), at_end)


@excel("IPMT")
def _interest(
    rate: Number, period: Number, periods: Number, present: Number, future: Number = 0.0, is_due: Flag = 0.0
) -> Number:
    owed = _owed(rate, period - 1.0, _payment(rate, periods, present, future, is_due), present, is_due)
    interest = select(is_due * terms.equal(period, 1.0), 0.0, -owed * rate)
    return require(at_most(1.0, period) * at_most(period, periods), interest)


@excel("PPMT")
def _principal(
    rate: Number, period: Number, periods: Number, present: Number, future: Number = 0.0, is_due: Flag = 0.0
) -> Number:
    payment = _payment(rate, periods, present, future, is_due)
    return payment - _interest(rate, period, periods, present, future, is_due)


@excel("CUMPRINC")
def _repaid(rate: Number, periods: Number, present: Number, first: Number, last: Number, is_due: Flag) -> Number:
    first, last = terms.floor(first), terms.floor(last)
    payment = _payment(rate, periods, present, 0.0, is_due)
    before, after = (_owed(rate, period, payment, present, is_due) for period in (first - 1.0, last))
    is_in_term = at_most(1.0, first) * at_most(first, last) * at_most(last, periods)
    return require(is_in_term * less(0.0, rate) * less(0.0, present), after - before)


@excel("CUMIPMT")
def _interest_paid(rate: Number, periods: Number, present: Number, first: Number, last: Number, is_due: Flag) -> Number:
    paid = _payment(rate, periods, present, 0.0, is_due) * (terms.floor(last) - terms.floor(first) + 1.0)
    return paid - _repaid(rate, periods, present, first, last, is_due)


@excel("ISPMT")
def _interest_on_level_principal(rate: Number, period: Number, periods: Number, present: Number) -> Number:
    return present * rate * (divide(period, periods) - 1.0)


@excel("NPER")
def _periods(rate: Number, payment: Number, present: Number, future: Number = 0.0, is_due: Flag = 0.0) -> Number:
    worth = payment * (1.0 + rate * is_due)
    periods = divide(maths.ln(divide(worth - future * rate, worth + present * rate)), maths.ln(1.0 + rate))
    return select(terms.equal(rate, 0.0), -divide(present + future, payment), periods)


def _guess(guess: Number | None) -> float:
    """It only chooses among several rates, so one that varies is taken at the saved inputs."""
    value = _GUESS if guess is None else terms.saved(guess)
    if not value > -1:
        raise ExcelError(Error.NUMBER)
    return value


@excel("RATE")
def _rate(
    periods: Number,
    payment: Number,
    present: Number,
    future: Number = 0.0,
    is_due: Flag = 0.0,
    guess: Number | None = None,
) -> Number:
    if payment == 0:
        return power(-divide(future, present), divide(1.0, periods)) - 1.0
    if isinstance(periods, Term) or not periods.is_integer() or not 1 <= periods <= _PERIODS:
        raise Unsupported(f"uses RATE, which needs a constant, whole number of periods up to {_PERIODS:,}.", periods)
    flows = [present + payment * is_due, *[payment] * (int(periods) - 1), future + payment * (1.0 - is_due)]
    return terms.irr(flows, None, _guess(guess))


@excel("NPV")
def _net_present_value(rate: Number, flows: Numbers) -> Number:
    """A cell that is not counted takes up no period."""
    discount = divide(1.0, 1.0 + rate)
    worth: Number = 0.0
    for flow, counted in reversed(flows):
        worth = (worth + flow) * select(counted, discount, 1.0)
    return worth


def _closed_up(flows: Numbers) -> list[Number]:
    """The flows that are counted, and then zeros."""
    if sum(flow.counted != 1 for flow in flows) * len(flows) > _PERIODS**2 / 4:
        raise Unsupported('has too many flows that may be text. Give 0 in place of "".')
    later: list[Number] = []
    for flow, counted in reversed(flows):
        later = [flow, *later] if counted == 1 else list(map(partial(select, counted), [flow, *later], [*later, 0.0]))
    return later


@excel("IRR")
def _rate_of_return(caller: Caller, flows: Ranges, guess: Number | None = None) -> Number:
    if not (counted := _closed_up(numbers([flows], caller.text_is_zero))):
        raise ExcelError(Error.NUMBER)
    return terms.irr(counted, None, _guess(guess))


@excel("MIRR")
def _modified_rate_of_return(caller: Caller, grid: Matrix, borrowing: Number, lending: Number) -> Number:
    flows = numbers([grid], caller.text_is_zero)
    gains = _net_present_value(lending, [flow._replace(number=maximum(flow.number, 0.0)) for flow in flows])
    costs = _net_present_value(borrowing, [flow._replace(number=minimum(flow.number, 0.0)) for flow in flows])
    count = terms.total(flow.counted for flow in flows)
    growth = divide(gains * power(1.0 + lending, count), -costs * (1.0 + borrowing))
    return require(less(0.0, gains), power(growth, divide(1.0, count - 1.0)) - 1.0)


def _dated(flows: Matrix, dates: Matrix) -> tuple[list[Number], list[Number]]:
    """The flows, and the years since the first."""
    amounts, days = ([scalars.to_number(x) for x in grid.read().items] for grid in (flows, dates))
    if len(amounts) != len(days):
        raise ExcelError(Error.NUMBER)
    return amounts, [divide(terms.floor(day) - terms.floor(days[0]), _DAYS) for day in days]


@excel("XNPV")
def _dated_present_value(rate: Number, flows: Matrix, dates: Matrix) -> Number:
    growth = 1.0 + rate
    return terms.total(divide(flow, power(growth, time)) for flow, time in zip(*_dated(flows, dates), strict=True))


@excel("XIRR")
def _dated_rate_of_return(flows: Matrix, dates: Matrix, guess: Number | None = None) -> Number:
    by_time: dict[float, Number] = {}
    for flow, time in zip(*_dated(flows, dates), strict=True):
        if isinstance(time, Term):
            raise Unsupported("uses XIRR on dates that depend on an input. Keep that input constant.", time)
        by_time[time] = by_time.get(time, 0.0) + flow
    return terms.irr(list(by_time.values()), tuple(by_time), _guess(guess))


@excel("EFFECT")
def _effective_rate(nominal: Number, periods: Number) -> Number:
    periods = terms.floor(periods)
    return require(less(0.0, nominal) * less(0.0, periods), power(1.0 + divide(nominal, periods), periods) - 1.0)


@excel("NOMINAL")
def _nominal_rate(effective: Number, periods: Number) -> Number:
    periods = terms.floor(periods)
    nominal = periods * (power(1.0 + effective, divide(1.0, periods)) - 1.0)
    return require(less(0.0, effective) * less(0.0, periods), nominal)


@excel("RRI")
def _growth_rate(periods: Number, present: Number, future: Number) -> Number:
    return require(less(0.0, periods), power(divide(future, present), divide(1.0, periods)) - 1.0)


@excel("PDURATION")
def _duration(rate: Number, present: Number, future: Number) -> Number:
    return require(less(0.0, rate), divide(maths.ln(future) - maths.ln(present), maths.ln(1.0 + rate)))


@excel("FVSCHEDULE")
def _compounded(present: Number, rates: Matrix) -> Number:
    for rate in rates.read().items:
        present = present * (1.0 + item(rate).number)
    return present


@excel("SLN")
def _straight_line(cost: Number, salvage: Number, life: Number) -> Number:
    return divide(cost - salvage, life)


@excel("SYD")
def _sum_of_years(cost: Number, salvage: Number, life: Number, period: Number) -> Number:
    share = divide(2.0 * (life - period + 1.0), life * (life + 1.0))
    return require(less(0.0, period) * at_most(period, life), (cost - salvage) * share)


@excel("DDB")
def _declining_balance(cost: Number, salvage: Number, life: Number, period: Number, factor: Number = 2.0) -> Number:
    kept = 1.0 - minimum(divide(factor, life), 1.0)
    before = cost * power(kept, maximum(period - 1.0, 0.0))
    is_valid = less(0.0, period) * at_most(period, life) * at_most(0.0, minimum(cost, salvage)) * less(0.0, factor)
    return require(is_valid, maximum(before - maximum(before * kept, salvage), 0.0))


@excel("DB")
def _fixed_declining_balance(
    cost: Number, salvage: Number, life: Number, period: Number, months: Number = 12.0
) -> Number:
    rate = maths.round_down((1.0 - power(divide(salvage, cost), divide(1.0, life))) * 1000.0 + 0.5) * 0.001
    first = cost * rate * divide(months, 12.0)
    later = (cost - first) * power(1.0 - rate, terms.floor(period) - 2.0) * rate
    later = later * select(less(life, period), 1.0 - divide(months, 12.0), 1.0)
    return require(less(0.0, period) * at_most(period, life + 1.0), select(less(period, 2.0), first, later))


@excel("VDB")
def _variable_declining_balance(
    cost: Number,
    salvage: Number,
    life: Number,
    start: Number,
    end: Number,
    factor: Number | None = None,
    never_switches: Flag = 0.0,
) -> Number:
    """A period's depreciation is spread evenly over it. It changes to a straight line once that gives more."""
    lasts = terms.options(end) or terms.options(life)
    if not lasts or lasts[-1] > _PERIODS:
        raise Unsupported(f"uses VDB, which needs a constant life or last period, of up to {_PERIODS:,}.", end)
    rate = divide(2.0 if factor is None else factor, life)
    book = cost
    taken: Number = 0.0
    for period in map(float, range(int(lasts[-1]) + 1)):
        straight = select(never_switches, 0.0, divide(book - salvage, maximum(life - period, 1.0)))
        written_off = minimum(maximum(book * rate, straight), book - salvage)
        taken = taken + written_off * maximum(minimum(end, period + 1.0) - maximum(start, period), 0.0)
        book = book - written_off
    return require(at_most(0.0, start) * at_most(start, end) * at_most(end, life) * at_most(0.0, cost), taken)
