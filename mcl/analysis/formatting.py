"""Numbers as readers want them: few digits, but never so few that they mislead."""

import math
import re

_LARGE = {6: "million", 9: "billion", 12: "trillion"}


def decimals(size: float, spread: float = 0) -> int:
    """The places after the point that give three digits of `size`, and two of a narrow `spread`."""
    scale = min(abs(size), 10 * spread) if spread > 1e-12 * abs(size) else abs(size)
    return 2 - math.floor(math.log10(scale or spread or 100))


def typeset(text: str) -> str:
    """`-1e-05` becomes `−1e−5`."""
    text = text.replace("-", "−")
    return re.sub(r"e\+?(−?)0*", r"e\1", text) if "e" in text else text


def separator(value: float) -> str:
    """Return the separator of thousands. Four digits take none, since they may be a year."""
    return "," if abs(value) >= 9999.5 else ""


def number(value: float, spread: float = 0) -> str:
    """Three digits, or more if it takes more to tell apart values that are `spread` apart."""
    if not math.isfinite(value):
        return "undefined"
    if not value:
        return "0"
    places = decimals(value, spread)
    if 1e7 <= abs(value) < 1e15 and places <= -4:
        power = math.floor(math.log10(abs(value))) // 3 * 3
        text = f"{value / 10**power:.{max(0, places + power)}f} {_LARGE[power]}"
    elif 1e-4 <= abs(value) < 1e15:
        text = f"{value:{separator(value)}.{max(0, places)}f}"
    else:
        text = f"{value:.{max(0, places + math.floor(math.log10(abs(value))))}e}"
    return typeset(text)


def short(value: float, spread: float = 0) -> str:
    """Write a number as `number` does, without zeros at the end."""
    return re.sub(r"(\.\d*?)0+(?!\d)", lambda match: match[1].rstrip("."), number(value, spread))


def exact(value: float) -> str:
    """Write all the digits of a number that is round already, such as a threshold."""
    return typeset(f"{value:z{separator(value)}.13g}")


def with_unit(figure: str, unit: str) -> str:
    return figure + unit if unit in ("", "%") else f"{figure} {unit}"


def quantity(value: float, unit: str, spread: float = 0) -> str:
    return with_unit(number(value, spread), unit)


def chance(p: float) -> str:
    """A probability. Only 0 and 1 are shown as 0% and 100%."""
    if 0 < p < 0.001 or 0.999 < p < 1:
        return "under 0.1%" if p < 0.5 else "over 99.9%"
    return f"{p:.1%}" if 0 < p < 0.01 or 0.99 < p < 1 else f"{p:.0%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def elided(text: str, width: int) -> str:
    """A long text loses its middle."""
    return text if len(text) <= width else f"{text[: width // 2 - 1]}…{text[-width // 2 :]}"


def standing_alone(label: str) -> str:
    """A label may start with `the` for the sake of sentences. In a figure or a table, it does without."""
    return label.removeprefix("the ")


def listing(items: list[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
