"""What goes into and out of a plant, counted by energy, mass or volume as each of its quantities asks.

Dimensions alone would let 1.2 kWh/kWh pass for 1.2 kg/kg, or one stream's heating value for another's. So each
quantity is taken apart into the streams that it counts, and each stream is converted by its own energy content.
"""

import re
from dataclasses import dataclass

from mcl.errors import Place, StudyError, refusal
from mcl.model.lowering import measures
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Measure
from mcl.study.values import Value
from mcl.units.unit import ANY, BARE, Factor, Unit, cited

from .keys import Feedstock, Flow, Plant

EFFICIENCY = Rule("an efficiency must be above 0, and at most 1000%", 1e-12, 10, "`min:` and `max:`", fraction=True)
NOT_NEGATIVE = Rule("it cannot be negative", 0)
_CONTENT = Rule("an energy content must be above 0", 1e-300)
_NO_GOODS = ("money", "time", "year")
_DIRECTIONS = ("in", "out")


class Reported(StudyError):
    """A value that this needs is at fault, and has been reported."""

    def __init__(self) -> None:
        super().__init__([])


def word(owner: Plant | Flow) -> str:
    """The last part of a dotted name: a flow's own name, without its plant's."""
    return owner.name.rpartition(".")[2]


def given(scope: Scope, value: Value | None, rule: Rule | None = None) -> Measure:
    """A key's series and unit, guarded by `rule`. Raises `Reported` if it is missing or at fault."""
    if value is None or scope[value.name] == scope.broken:
        raise Reported
    found = measures.measured(scope, value.name)
    if found.unit == ANY and scope.problems.found:  # otherwise it is zero
        raise Reported
    return Measure(scope.guarded(value.name, rule), found.unit) if rule else found


def wrong(value: Value, unit: Unit, wanted: str, other: Place) -> StudyError:
    remedy = "Write its unit" if unit == BARE else "Correct its unit"
    context = f"{cited(other)} needs {wanted}"
    return refusal(value.place, f"this {measures.described(unit, value.place)}, but {context}. {remedy}.")


def counted(unit: Unit, **others: int) -> str | None:
    """What a unit is "per", if its other dimensions are just these: `counted(EUR/kg, money=1)` is "mass"."""
    left = unit.dimensions
    if any(left.pop(name, 0) != power for name, power in others.items()) or list(left.values()) != [-1]:
        return None
    return next((kind for kind in left if kind not in _NO_GOODS), None)


def efficiency(scope: Scope, value: Value) -> Measure:
    """The energy that goes in for each unit of energy that comes out."""
    if (unit := given(scope, value).unit).dimensions:
        message = f"this {measures.described(unit, value.place)}, but an efficiency is a percentage."
        raise refusal(value.place, f"{message} What is used for a unit of product is an `amount`.")
    return measures.over(scope, Measure(scope.constant(1), BARE), given(scope, value, EFFICIENCY))


class Stream:
    """The product, a feedstock or a by-product, with all the labels that quantities have given it."""

    def __init__(self, scope: Scope, owner: Plant | Flow, content: Value | None) -> None:
        self.scope = scope
        self.owner = owner
        self.word = word(owner)
        self.content = content
        self.mentions: list[list[Factor]] = []
        if content:
            unit = given(scope, content).unit
            if not (kind := counted(unit, energy=1)):
                found = measures.described(unit, content.place)
                raise refusal(content.place, f"this {found}, but an energy content is such as 120 MJ/kg. Correct it.")
            self.mention("energy", unit.cancelled().above)
            self.mention(kind, unit.cancelled().below)

    @property
    def labels(self) -> set[str]:
        return {x.label for mention in self.mentions for x in mention}

    def mention(self, kind: str, factors: tuple[Factor, ...]) -> None:
        if labelled := [x for x in factors if x.kind == kind and x.label not in ("", *_DIRECTIONS)]:
            for earlier in self.mentions:
                if earlier[0].kind == kind and not {x.label for x in earlier} & {x.label for x in labelled}:
                    raise measures.clash(labelled[0].place or self.owner.place, labelled[0], earlier[0])
            self.mentions.append(labelled)

    def ratio(self, above: str, below: str, *places: Place) -> Measure:
        """How much it is by one measure, for each unit by another. `places` are where the two are used."""
        scope = self.scope
        one = Measure(scope.constant(1), BARE)
        if above == below:
            return one
        content = given(scope, self.content, _CONTENT) if self.content else None
        if content and {above, below} == {"energy", counted(content.unit, energy=1)}:
            return content if above == "energy" else measures.over(scope, one, content)
        remedy = "Correct one of the units."
        if "energy" in (above, below) and not content:
            remedy = f"Correct one of the units, or give {self.owner.name} an `energy_content`."
        sides = f"this counts {self.word} by {above}, but {cited(places[1])} counts it by {below}."
        raise refusal(places[0], f"{sides} {remedy}")


