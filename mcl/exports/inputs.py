"""The uncertain inputs, with their distributions as the study writes them."""

from collections.abc import Iterator

from ..errors import Place
from ..model.capacities import written
from ..model.model import Model
from ..study.document import Entry

_LONGEST = 300  # characters


def _one_line(entry: Entry, found: dict[Place, str]) -> str:
    """The text of each distribution inside the entry also goes into `found`."""
    if isinstance(entry.content, str):
        return entry.content
    if isinstance(entry.content, list):
        return f"[{', '.join(_one_line(x, found) for x in entry.content)}]"
    text = ", ".join(f"{key}: {_one_line(x, found)}" for key, x in entry.content.items() if key != "note")
    if "dist" in entry.content:
        found[entry.place] = text.removeprefix("dist: ")[:_LONGEST] + "…" * (len(text) > _LONGEST)
    return f"{{{text}}}"


def described(model: Model) -> Iterator[tuple[str, float, str, str]]:
    """Name, base value, distribution and note. An input that a feature makes, such as a shock, has no text."""
    texts: dict[Place, str] = {}
    _one_line(written(model), texts)
    shares = {name for names in model.simplexes for name in names}
    for name, distribution in model.inputs.items():
        text = "dirichlet" if name in shares else texts.get(model.places.get(name, Place("")), "")
        yield name, distribution.base, text, distribution.note
