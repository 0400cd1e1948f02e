"""What `unit:` and `currencies:` mean in a study that has units, for technologies, outputs and targets."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import partial

from mcl.errors import Place, refusal
from mcl.study import quantities
from mcl.study.formulas import Chain, Tree
from mcl.study.values import Formula, Value
from mcl.units.unit import ANY, BARE, Unit, cited

from .features.technologies.keys import Part
from .lowering import expressions, measures
from .lowering.rules import Rule
from .lowering.scope import Measure, Scope
from .schema.file import Output, StudyFile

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
    return Measure(scope.each(lambda node: scope.guard(node, _EXCHANGE, value.place, value.name), series), want)


def _currency(scope: Scope, word: str, value: Value) -> None:
    money = quantities.money(word, value.place)
    if not money or money.symbol != "money":
        raise refusal(value.place, f"`{word}` is not a currency. Write a code such as USD, or with its year, EUR2017.")
    if (other := scope.currencies.setdefault(money.currency, value.name)) != value.name:
        raise refusal(value.place, f"this is the same currency as {cited(scope.places[other])}. Keep one.")


def _of_plain_numbers(stated: Unit) -> Unit:
    """They are in the stated unit already. Under `unit: "%"` they stay plain: 30% is 0.3 there too."""
    return BARE if stated.powers() == {"percent": 1} else stated


def _in_stated_unit(scope: Scope, value: Value, unit: Unit, other: Place, have: Measure) -> Measure:
    if have.unit == BARE:
        return Measure(have.series, _of_plain_numbers(unit))
    if isinstance(value, Formula) and have.unit != ANY and not (ratio := have.unit / unit).dimensions:
        size = quantities.scaled(1, ratio.size, value.place)
        if size != 1 and any(math.isclose(x, size, rel_tol=1e-3) for x in _literal_factors(value.tree)):
            doubt = f"mcl converts {have.unit} to {unit} itself. If the formula does so too, take that factor out."
            scope.notices.append(f"{value.place}: {doubt}")
    return measures.match(scope, have, value.place, unit, other)


def _literal_factors(tree: Tree) -> Iterator[float]:
    if isinstance(tree, Chain):
        for sign, operand in zip(("*", *tree.signs), tree.operands, strict=True):
            yield from _literal_factors(operand)
            if isinstance(operand, float) and operand and tree.signs[0] in "*/":
                yield operand if sign == "*" else 1 / operand


def _without_stated_unit(technology: Part, cost: Value, have: Measure) -> Measure:
    if have.unit not in (BARE, ANY):
        stated = f"this {measures.described(have.unit, cost.place)}, but {cited(technology.place)} has no `unit`."
        raise refusal(cost.place, f"{stated} Add `unit: {have.unit}` there.")
    return Measure(have.series, BARE)


def _in_own_unit(scope: Scope, output: Output, have: Measure) -> Measure:
    """An output with no `unit` keeps the one it comes in, if that is fit to show."""
    unit = have.unit.cancelled()
    if unit == ANY or (not unit.dimensions and not unit.clash()):
        return measures.convert(scope, have, ANY if unit == ANY else BARE, output.place, "")
    if unit.dimensions and max(Counter(x.kind for x in set(unit.factors)).values()) > 1:
        message = f"this comes out in {unit}. Say which unit to show: {{formula: ..., unit: ...}}."
        raise refusal(output.place, message)
    scope.outputs[output.name] = str(unit)
    return Measure(have.series, unit)


def _threshold(scope: Scope, name: str, value: Value, have: Measure) -> Measure:
    want = measures.unit_of(scope, name)
    if have.unit == BARE and want.is_free_text:  # which no quantity can be given in
        return Measure(have.series, want)
    return measures.match(scope, have, value.place, want, scope.places.get(name, value.place))


def _parts(part: Part) -> Iterator[Part]:
    yield part
    for component in filter(None, part.components.values()):
        yield from _parts(component)


def declare(scope: Scope, study: StudyFile) -> None:
    """Once all else has been declared, and so it is known whether the study has units."""
    for word, value in study.currencies.items():
        if value:
            scope.has_units, scope.slots[value.name] = True, partial(_rate, scope, value)
            expressions.declare(scope, value)
            with scope.problems:
                _currency(scope, word, value)
    if not scope.has_units:
        return
    scope.slots |= {value.name: measures.as_written for value in study.parameters.values() if value}
    for technology in filter(None, study.technologies.values()):
        place = technology.places.get("unit", technology.place)
        unit = quantities.stated(technology.unit, place) if technology.unit else BARE
        scope.units |= {part.name: _of_plain_numbers(unit) for part in _parts(technology)}
        break_even = technology.learning_investment.break_even if technology.learning_investment else None
        for cost in filter(None, [*(part.cost for part in _parts(technology)), break_even]):
            if technology.unit:
                scope.slots[cost.name] = partial(_in_stated_unit, scope, cost, unit, place)
            else:
                scope.slots[cost.name] = partial(_without_stated_unit, technology, cost)
    for output in filter(None, study.outputs.values()):
        if output.formula and output.unit:
            unit = quantities.stated(output.unit, place := output.places["unit"])
            scope.slots[output.name] = partial(_in_stated_unit, scope, output.formula, unit, place)
        else:
            scope.slots[output.name] = partial(_in_own_unit, scope, output)
    for target in filter(None, study.targets.values()):
        for value in filter(None, (target.below, target.above)):
            scope.slots[value.name] = partial(_threshold, scope, target.output.text if target.output else "", value)


def check_changes(original: Scope, scope: Scope) -> None:
    """A scenario or `--set` may not put a plain number where the file has a quantity: its unit would be a guess."""
    for name, unit in original.quantities.items():
        is_bare = name in scope.bare or (not scope.has_units and name in scope.places)
        is_checked = original.places[name].keys[0] == "plants"  # which knows where a plain number has a meaning
        if is_bare and not is_checked and scope[name] not in (scope.constant(0), scope.broken):
            was = f"{cited(original.places[name])} is in {unit}"
            scope.problems.add(scope.places[name], f"this has no unit, but {was}. Write its unit too.")