class Product(Stream):
    def __init__(self, scope: Scope, plant: Plant, unit: Unit) -> None:
        super().__init__(scope, plant, plant.energy_content)
        self.kind = counted(unit, money=1) or ""
        self.unit_place = plant.places["unit"]
        self.mention(self.kind, unit.below)

    def amount(self, kind: str, place: Place) -> Measure:
        """How much of `kind` is in a unit of it."""
        return self.ratio(kind, self.kind, place, self.unit_place)


@dataclass(frozen=True)
class _Rate:
    """So much of a flow, `above`, for a unit of product, `below`."""

    measure: Measure
    above: str
    below: str
    place: Place


class Traded(Stream):
    """A feedstock or by-product."""

    def __init__(self, product: Product, flow: Flow, content: Value | None) -> None:
        super().__init__(product.scope, flow, content)
        self.product = product
        self.flow = flow
        self.price = given(product.scope, flow.price)
        assert flow.price
        self.kind = counted(self.price.unit, money=1) or ""
        if not self.kind and self.price.unit != ANY:
            raise wrong(flow.price, self.price.unit, "a price such as 50 EUR/MWh or 2 EUR/t", product.unit_place)
        self.mention(self.kind, self.price.unit.cancelled().below)
        by_efficiency = flow.efficiency if isinstance(flow, Feedstock) and not flow.amount else None
        self.rate = self.efficient(by_efficiency) if by_efficiency else self.written()

    def efficient(self, value: Value) -> _Rate:
        return _Rate(efficiency(self.scope, value), "energy", "energy", value.place)

    def written(self) -> _Rate:
        value, product = self.flow.amount, self.product
        amount = given(self.scope, value, NOT_NEGATIVE)
        assert value
        if amount.unit == ANY:
            return _Rate(amount, self.kind or product.kind, product.kind, value.place)
        net = amount.unit.dimensions
        kinds = {x.kind for x in amount.unit.factors} - {"", *_NO_GOODS}
        if not net and len(kinds) > 1 and self.kind == product.kind:
            kinds &= {self.kind}
        sides = sorted(net, key=net.__getitem__, reverse=True) if net else [*kinds] * 2
        if len(sides) != 2 or sorted(net.values()) not in ([], [-1, 1]) or set(sides) & set(_NO_GOODS):
            wanted = "how much goes with a unit of product, such as 55 kWh/kg or 9 kg/kg"
            raise wrong(value, amount.unit, wanted, product.unit_place)
        self.mention(sides[0], amount.unit.cancelled().above)
        product.mention(sides[1], amount.unit.cancelled().below)
        return _Rate(amount, sides[0], sides[1], value.place)

    def amount(self, kind: str, place: Place, rated: Value | None = None) -> Measure:
        """How much of it, by `kind`, goes with a unit of product; at the `rated` efficiency if there is one."""
        rate = self.efficient(rated) if rated else self.rate
        each = measures.times(self.scope, rate.measure, self.product.amount(rate.below, rate.place))
        if each.unit == ANY:
            return each
        return measures.times(self.scope, each, self.ratio(kind, rate.above, place, rate.place))


def check_rating(stream: Stream, rating: Unit, place: Place, basis: Place) -> None:
    """Refuse a capacity whose label, as in kW_el, suggests another stream than the one it is said to count."""
    is_product = isinstance(stream, Product)
    is_power = bool(re.search("electric|power", stream.word.lower()))
    for x in rating.cancelled().below:
        doubtful = x.label in ("in", "el") if is_product else x.label not in ("", "in", "el" if is_power else "")
        if doubtful and x.label not in stream.labels:
            name = "the product" if is_product else stream.word
            where = "`unit`" if is_product else "`price`"
            said = f"`{x.text}` does not look like a measure of {name}, which {cited(basis)} says it is."
            raise refusal(place, f"{said} Correct `capex_per`, or put the same label in its {where}.")
