"""Series with their units: converting one, and what each place in a study does with a unit.

A name keeps the unit it was written in. Conversions are factors in the graph, which fold away unless an exchange
rate is uncertain. A place takes only plain numbers unless it has a converter in `scope.units.converters`.
"""

import string
from collections import Counter
from functools import partial

from mcl.errors import Place, refusal
from mcl.study import quantities
from mcl.units.unit import ANY, BARE, Factor, Unit, cited, of

from .scope import Scope
from .series import Measure, Series

_ON_YEARS = " A year is not a number of hours, so that a capacity factor cannot be left out."


def unit_of(scope: Scope, name: str) -> Unit:
    if not scope.units.in_use:
        return BARE
    if name not in scope.names.places or scope[name] == scope.broken:
        return ANY
    if name not in scope.units.of and scope.outputs.units.get(name):
        return quantities.stated(scope.outputs.units[name], scope.names.places[name])
    return scope.units.of.get(name, BARE)


def measured(scope: Scope, name: str) -> Measure:
    return Measure(scope[name], unit_of(scope, name))


def times(scope: Scope, a: Measure, b: Measure) -> Measure:
    return Measure(scope.each(scope.graph.multiply, a.series, b.series), a.unit * b.unit)


def over(scope: Scope, a: Measure, b: Measure) -> Measure:
    return Measure(scope.each(scope.graph.divide, a.series, b.series), a.unit / b.unit)


def described(unit: Unit, *named: Place) -> str:
    """`is in EUR/kW`, and where that was written, if not at a place that the message names anyway."""
    if not unit.factors:
        return "has no unit"
    places = list(dict.fromkeys(x.place for x in unit.factors if x.place))
    text = f"is in {unit}"
    if unit.is_free_text:
        text += " (free text, not a known unit)"
    if set(places) - set(named):
        text += f", from {', '.join(map(cited, places[:4]))}"
    return text


def _both(a: Factor, b: Factor) -> str:
    return " and ".join(f"`{x.text}`" + (f" in {cited(x.place)}" if x.place else "") for x in (a, b))


def clash(place: Place, a: Factor, b: Factor) -> Exception:
    return refusal(place, f"{_both(a, b)} measure different things. Correct one, or give both the same label.")


def _route(scope: Scope, currency: str) -> list[tuple[str, Measure | None]]:
    """A currency and its rate, then the currency of that rate, and so on to one that has none."""
    route: dict[str, Measure | None] = {}
    while currency in scope.units.exchange_rates:
        if currency in route:
            message = (
                f"these rates lead in a circle: {' -> '.join([*route, currency])}. Remove one: each works both ways."
            )
            raise refusal(scope.names.places[scope.units.exchange_rates[min(route)]], message)
        route[currency] = rate = measured(scope, scope.units.exchange_rates[currency])
        currency = next(iter(rate.unit.powers("currency")), "")
    return [*route.items(), (currency, None)]


def _without_rate(place: Place, have: Factor, want: Factor, last_reached: str) -> Exception:
    is_same_currency = have.currency.rstrip(string.digits) == want.currency.rstrip(string.digits)
    fault = f"{_both(have, want)} are different {'price years' if is_same_currency else 'currencies'}"
    remedy = f"Write both alike, or say what one is worth: currencies: {{{last_reached}: RATE {want.currency}}}."
    return refusal(place, f"{fault}, and no conversion is given. {remedy}")


def _exchange(scope: Scope, ratio: Unit, place: Place) -> Series:
    """The product of the rates that cancel the currencies in a ratio of units."""
    steps: Counter[str] = Counter()
    rates: dict[str, Measure | None] = {}
    ends: dict[str, str] = {}
    for currency, power in sorted(ratio.powers("currency").items()):
        route = _route(scope, currency)
        steps.update({step: power for step, _ in route})
        rates.update(route)
        ends[currency] = route[-1][0]
    if "" in rates:  # a rate that has been reported
        return scope.broken
    if left := {end: steps[end] for end in ends.values() if steps[end]}:
        have = next(x for x in ratio.above if left.get(ends.get(x.currency, ""), 0) > 0)
        want = next(x for x in ratio.below if left.get(ends.get(x.currency, ""), 0) < 0)
        raise _without_rate(place, have, want, ends[have.currency])
    product = Measure(scope.constant(1), BARE)
    for currency, rate in rates.items():
        if rate:
            combine = times if steps[currency] > 0 else over
            for _ in range(abs(steps[currency])):
                product = combine(scope, product, Measure(rate.series, BARE))
    return product.series


def factor(scope: Scope, have: Unit, want: Unit, place: Place, mismatch: str) -> Series:
    """What turns a number in one unit into the other. `mismatch` is the message if they measure different things."""
    ratio = have / want
    if ratio.fits_all or have == want:
        return scope.constant(1)
    if ratio.dimensions == {"year": ratio.per_year}:
        ratio /= of("yr") ** ratio.per_year
    if left := ratio.dimensions:
        raise refusal(place, mismatch + _ON_YEARS if "year" in left and "time" in left else mismatch)
    if labels := ratio.clash():
        raise clash(place, *labels)
    size = quantities.scaled(1.0, ratio.size, place)
    return scope.each(lambda rate: scope.graph.linear(rate, size), _exchange(scope, ratio, place))


def convert(scope: Scope, have: Measure, want: Unit, place: Place, mismatch: str) -> Measure:
    return Measure(scope.each(scope.graph.multiply, have.series, factor(scope, have.unit, want, place, mismatch)), want)


def match(scope: Scope, have: Measure, place: Place, want: Unit, other: Place) -> Measure:
    """Convert the value written at `place` to the unit of the one written at `other`."""
    sides = f"this {described(have.unit, place)}, but {cited(other)} {described(want, other)}."
    remedy = "Give both a unit." if BARE in (have.unit, want) else "Correct one of the units."
    return convert(scope, have, want, place, f"{sides} {remedy}")


def as_written(have: Measure) -> Measure:
    """The converter for a key whose unit is looked at where it is used."""
    return have


def _plain(scope: Scope, place: Place, have: Measure) -> Measure:
    remedy = "Leave the unit out, or divide by a parameter such as 1 kW."
    message = f"this {described(have.unit, place)}, but only a plain number can go here. {remedy}"
    return convert(scope, have, BARE, place, message)


def in_expected_unit(scope: Scope, name: str, place: Place, have: Measure) -> Series:
    """Convert a value to the unit that its key expects, and record that unit."""
    if not scope.units.in_use:
        return have.series
    if have.unit == BARE:
        scope.units.bare.add(name)
    have = scope.units.converters.get(name, partial(_plain, scope, place))(have)
    scope.units.of[name] = have.unit
    return have.series
