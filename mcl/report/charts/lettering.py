"""Measuring and wrapping text without a font. Widths are in ems: multiples of the font's size."""

import functools
import re
import unicodedata

# Helvetica's widths, rounded up. Arial and Liberation Sans have the same.
_WIDTHS = {
    character: width
    for characters, width in [
        ("ijl'|", 0.24),
        (" ftI.,:;/!\\[]", 0.29),
        ("r()-", 0.34),
        ("cksvxyzJ", 0.51),
        ("abdeghnopquL0123456789_$€£–", 0.57),
        ("+−±=<>≈FTZ", 0.62),
        ("ABEKPSVXY&", 0.68),
        ("wCDHNRU", 0.73),
        ("mM", 0.84),
        ("%", 0.9),
        ("W@…—", 1.02),
    ]
    for character in characters
}
_PIECES = re.compile(r"[^\s._]*(?:[._](?=\d)[^\s._]*)*[._]*\s*")  # a line may end after a space, dot or underscore


def _character_width(character: str) -> float:
    return _WIDTHS.get(character) or (1.05 if unicodedata.east_asian_width(character) in "WF" else 0.78)


@functools.lru_cache(maxsize=4096)
def width(text: str) -> float:
    return sum(map(_character_width, text))


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(x if x.isprintable() else " " for x in text)


def _start(text: str, room: float) -> str:
    """Return as much of the start of a text as fits, and at least one character."""
    used = 0.0
    for count, character in enumerate(text):
        used += _character_width(character)
        if used > room:
            return text[: max(count, 1)]
    return text


@functools.lru_cache(maxsize=4096)
def wrapped(text: str, room: float, most_lines: int = 2) -> tuple[str, ...]:
    """Break a text into lines of `room` ems. One that is too long loses its middle, since names differ at the end."""
    text = printable(text)
    if width(text) <= room:
        return (text,) if text else ()
    lines = [""]
    for piece in _PIECES.findall(text):
        if lines[-1] and width((lines[-1] + piece).rstrip()) > room:
            lines.append("")
        lines[-1] += piece
        while width(lines[-1].rstrip()) > room and len(lines[-1]) > 1:
            start = _start(lines[-1], room)
            lines[-1:] = start, lines[-1][len(start) :]
    lines = [line.strip() for line in lines if line.strip()]
    if len(lines) <= most_lines:
        return tuple(lines)
    if most_lines == 1:
        return (_start(text, room / 2 - 0.6) + "…" + _start(text[::-1], room / 2 - 0.6)[::-1],)
    return (*lines[: most_lines - 1], "…" + _start(text[::-1], room - 1.1)[::-1].lstrip())
