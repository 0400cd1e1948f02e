"""Readers of the keys that hold a constant or a name."""

from dataclasses import dataclass

from mcl.errors import Place, Problems, refusal, suggestion

from . import scalars
from .document import Entry
from .records import Reader, plain


@dataclass(frozen=True)
class NameReference:
    """The name of something defined elsewhere in the file."""

    text: str
    place: Place


text = plain(scalars.text)
whole = plain(scalars.whole)
year = plain(scalars.year)
number = plain(scalars.number)
flag = plain(scalars.flag)
point = plain(scalars.point)
reference = plain(lambda entry: NameReference(scalars.text(entry), entry.place))


@dataclass(frozen=True)
class OneOf:
    """Reads one of a few words. It is a class so that the schema can list them."""

    words: tuple[str, ...]

    def __call__(self, entry: Entry, name: str, problems: Problems) -> str:
        if (word := scalars.text(entry).lower()) not in self.words:
            raise refusal(entry.place, f"{scalars.shown(entry)} is not a choice. {suggestion(word, self.words)}")
        return word


def choice(*words: str) -> Reader[str]:
    return OneOf(words)
