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
        """What it measures. Power counts as energy, so that kW_el times h is kWh_el."""
        return next((name for name, power in symbols.dimensions({self.symbol: 1}).items() if power > 0), "")


@dataclass(frozen=True)
class Unit:
    """Factors are kept as written, since kg/kg and kWh/kWh say different things about a plant."""

    above: tuple[Factor, ...] = ()
    below: tuple[Factor, ...] = ()
    fits_all: bool = False  # as zero does, and whatever has been reported

    def __mul__(self, other: "Unit") -> "Unit":
        if self.fits_all or other.fits_all:
            return ANY
        product = Unit(self.above + other.above, self.below + other.below)
        return product.cancelled() if len(product.factors) > _MOST_FACTORS else product

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1

    def __pow__(self, power: int) -> "Unit":
        above, below = (self.above, self.below) if power > 0 else (self.below, self.above)
        return replace(self, above=above * abs(power), below=below * abs(power))

    def __str__(self) -> str:
        shown = self.cancelled() if len(self.factors) > 3 else self
        if [x.kind for x in shown.above] in (["money", "time"], ["money", "year"]) and len(shown.below) == 1:
            return f"{shown.above[0].text}/({shown.below[0].text}/{shown.above[1].text})"  # the cost of a capacity
        above, below = (
            [x.text + f"^{count}" * (count > 1) for x, count in Counter(side).items()]
            for side in (shown.above, shown.below)
        )
        under = f"/({'*'.join(below)})" if len(below) > 1 else f"/{below[0]}" if below else ""
        return ("*".join(above) or "1") + under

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
        """Things are converted to the unit that says most, so that all their labels are held against it."""
        return not self.fits_all, bool(self.factors), sum(bool(x.label) for x in self.factors)

    def cancelled(self) -> "Unit":
        above, below = Counter(self.above), Counter(self.below)
        return Unit(tuple((above - below).elements()), tuple((below - above).elements()), self.fits_all)

    def unlabelled(self) -> "Unit":
        above, below = (tuple(replace(x, label="") for x in side) for side in (self.above, self.below))
        return replace(self, above=above, below=below)

    def powers(self, of: str = "symbol") -> dict[str, int]:
        """The net power of each symbol, or of each currency."""
        net = Counter(getattr(x, of) for x in self.above)
        net.subtract(getattr(x, of) for x in self.below)
        return {name: power for name, power in net.items() if name and power}

    @property
    def dimensions(self) -> dict[str, int]:
        return symbols.dimensions(self.powers())

    @property
    def size(self) -> Fraction:
        return symbols.size(self.powers())

    def root(self) -> "Unit | None":
        """The square root, if it has one."""
        left = self.cancelled()
        sides = [Counter(left.above), Counter(left.below)]
        if any(count % 2 for side in sides for count in side.values()):
            return None
        above, below = (tuple(x for x, count in side.items() for _ in range(count // 2)) for side in sides)
        return Unit(above, below, self.fits_all)

    def clash(self) -> tuple[Factor, Factor] | None:
        """Two labels that keep this ratio of units from cancelling. A factor with no label stands for any."""
        for kind in sorted({x.kind for x in self.factors if x.label}):
            above, below = ([x for x in side if x.kind == kind] for side in (self.above, self.below))
            over, under = (Counter(x.label for x in side if x.label) for side in (above, below))
            if (over - under).total() > sum(not x.label for x in below) and under - over:
                mine, theirs = next(iter(over - under)), next(iter(under - over))
                return next(x for x in above if x.label == mine), next(x for x in below if x.label == theirs)
        return None


BARE, ANY = Unit(), Unit(fits_all=True)


def of(symbol: str) -> Unit:
    return Unit((Factor(symbol, text=symbol),))


def cited(place: Place) -> str:
    """A second place, inside a message: `pem.cost (study.yaml:12)`."""
    return f"{'.'.join(place.keys)} ({Place(place.source, place.line)})"
