"""The labels of rows: one label given for a group, and one label spelled in several ways."""

import itertools
import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from .columns import folded, texts
from .unit_text import name_and_unit

_DITTO_MARKS = ('"', "''", "〃", "ditto", "do.")
_SHORTEST_WITH_SLIP = 5
_MOST_COMPARED = 2000


def plain(label: str) -> str:
    """Return a label without what cannot change its meaning: case, spacing, accents and footnote marks."""
    text = re.sub("[\u0300-\u036f\u00ad\u200b]", "", unicodedata.normalize("NFKD", label.rstrip("*†‡ ") or label))
    text = re.sub(r"(?<=[^\W\d])[-‐–_](?=[^\W\d])|(?<=[^\W\d])\.$", " ", text.casefold())
    text = re.sub(r"^(-?\d+)[.,]0+$", r"\1", text)
    return re.sub(r"(?<!\d)\s+|\s+(?!\d)", "", text)


def near_matches(wanted: str, labels: Iterable[str]) -> list[str]:
    """Return the labels that differ from the wanted one only by their spelling, a slip, or a remark in brackets."""
    target = plain(wanted)
    found = []
    for label in filter(None, itertools.islice(labels, _MOST_COMPARED)):
        other = plain(label)
        has_remark = re.sub(r"[(\[].*[)\]]$|\W+$", "", other) == target
        if other == target or has_remark or _is_one_letter_off(other, target):
            found.append(label)
    return found


def _shared_start(first: str, second: str) -> int:
    return sum(1 for _ in itertools.takewhile(bool, map(str.__eq__, first, second)))


def _is_one_letter_off(first: str, second: str) -> bool:
    """Whether one letter is added, changed or swapped with the next. In a short label that makes another word."""
    start = _shared_start(first, second)
    end = _shared_start(first[start:][::-1], second[start:][::-1])
    own, other = first[start : len(first) - end], second[start : len(second) - end]
    is_slip = max(len(own), len(other)) == 1 or (len(own) == 2 and own == other[::-1])
    return is_slip and max(len(first), len(second)) >= _SHORTEST_WITH_SLIP and (own + other).isalpha()


def matches(wanted: str, labels: list[str]) -> list[str]:
    """Return the labels that best match a text: exactly, or but for their spelling, or but for a unit."""
    if wanted in labels:
        return [wanted]
    forms = (plain, plain(wanted)), (_plain_name, plain(wanted)), (_folded_name, folded(wanted))
    for form, target in (*forms, (_before_unit, plain(wanted))):
        if found := [label for label in labels if label and form(label) == target]:
            return found
    return []


def _plain_name(label: str) -> str:
    return plain(name_and_unit(label)[0])


def _before_unit(label: str) -> str:
    unit = name_and_unit(label)[1]
    return plain(label.partition(unit)[0].rstrip(" ([") if unit else label)


def _folded_name(label: str) -> str:
    """Punctuation is ignored only in a label that has no digits, since `1.5C` is not `15C`."""
    name = name_and_unit(label)[0]
    return label if re.search(r"\d", name) else folded(name)


def in_one_spelling(cells: np.ndarray, keys: Sequence[np.ndarray]) -> np.ndarray:
    """Spell each label as it first appears. `CO` and `Co` stay apart if rows with the same `keys` have both."""
    spellings: dict[str, list[str]] = {}
    for label in dict.fromkeys(cells.tolist()):
        spellings.setdefault(plain(label), []).append(label)
    if all(len(group) == 1 for group in spellings.values()):
        return cells
    first = {label: group[0] for group in spellings.values() for label in group}
    if keys:
        seen: dict[tuple[str, int], str] = {}
        for label, key in zip(cells.tolist(), codes(*keys).tolist(), strict=True):
            if seen.setdefault((first[label], key), label) != label:
                first |= {spelling: spelling for spelling in spellings[plain(label)]}
    return texts([first[label] for label in cells])


def is_blank(cells: np.ndarray) -> np.ndarray:
    return np.isin(cells, texts(["", *_DITTO_MARKS]))


def filled_down(values: np.ndarray, is_gap: np.ndarray | None = None) -> np.ndarray:
    """Give each gap the value above it. By default the gaps are the blank cells."""
    is_gap = is_blank(values) if is_gap is None else is_gap
    return values[np.maximum.accumulate(np.where(is_gap, 0, np.arange(len(values))))]


def group_labels(cells: np.ndarray, outer: Sequence[np.ndarray], lines: np.ndarray | None = None) -> np.ndarray:
    """Fill the blanks of a column if it gives each label once for a group of rows.

    A group ends where an `outer` label, to its left, changes. So a country's code does not pass to the region below it
    that has none. Given its `lines`, a column that has a label on two lines running means its blanks as blanks.
    """
    blank = is_blank(cells)
    if not blank.any():
        return cells
    continues = np.ones(len(cells), bool)
    for labels in map(filled_down, outer):
        continues[1:] &= labels[1:] == labels[:-1]
    repeats = (cells[1:] == cells[:-1]) & ~blank[1:] & continues[1:]
    means_blanks = lines is not None and (repeats & (lines[1:] != lines[:-1])).any()
    return filled_down(cells, blank & (cells != "" if means_blanks else continues))


def codes(*columns: np.ndarray) -> np.ndarray:
    """Number the distinct combinations of labels, in order of appearance."""
    seen: dict[tuple[str, ...], int] = {}
    keys = zip(*(column.tolist() for column in columns), strict=True)
    return np.array([seen.setdefault(key, len(seen)) for key in keys], dtype=int)
