"""Each uncertain input's distribution, in the words of the study."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from mcl.model.model import Model
from mcl.study import scalars
from mcl.study.distributions.families import Continuous, Distribution
from mcl.study.distributions.reading import UncertainInput
from mcl.study.document import Entry

from .formatting import short

_LISTED = 8
_UNLISTED_KEYS = ("dist", "process", "note", "base", "each_year")
_UNRELATED_KEYS = ("note", "weights", "relative_sd", "p", "probability")  # their % says nothing of what is drawn
_FAMILIES = {"norm": "normal", "t": "Student t", "lognorm": "lognormal", "triang": "triangular"}
_FAMILIES |= {"gengamma": "generalised gamma"}
_WITHOUT_ROLES = (
    "parameters",
    "outputs",
    "targets",
    "scenarios",
    "labels",
)  # sections whose keys do not say what a value is
_NAMING_KEYS = ("market", "unit", "note", "file", "value", "formula")  # nor do these
_LARGEST_FRACTION = 10  # a base value past this is no percentage, though its spread may be written as one


@dataclass(frozen=True)
class Description:
    distribution: str
    percent: bool = False  # whether it is shown with %
    unit: str = ""
    role: str = ""  # the key that a parameter is used for, such as learning_rate, if it has just one

    def shown(self, value: float, spread: float = 0) -> str:
        return f"{short(100 * value, 100 * spread)}%" if self.percent else short(value, spread)

    def with_unit(self, name: str) -> str:
        """`price (EUR/MWh)`."""
        return f"{name} ({self.unit})" if self.unit else name


def _text(entry: Entry) -> str:
    if isinstance(entry.content, str):
        return entry.content
    if isinstance(entry.content, list):
        more = f", … ({len(entry.content):,} in all)" if len(entry.content) > _LISTED else ""
        return f"[{'; '.join(map(_text, entry.content[:_LISTED]))}{more}]"
    kind = entry.content.get("dist") or entry.content.get("process")
    keys = ", ".join(f"{key} {_text(x)}" for key, x in entry.content.items() if key not in _UNLISTED_KEYS)
    return f"{_text(kind)}: {keys}".removesuffix(": ") if kind else keys


def _written(entry: Entry, uncertain: UncertainInput) -> Description:
    """It is a percentage if the study writes it with %, or takes it from the catalogue of learning rates."""
    if uncertain.role == "shock":
        return Description(f"standard normal shocks to {_text(entry)}")
    text = _text(entry)
    if "each_year" in entry.mapping and scalars.flag(entry.mapping["each_year"]):
        text += "; drawn each year"
    if uncertain.role == "percentile":
        return Description(f"the percentile drawn from {text}", percent=True)
    texts = [_text(x) for key, x in entry.mapping.items() if key not in _UNRELATED_KEYS and not x.mapping]
    percent = entry.mapping["dist"].content == "catalogue" or any(x.endswith(("%", "%]")) for x in texts)
    return Description(text, percent and abs(uncertain.base) < _LARGEST_FRACTION)


def _derived(distribution: Distribution) -> Description:
    """Describe an input that a feature made, such as a fitted learning rate."""
    family = (
        _FAMILIES.get(distribution.family, distribution.family)
        if isinstance(distribution, Continuous)
        else type(distribution).__name__.lower()
    )
    return Description(family)


def technology_unit(model: Model, name: str) -> str:
    """The unit of a technology's component, or of a `cost`. Nothing for any other name."""
    keys = model.places[name].keys if name in model.places else ()
    if keys[:1] == ("technologies",) and (keys[-1] == "cost" or keys[-2:-1] == ("components",)):
        return model.outputs[keys[1]].unit if keys[1] in model.outputs else ""
    return ""


def _uses(entry: Entry) -> Iterator[tuple[str, str]]:
    """Yield each text under an entry, with its key."""
    for key, child in entry.mapping.items():
        if isinstance(child.content, str) and key.isidentifier() and key not in _NAMING_KEYS:
            yield child.content, key
        if "dist" not in child.mapping:
            yield from _uses(child)


def _roles(root: Entry) -> dict[str, str]:
    """Return the one key that each name is given to, as `plant` is in `learning_rate: plant`."""
    keys: dict[str, set[str]] = {}
    for word, section in root.mapping.items():
        for feature in section.mapping.values() if word not in _WITHOUT_ROLES else ():
            for text, key in _uses(feature):
                keys.setdefault(text, set()).add(key)
    return {text: min(found) for text, found in keys.items() if len(found) == 1}


def describe(model: Model) -> dict[str, Description]:
    shares = {name for simplex in model.simplexes for name in simplex}
    roles = _roles(model.entries)
    descriptions = {}
    for name, uncertain in model.inputs.items():
        if name in shares:
            description = Description("Dirichlet share", percent=True)
        elif uncertain.written:
            description = _written(uncertain.written, uncertain)
        else:
            description = _derived(uncertain.distribution)
        unit = model.input_units.get(name) or technology_unit(model, name)
        if uncertain.role != "value":
            unit = "percentile" if uncertain.role == "percentile" else ""
        descriptions[name] = replace(description, unit=unit, role=roles.get(name, ""))
    for bundle, (first, *_) in model.bundles.items():
        if model.inputs[first].written:  # as a tornado moves them all
            descriptions[bundle] = Description(descriptions[first].distribution, unit="standard deviations")
    return descriptions
