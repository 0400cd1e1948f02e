"""Warnings for what can be read, but was hardly meant as it is written. The documented reading is kept."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping

from mcl.errors import Place, Problem

from . import formulas
from .document import Entry

_PLUS_MINUS = re.compile(r"[\w%)]\s*(?:\+(?:\s*[-−–]\s|[-−–])|[-−–]\+)")
_PER_CALENDAR_YEAR = re.compile(r"%\s*/\s*year\b(?!\.)")
_LARGEST_FRACTION = 1.5  # a plain number past this is an amount, and no share or factor


def _warning(place: Place, message: str) -> str:
    return str(Problem(place, message))


def _numbers(entries: Iterable[Entry]) -> list[tuple[Entry, float]]:
    read = ((entry, formulas.number(entry.content)) for entry in entries if isinstance(entry.content, str))
    return [(entry, number) for entry, number in read if number is not None]


def _is_sd(entry: Entry) -> bool:
    return entry.place.keys[-1:] == ("sd",)


def missing_percent_signs(entries: Iterable[Entry]) -> Iterator[str]:
    """Warn of numbers such as the 2 of `mean: 8%, sd: 2`: plain, and far above the percentages beside them."""
    numbers = _numbers(entries)
    largest = max((abs(number) for entry, number in numbers if "%" in entry.content and not _is_sd(entry)), default=0)
    for entry, number in numbers:
        is_far_above = 0 < 10 * largest < abs(number) < 100
        if "%" not in entry.content and is_far_above and (abs(number) > 1 or _is_sd(entry)):
            message = f"{number:g} means {number:.0%}, but it stands beside percentages. Did you mean {number:g}%?"
            yield _warning(entry.place, message)


def percentages_of_the_centre(keys: Mapping[str, Entry]) -> Iterator[str]:
    """Warn of `mean: 1500, sd: 10%`, where the sd is 0.1 and not 150."""
    central = _numbers(keys[key] for key in ("mean", "mode", "median", "p50") if key in keys)
    if not central or "%" in central[0][0].content:
        return
    centre = abs(central[0][1])
    for entry, number in _numbers(keys.values()):
        if "%" not in entry.content or not number:
            continue
        reading = f"{entry.content} is the number {number:g}, and not a part of {central[0][0].content}."
        if _is_sd(entry) and (centre > _LARGEST_FRACTION or 0 < centre <= number):
            yield _warning(entry.place, f"{reading} For that, write `relative_sd: {entry.content}`.")
        elif centre >= 100:  # below this, the per cent sign is more likely missing from the centre
            yield _warning(entry.place, f"{reading} Write the amount itself.")


def percentages_among_amounts(points: Iterable[Entry]) -> Iterator[str]:
    """Warn of the path `{2025: 1000, 2050: -20%}`, which ends at -0.2."""
    numbers = _numbers(points)
    amounts = [entry.content for entry, number in numbers if "%" not in entry.content and abs(number) >= 100]
    for entry, number in numbers:
        if amounts and number and "%" in entry.content:
            message = f"{entry.content} is the number {number:g}, and not a change to {amounts[0]}. Write the amount."
            yield _warning(entry.place, message)


def in_formula(text: str, tree: formulas.Tree, place: Place) -> Iterator[str]:
    if _PLUS_MINUS.search(text):
        yield _warning(place, f"`+-` only subtracts. {formulas.SPREAD_HINT}")
    if _PER_CALENDAR_YEAR.search(text) and not formulas.yearly_divisor(tree):
        yield _warning(place, "this divides by the calendar year. For a yearly rate in a formula, leave out `/year`.")
    for call in formulas.walk(tree):
        if isinstance(call, formulas.Call) and (number := _split_number(call)):
            message = f"the comma in `{number}` separates two arguments of `{call.function}`. "
            yield _warning(place, message + "Write numbers with no commas, or put a space after the comma.")


def _split_number(call: formulas.Call) -> str:
    """Find a number such as `1,300` that a call reads as two arguments."""
    if not call.text.startswith(call.function):  # a power or a sign
        return ""
    own_arguments = call.text[call.text.index("(") + 1 : -1]
    while (flatter := re.sub(r"\([^()]*\)", "x", own_arguments)) != own_arguments:
        own_arguments = flatter
    # Two constants side by side in min or max are pointless, however the other commas are spaced.
    is_suspect = ", " in own_arguments or (call.function in ("min", "max") and len(call.arguments) > 2)
    for run in re.findall(r"(?<![\w.])[0-9]+(?:,[0-9]+)+", own_arguments):
        if is_suspect or any(re.match("0[0-9]", digits) for _, digits in itertools.pairwise(run.split(","))):
            return str(run)
    return ""
