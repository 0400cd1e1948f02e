"""What `unit:` and `currencies:` mean in a study that has units, for outputs and targets."""

from functools import partial

from mcl.errors import refusal
from mcl.study import quantities
from mcl.study.values import Value
from mcl.units.unit import ANY, BARE, cited

from .lowering import expressions, measures, unit_key
from .lowering.rules import Rule
from .lowering.scope import Scope
from .lowering.series import Measure
from .registry import FEATURES
from .schema.file import OutputKeys, StudyFile

_EXCHANGE = Rule("an exchange rate must be above 0", 1e-300)


def _rate(scope: Scope, value: Value, have: Measure) -> Measure:
    """In whole units of one other currency."""
    currencies = have.unit.powers("currency")
    if have.series == scope.broken:
        return have
    if have.unit.dimensions != {"money": 1} or list(currencies.values()) != [1]:
        message = f"this {measures.described(have.unit, value.place)}. Say what it is worth, as in USD: 0.9 EUR."
        raise refusal(value.place, message)
    want = quantities.unit(next(iter(currencies)), value.place)
    series = measures.convert(scope, have, want, value.place, "").series
    return Measure(
        scope.each(lambda node: scope.validation.guard(node, _EXCHANGE, value.place, value.name), series), want
    )


def _currency(scope: Scope, word: str, value: Value) -> None:
    money = quantities.money(word, value.place)
    if not money or money.symbol != "money":
        raise refusal(value.place, f"`{word}` is not a currency. Write a code such as USD, or with its year, EUR2017.")
    if (other := scope.units.exchange_rates.setdefault(money.currency, value.name)) != value.name:
        raise refusal(value.place, f"this is the same currency as {cited(scope.names.places[other])}. Keep one.")


def _in_own_unit(scope: Scope, output: OutputKeys, have: Measure) -> Measure:
    """An output with no `unit` keeps the one it comes in, if that is fit to show."""
    unit = have.unit.cancelled()
    if unit == ANY or (not unit.dimensions and not unit.clash()):
        return measures.convert(scope, have, ANY if unit == ANY else BARE, output.place, "")
    if unit.dimensions and unit.is_mixed:
        message = f"this comes out in {unit}. Say which unit to show: {{formula: ..., unit: ...}}."
        raise refusal(output.place, message)
    scope.outputs.units[output.name] = str(unit)
    return Measure(have.series, unit)


def _threshold(scope: Scope, name: str, value: Value, have: Measure) -> Measure:
    want = measures.unit_of(scope, name)
    if have.unit == BARE and want.is_free_text:  # which no quantity can be given in
        return Measure(have.series, want)
    if have.unit == BARE and str(want) == "yr":  # a plain number is in years, as a lifetime is
        return Measure(have.series, want)
    if have.unit == BARE and unit_key.is_percent(want):
        unit_key.check_fraction(scope, value, have)
    return measures.match(scope, have, value.place, want, scope.names.places.get(name, value.place))


def declare(scope: Scope, study: StudyFile) -> None:
    """Once all else has been declared, and so it is known whether the study has units."""
    for word, value in study.currencies.items():
        if value:
            scope.units.in_use = True
            scope.units.converters[value.name] = partial(_rate, scope, value)
            expressions.declare(scope, value)
            with scope.problems:
                _currency(scope, word, value)
    if not scope.units.in_use:
        return
    scope.units.converters |= {value.name: measures.as_written for value in study.parameters.values() if value}
    for output in filter(None, study.outputs.values()):
        if output.formula and output.unit:
            unit = quantities.stated(output.unit, place := output.places["unit"])
            scope.units.converters[output.name] = partial(unit_key.converter, scope, output.formula, unit, place)
        else:
            scope.units.converters[output.name] = partial(_in_own_unit, scope, output)
    for target in filter(None, study.targets.values()):
        for value in filter(None, (target.below, target.above)):
            scope.units.converters[value.name] = partial(
                _threshold, scope, target.output.text if target.output else "", value
            )


def check_changes(original: Scope, scope: Scope) -> None:
    """A scenario or `--set` may not put a plain number where the file has a quantity: its unit would be a guess."""
    checked_elsewhere = {feature.section for feature in FEATURES if feature.checks_plain_numbers}
    for name, unit in original.units.written.items():
        is_bare = name in scope.units.bare or (not scope.units.in_use and name in scope.names.places)
        is_checked = original.names.places[name].keys[0] in checked_elsewhere
        if is_bare and not is_checked and scope[name] not in (scope.constant(0), scope.broken):
            was = f"{cited(original.names.places[name])} is in {unit}"
            remedy = f"Write its unit too, or scale the old value, as in `{name} * 0.8`."
            scope.problems.add(scope.names.places[name], f"this has no unit, but {was}. {remedy}")
