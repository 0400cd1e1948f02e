"""Telling a typing slip from a different word. Offering `mean` for `median` would lead to a wrong number."""

import bisect
import difflib
import re
from collections.abc import Iterable

_NEIGHBOURS = 25  # compared on each side of a word, in a long list of names
_LONGEST = 100  # characters of a word that are compared

# Words with a meaning of their own. Whoever writes one has not mistyped another.
_REAL_WORDS = re.compile(
    r"mean|median|mode|g?sd|gmean|var|variance|min|max|low|high|lower|upper|shape|share|scale|rate|ratio|date"
    r"|lag|log|logit|ln|a?(sin|cos|tan)h?|sign|exp|expm|erf|[mx]?irr|x?npv|nper|pv|fv|cum(sum|prod|min|max)|sum"
    r"|(cap|op|dev|tot|rep)ex|[fv]om|lco[ehst]|(on|off)shore|(im|ex)ports?|(in|out)put|(in|de)flation"
    r"|north|south|east|west|heat|head|gas|tax|coal|cost|floor|flow|geometric|logistic|gumbel"
)


def most_alike(word: str, names: Iterable[str], count: int) -> list[str]:
    """Return up to `count` names that look like the word, best first."""
    by_lower_case = {name.lower(): name for name in names}
    word = word.lower()[:_LONGEST]
    is_long_list = len(by_lower_case) > 8 * _NEIGHBOURS
    candidates = _neighbours(word, by_lower_case) if is_long_list else by_lower_case
    return [by_lower_case[name] for name in difflib.get_close_matches(word, candidates, n=count)]


def _neighbours(word: str, names: Iterable[str]) -> set[str]:
    """Return the few names that begin or end most like the word. Comparing it with thousands would take seconds."""
    found = set()
    for direction in (1, -1):
        ordered = sorted(name[::direction] for name in names)
        position = bisect.bisect(ordered, word[::direction])
        nearby = ordered[max(0, position - _NEIGHBOURS) : position + _NEIGHBOURS]
        found |= {name[::direction] for name in nearby}
    return found


def is_slip(written: str, name: str) -> bool:
    """Say whether `written` is `name` with other capitals or separators, cut short, or with a letter or two astray."""
    ours, theirs = _words(written), _words(name)
    if "".join(ours) == "".join(theirs):
        return True
    if len(ours) == len(theirs):
        return all(map(_is_misspelt, ours, theirs))
    if ours == theirs[: len(ours)] or ours == theirs[-len(ours) :]:  # `learning` for `learning_rate`
        return True
    return _edits("".join(ours), "".join(theirs)) == 1 and not _REAL_WORDS.fullmatch("".join(ours))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.lower()[:_LONGEST])


def _is_misspelt(written: str, word: str) -> bool:
    if written.removesuffix("s") == word.removesuffix("s") or _undoubled(written) == word:
        return True
    if _REAL_WORDS.fullmatch(written) or re.findall(r"\d", written) != re.findall(r"\d", word):
        return False
    shared_start = max(size for size in range(len(written) + 1) if word.startswith(written[:size]))
    if shared_start >= max(4, 0.6 * max(len(written), len(word))):  # `triangle` for `triangular`
        return True
    allowed = 2 if shared_start and min(len(written), len(word)) >= 5 else 1
    return _edits(written, word) <= allowed


def _undoubled(word: str) -> str:
    return re.sub(r"(.)\1", r"\1", word, count=1)


def _edits(a: str, b: str) -> int:
    """Count the letters to add, drop, change or swap, to turn one word into the other."""
    rows = [list(range(len(b) + 1))]
    for i in range(1, len(a) + 1):
        row = [i]
        for j in range(1, len(b) + 1):
            options = [row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (a[i - 1] != b[j - 1])]
            if i > 1 and j > 1 and a[i - 1] == b[j - 2] and a[i - 2] == b[j - 1]:
                options.append(rows[-2][j - 2] + 1)
            row.append(min(options))
        rows.append(row)
    return rows[-1][-1]
