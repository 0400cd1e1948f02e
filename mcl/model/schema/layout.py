"""How the names that scenarios and `--set` use map onto the study's keys, as the records themselves say."""

import typing

from mcl.model.registry import FEATURES
from mcl.study.records import Record, keys_of
from mcl.study.scenarios import KeyLayout

from . import shapes
from .file import StudyFile


def _mappings(kind: type[Record], silent: bool) -> tuple[str, ...]:
    """The keys that hold entries under the user's own names, and are (or are not) left out of those names."""
    fields = keys_of(kind)
    mappings = [key.word for key in shapes.keys(kind) if typing.get_origin(key.kinds[0]) is dict]
    return tuple(word for word in mappings if fields[word].metadata["silent"] == silent)


def _layout() -> KeyLayout:
    inner = [kind for kind in shapes.records() if kind is not StudyFile]
    return KeyLayout(
        sections=tuple(word for word in keys_of(StudyFile) if word != "scenarios"),
        unprefixed=_mappings(StudyFile, silent=True),
        prefixed=_mappings(StudyFile, silent=False),
        features=tuple(feature.section for feature in FEATURES),
        silent=tuple(dict.fromkeys(word for kind in inner for word in _mappings(kind, silent=True))),
        parts=tuple(feature.parts for feature in FEATURES if feature.parts),
    )


LAYOUT = _layout()
