"""Units: what stands above and below the line, and whether one converts to another."""

from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction

from mcl.errors import Place

from . import symbols

_MOST_FACTORS = 16  # beyond this, equal factors are cancelled


@dataclass(frozen=True)
class Factor:
    """One word of a unit, such as `kWh_el` or `MEUR2017`."""

    symbol: str  # as pint knows it
    label: str = ""  # of what: el, CO2
    currency: str = ""  # with its price year
    text: str = field(default="", compare=False)
    place: Place | None = field(default=None, compare=False)

    @property
    def kind(self) -> str:
        """The kind of quantity, such as `mass`. Power counts as energy, so that kW_el times h is kWh_el."""
        dimensions = symbols.dimensions({self.symbol: 1})
        return next((name for name, power in dimensions.items() if power > 0), "")


def _with_exponents(factors: tuple[Factor, ...]) -> list[str]:
    return [factor.text if count == 1 else f"{factor.text}^{count}" for factor, count in Counter(factors).items()]


def _labels(factors: list[Factor]) -> Counter[str]:
    return Counter(factor.label for factor in factors if factor.label)


@dataclass(frozen=True)
class Unit:
    """A fraction of factors. They are not cancelled, since kg/kg and kWh/kWh say different things about a plant."""

    above: tuple[Factor, ...] = ()
    below: tuple[Factor, ...] = ()
    fits_all: bool = False  # true of zero, and of a value whose error has been reported
    per_year: int = field(default=0, compare=False)  # how often it may be divided by a year, as `3%/year` may once

    def __mul__(self, other: "Unit") -> "Unit":
        if self.fits_all or other.fits_all:
            return ANY
        product = Unit(self.above + other.above, self.below + other.below, per_year=self.per_year + other.per_year)
        return product.cancelled() if len(product.factors) > _MOST_FACTORS else product

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1

    def __pow__(self, power: int) -> "Unit":
        above, below = (self.above, self.below) if power > 0 else (self.below, self.above)
        return replace(self, above=above * abs(power), below=below * abs(power), per_year=self.per_year * power)

    def __str__(self) -> str:
        shown = self.cancelled() if len(self.factors) > 3 else self
        kinds_above = [factor.kind for factor in shown.above]
        if kinds_above in (["money", "time"], ["money", "year"]) and len(shown.below) == 1:
            money, period = shown.above  # the cost of a capacity: EUR/(t/yr), not EUR*yr/t
            return f"{money.text}/({shown.below[0].text}/{period.text})"
        numerator = "*".join(_with_exponents(shown.above)) or "1"
        below = _with_exponents(shown.below)
        if len(below) > 1:
            return f"{numerator}/({'*'.join(below)})"
        return "/".join([numerator, *below])

    @property
    def factors(self) -> tuple[Factor, ...]:
        return self.above + self.below

    @property
    def is_free_text(self) -> bool:
        return "other" in self.powers()

    @property
    def is_mixed(self) -> bool:
        """Whether it measures one thing in two ways, as EUR/MWh times kWh/kg does."""
        kinds = Counter(x.kind for x in set(self.cancelled().factors))
        return any(count > 1 for count in kinds.values())

    @property
    def detail(self) -> tuple[bool, bool, int]:
        """A key that sorts units by how much they say. Terms of a sum are converted to the one that says most."""
        return not self.fits_all, bool(self.factors), sum(bool(x.label) for x in self.factors)

    def cancelled(self) -> "Unit":
        above, below = Counter(self.above), Counter(self.below)
        return replace(self, above=tuple((above - below).elements()), below=tuple((below - above).elements()))

    def unlabelled(self) -> "Unit":
        above, below = (tuple(replace(x, label="") for x in side) for side in (self.above, self.below))
        return replace(self, above=above, below=below)

    def powers(self, of: str = "symbol") -> dict[str, int]:
        """Return the net power of each symbol, or with `of="currency"` of each currency."""
        net = Counter(getattr(x, of) for x in self.above)
        net.subtract(getattr(x, of) for x in self.below)
        return {name: power for name, power in net.items() if name and power}

    @property
    def dimensions(self) -> dict[str, int]:
        return symbols.dimensions(self.powers())

    @property
    def size(self) -> Fraction:
        """Its size in base units: 1000 for kg, whose base is g."""
        return symbols.size(self.powers())

    def root(self) -> "Unit | None":
        """Return the square root, or None if a power is odd."""
        cancelled = self.cancelled()
        above, below = Counter(cancelled.above), Counter(cancelled.below)
        if any(count % 2 for count in (above + below).values()):
            return None

        def halved(counts: Counter[Factor]) -> tuple[Factor, ...]:
            return tuple(factor for factor, count in counts.items() for _ in range(count // 2))

        return Unit(halved(above), halved(below), self.fits_all)

    def clash(self) -> tuple[Factor, Factor] | None:
        """Find two factors whose labels keep this ratio from cancelling, as in kWh_el/kWh_th. No label fits any."""
        for kind in sorted({factor.kind for factor in self.factors if factor.label}):
            above = [factor for factor in self.above if factor.kind == kind]
            below = [factor for factor in self.below if factor.kind == kind]
            only_above = _labels(above) - _labels(below)
            only_below = _labels(below) - _labels(above)
            unlabelled_below = sum(not factor.label for factor in below)
            if only_below and only_above.total() > unlabelled_below:
                first_above = next(factor for factor in above if factor.label in only_above)
                first_below = next(factor for factor in below if factor.label in only_below)
                return first_above, first_below
        return None


BARE = Unit()  # of a plain number
ANY = Unit(fits_all=True)
YEARLY_RATE = Unit(per_year=1)  # a plain number in `1 + growth`, and per year in `capex * maintenance`


def of(symbol: str) -> Unit:
    """Return the unit of one symbol, such as `yr`."""
    return Unit((Factor(symbol, text=symbol),))


def cited(place: Place) -> str:
    """Name a second place inside a message: `pem.cost (study.yaml:12)`."""
    return f"{'.'.join(place.keys)} ({Place(place.source, place.line)})"
