"""YAML text as a tree of entries that know their lines.

Scalars stay text until a key says what they are, so `no`, `012` and `2025-01` never change type. The
tree is built from the parser's events, which lets limits on nesting and aliases apply as it grows.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from mcl import limits
from mcl.errors import Place, Problems, refusal
from mcl.tables.decoding import guessed

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_ODD_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")  # as pasted from a page or a word processor
_NUMBER_WITH_COMMAS = re.compile(r"[-+$€£]?(?:[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|\d{1,3},\d+)(?:\s*[^\d\s,.][^,]*)?")
_THOUSANDS_IN_A_ROW = re.compile(r"(?:\d{3},)*[1-9]\d?,\d{3}(?:,[1-9]\d?,\d{3})+|\d{3}(?:,\d{3})*,[1-9],\d{3}")
_INDENTED_WITH_SPACES = re.compile(r"^ *\S.*$", re.M)
_BLANK_OR_CODE_FENCE = re.compile(r"^(?:[ \t]+|```\w* *)$", re.M)
_INVISIBLE = re.compile("[\u200b\ufeff\x1a]")


@dataclass(frozen=True)
class Replaced:
    """The entry that a scenario or `--set` replaced, where the new one builds on it."""

    entry: "Entry"
    name: str  # by which the new entry's formulas name it, such as `capex.old`
    suffix: str  # of that name, if it was replaced more than once


@dataclass(frozen=True)
class Entry:
    """A piece of a study: text, a list or a mapping, with where it was written."""

    content: "str | list[Entry] | dict[str, Entry]"  # an empty value is ""
    place: Place
    attached: bytes | str | None = None  # under a key `file`: its bytes, or why they could not be read
    lost_unit: bool = False  # from a table that gives a unit, where the study has not said whether to use it
    computed: float | None = None  # the number that a formula or quantity stands for, once it is known
    replaced: Replaced | None = None

    @property
    def mapping(self) -> "dict[str, Entry]":
        """The keys, or none if this is not a mapping."""
        return self.content if isinstance(self.content, dict) else {}


def decode(data: bytes, source: str, notices: list[str]) -> str:
    """Decode a file as UTF-8, UTF-16 or UTF-32, or failing those in a Windows code page, with a notice."""
    if data.startswith(b"PK\x03\x04"):
        raise refusal(Place(source), "this is a zip or Office file. A study is plain text in YAML.")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        place = Place(source, data.count(b"\n", 0, error.start) + 1)
        text, guess = guessed(data.removeprefix(codecs.BOM_UTF8))
        if encoding != "utf-8-sig" or "\ufffd" in text or "\0" in text:
            raise refusal(place, "this is not text in a known encoding. Save the file as UTF-8.") from None
        notices.append(f"{place}: not valid UTF-8, so read as {guess}. If names look wrong, save it as UTF-8.")
    return re.sub("\r\n?", "\n", text)


def _tidied(text: str) -> str:
    """Remove what copying and pasting adds, and YAML would stumble over. Lines keep their numbers."""
    text = _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text))
    text = _INDENTED_WITH_SPACES.sub(lambda line: line[0].replace("\t", " "), text)
    return _BLANK_OR_CODE_FENCE.sub("", text)


def parse(text: str, origin: Place, problems: Problems, numbered: bool = True) -> Entry:
    """Parse the one document in `text`. Repeated keys go to `problems`, and bad syntax raises.

    Unless it is `numbered`, as the text of --set is not, every entry is placed on the line of `origin`.
    """
    text = _tidied(text)
    builder = _Builder(YAML(typ="safe", pure=True).parse(text), origin, problems, numbered)
    try:
        return builder.document()
    except MarkedYAMLError as error:
        mark = error.problem_mark
        if error.context_mark and (mark is None or re.search("flow|quoted|simple key", error.context or "")):
            mark = error.context_mark
        line = mark.line + 1 if mark else 1
        raise refusal(builder.place(line, origin.keys), _syntax_message(error, text, line)) from None
    except (YAMLError, AssertionError, ValueError) as error:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        message = f"this is not YAML ({str(error).splitlines()[0]}). Save the study as plain text."
        raise refusal(builder.place(line, origin.keys), message) from None


def _syntax_message(error: MarkedYAMLError, text: str, line: int) -> str:
    written = "".join(text.split("\n")[line - 1 : line])
    if "\t" in written:
        return "YAML does not allow a tab in the indentation. Indent with spaces."
    if "cannot start any token" in (error.problem or ""):
        remedy = "Put text that starts with this character in quotes."
    elif "flow" in (error.context or ""):
        remedy = "Close every { and [, put commas between their entries, and quote text that holds , : { or [."
    else:
        remedy = "Line up the keys of one level, put a space after each colon, and quote text that holds a colon."
    return f"this is not valid YAML: {error.problem}. {remedy}"


def _split_number(runs: list[list[str]]) -> str:
    """Find a number such as `1,400` that a list reads as two items. `[100,200,300]` is three numbers, as meant."""
    for run in runs:
        text = ",".join(run)
        has_leading_zero = any(re.match("0[0-9]", item) for item in run[1:])
        if _NUMBER_WITH_COMMAS.fullmatch(text) and (len(runs) > 1 or has_leading_zero):
            return text
        if _THOUSANDS_IN_A_ROW.fullmatch(text) or re.fullmatch(r"[1-9],\d{3}(?:\.\d+)?", text):  # not `50,100`
            return text
    return ""


class _Builder:
    """Builds entries from the YAML parser's events."""

    def __init__(self, stream: Iterator[Any], origin: Place, problems: Problems, numbered: bool) -> None:
        self.stream = stream
        self.origin = origin
        self.problems = problems
        self.numbered = numbered
        self.anchors: dict[str, Entry] = {}
        self.entries = self.characters = 0

    def place(self, line: int, keys: tuple[str, ...]) -> Place:
        return Place(self.origin.source, line if self.numbered else self.origin.line, keys)

    def document(self) -> Entry:
        root = Entry("", self.place(1, self.origin.keys))
        for event in self.stream:
            if isinstance(event, events.NodeEvent):
                entry = self.entry(event, self.place(event.start_mark.line + 1, self.origin.keys))
                if root.content and entry.content:
                    raise refusal(entry.place, "a second YAML document starts here. Keep one study to a file.")
                root = entry if entry.content else root
        return root

    def count(self, place: Place, content: object) -> None:
        """Count one more entry, and refuse it if the study is then too large."""
        self.entries += 1
        self.characters += len(content) if isinstance(content, str) else 0
        shown = replace(place, keys=place.keys[:4])
        if len(place.keys) > limits.NESTING:
            raise refusal(shown, f"nested more than {limits.NESTING} levels deep. Flatten the study.")
        if self.entries > limits.ENTRIES or self.characters > 2 * limits.FILE_BYTES:
            raise refusal(
                shown,
                f"with its aliases expanded, the file passes the limit of {limits.ENTRIES:,} entries or "
                f"{2 * limits.FILE_BYTES:,} characters. Repeat less, or split the study.",
            )

    def entry(self, event: Any, place: Place) -> Entry:
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                alias = event.anchor
                is_factor = re.fullmatch(r"[\d.]+", alias)
                remedy = f"To scale a value, name it: capex * {alias}." if is_factor else "Add one, or quote it."
                raise refusal(place, f"the alias *{alias} needs a complete &{alias} above it. {remedy}")
            return self.copied(self.anchors[event.anchor], place)
        self.count(place, getattr(event, "value", None))
        if event.tag is not None and not str(event.tag).endswith((":str", ":int", ":float", ":map", ":seq")):
            raise refusal(place, f"the tag {event.tag} means nothing in a study. Remove it, or quote the text.")
        if isinstance(event, events.ScalarEvent):
            empty = not event.style and event.value in ("~", "null", "Null", "NULL")
            entry = Entry("" if empty else event.value.strip(), place)
        elif isinstance(event, events.SequenceStartEvent):
            entry = Entry(self.sequence(place), place)
        else:
            entry = Entry(self.mapping(place), place)
        if event.anchor:
            self.anchors[event.anchor] = entry
        return entry

    def sequence(self, place: Place) -> list[Entry]:
        items: list[Entry] = []
        runs: list[list[str]] = []  # of unquoted items with a comma and no space between them
        comma = -1  # its position after the last item
        while not isinstance(event := next(self.stream), events.SequenceEndEvent):
            item_place = self.place(event.start_mark.line + 1, (*place.keys, str(len(items) + 1)))
            items.append(self.entry(event, item_place))
            if not runs or event.start_mark.index != comma + 1:
                runs.append([])
            is_unquoted = isinstance(event, events.ScalarEvent) and not event.style
            runs[-1].append(event.value if is_unquoted else "")
            comma = event.end_mark.index
        if number := _split_number(runs):
            self.problems.warn(
                place,
                f"the commas in `{number[:60]}` separate items of the list, which has {len(items)}. "
                "Write numbers with a decimal point and no commas, and put a space after each comma between items.",
            )
        return items

    def mapping(self, place: Place) -> dict[str, Entry]:
        written: dict[str, Entry] = {}
        merged: dict[str, Entry] = {}
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            line = event.start_mark.line + 1
            if not isinstance(event, events.ScalarEvent):
                raise refusal(self.place(line, place.keys), "a key must be a name or a year, not a list or mapping.")
            key = event.value.strip()
            child = self.entry(next(self.stream), self.place(line, (*place.keys, key)))
            if key == "<<":
                self.merge(child, merged, place)
            elif key in written:
                first = f" (first on line {written[key].place.line})" if self.numbered else ""
                self.problems.add(child.place, f"`{key}` is repeated{first}. Remove or rename one.")
            else:
                written[key] = child
        return merged | written

    def merge(self, sources: Entry, merged: dict[str, Entry], place: Place) -> None:
        """Add the keys that `<<` brings in. Of several mappings, the first wins."""
        for source in sources.content if isinstance(sources.content, list) else [sources]:
            if not isinstance(source.content, dict):
                raise refusal(sources.place, "<< merges mappings only. Write <<: *anchor.")
            for key, entry in self.copied_keys(source.content, place).items():
                merged.setdefault(key, entry)

    def copied_keys(self, content: dict[str, Entry], place: Place) -> dict[str, Entry]:
        return {key: self.copied(x, self.place(x.place.line, (*place.keys, key))) for key, x in content.items()}

    def copied(self, entry: Entry, place: Place) -> Entry:
        """Copy an anchored entry to where its alias stands. Each copy keeps the line of the original."""
        self.count(place, entry.content)
        if isinstance(entry.content, dict):
            return Entry(self.copied_keys(entry.content, place), place)
        if isinstance(entry.content, list):
            places = [self.place(x.place.line, (*place.keys, x.place.keys[-1])) for x in entry.content]
            return Entry(list(map(self.copied, entry.content, places)), place)
        return Entry(entry.content, place)
