"""What the report, figures and exports for people call each name: the study's label, or else the name in words."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping

from mcl.model.model import Model

from .descriptions import Description

_JOINED = " + "  # inputs that are correlated are ranked together, under all their names
_UNDERSCORE = re.compile(r"(?<=[^\W_])_(?=[^\W_])")
_PLURAL = re.compile(r"[^aisu]s$")  # collectors and modules, but not gas, electrolysis or glass
# A key that only holds named things adds nothing to their names.
_COLLECTION = re.compile(r"\.(feedstocks|by_products|finance\.replacements|properties|sections|supply)$")


def in_words(name: str) -> str:
    return re.sub(r"\bom\b", "O&M", _UNDERSCORE.sub(" ", name))


def _possessive(words: str) -> str:
    return f"{words}'" if _PLURAL.search(words) else f"{words}'s"


def _distinct(names: Iterable[str], label_of: Callable[[str], str]) -> dict[str, str]:
    """Where two would be called the same, each also gets its name."""
    labels = {name: label_of(name) for name in names}
    times = Counter(labels.values())
    return {name: f"{x} ({name})" if times[x] > 1 and x != name else x for name, x in labels.items()}


class Labels:
    def __init__(self, model: Model, descriptions: Mapping[str, Description]) -> None:
        self._model = model
        self._given = model.labels
        self._descriptions = descriptions
        self._outputs = _distinct(model.outputs, self._of_output)
        self._inputs = _distinct({**model.inputs, **model.factors}, self._of_input)
        self._targets = _distinct(model.targets, self._of_target)

    def output(self, name: str) -> str:
        return self._outputs.get(name) or self._of_output(name)

    def input(self, name: str) -> str:
        """Return the label of an input, or of a group of them."""
        return self._inputs.get(name) or self._of_input(name)

    def target(self, name: str) -> str:
        return self._targets[name]

    def opening(self, label: str) -> str:
        """Give a label a capital, to start a sentence or a heading. A bare name keeps its case, as does `pH`."""
        first_word = re.split(r"[\s-]", label)[0]
        is_bare_name = label in self._model.outputs or label in self._model.targets
        is_prose = first_word.replace("'", "").isalpha() and first_word.islower() and label[0].isascii()
        return label[0].upper() + label[1:] if is_prose and not is_bare_name else label

    def part(self, cost: str, name: str) -> str:
        """Return the label of one of the parts that a cost is the sum of."""
        return self._given.get(f"{cost}.{name}") or in_words(name)

    def _of_target(self, name: str) -> str:
        return self._given.get(f"targets.{name}") or self._given.get(name, name)

    def _of_output(self, name: str) -> str:
        if name in self._given:
            return self._given[name]
        if name.startswith("log(") and name[4:-1] in self._model.outputs:
            return f"log({self._of_output(name[4:-1])})"
        return self._of_path(name) if name.split(".")[0] in self._given else name

    def _of_input(self, name: str) -> str:
        if label := self._given.get(name) or self._given.get(f"groups.{name}"):
            return label
        if _JOINED in name:
            return _JOINED.join(map(self._of_input, name.split(_JOINED)))
        words = self._of_path(name)
        role = self._descriptions[name].role if name in self._descriptions else ""
        return " ".join([words, *(word for word in in_words(role).split() if word not in words.split())])

    def _of_path(self, name: str) -> str:
        """Put `soec.plant.learning_rate` in words: `learning rate of soec's plant`.

        A start of the name that has a label is called by it: `learning rate of balance of plant`.
        """
        if name in self._given:
            return self._given[name]
        owner, _, key = name.rpartition(".")
        if not owner:
            return in_words(name)
        if key.isdigit():  # a point of a path, or a position in a list
            owner = owner.removesuffix(".steps")
            axis = self._model.axis
            is_point = len(key) == 4 if axis.is_time else int(key) in axis.points
            return self._of_path(owner) + (axis.at(int(key)) if is_point else f" {key}")
        return f"{in_words(key)} of {self._of_owner(owner)}"

    def _of_owner(self, name: str) -> str:
        if name in self._given:
            return self._given[name]
        owner, _, key = name.rpartition(".")
        if owner == "markets":
            return f"the {in_words(key)} market"
        owner = _COLLECTION.sub("", owner)
        return f"{_possessive(self._of_owner(owner))} {in_words(key)}" if owner else in_words(name)
