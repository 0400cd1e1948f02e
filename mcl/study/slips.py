"""Warnings for what can be read, but was hardly meant as it is written. The documented reading is kept."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Mapping

from mcl.errors import Place, Problem

from . import formulas
from .document import Entry

_PLUS_MINUS = re.compile(r"[\w%)]\s*(?:\+(?:\s*[-−–]\s|[-−–])|[-−–]\+)")
_PER_CALENDAR_YEAR = re.compile(r"%\s*/\s*year\b(?!\.)")
_SAYS_THE_SIZE = re.compile(r"\d+|p[\d.]+|min|max|mode|mean|median|values?|scale|of|steps|start|level|formula")
_LEADING_NUMBER = re.compile(r"[-+$€£]?\s*(\d+(?:_\d+)*(?:\.\d+)?(?:[eE][-+]?\d+)?)")
_LARGEST_FRACTION = 1.5


def _warning(place: Place, message: str) -> str:
    return str(Problem(place, message))


def _numbers(entries: Iterable[Entry]) -> list[tuple[Entry, float]]:
    read = ((entry, formulas.number(entry.content)) for entry in entries if isinstance(entry.content, str))
    return [(entry, number) for entry, number in read if number is not None]


def _is_sd(entry: Entry) -> bool:
    return entry.place.keys[-1:] == ("sd",)


def _is_spread(entry: Entry) -> bool:
    return entry.place.keys[-1:] in (("sd",), ("scale",))


def is_amount(number: float) -> bool:
    """Say whether a number is too large to be a share, a rate or a factor."""
    return abs(number) > _LARGEST_FRACTION


def sd_is_not_relative(sd: str, centre: str) -> str:
    reading = f"{sd} is the number {formulas.number(sd):g}, and not a part of {centre}."
    return f"{reading} For that, write `relative_sd: {sd}`."


def missing_percent_signs(entries: Iterable[Entry]) -> Iterator[str]:
    """Warn of numbers such as the 2 of `mean: 8%, sd: 2`: plain, and far above the percentages beside them."""
    numbers = _numbers(entries)
    percentages = [abs(number) for entry, number in numbers if "%" in entry.content and not _is_spread(entry)]
    largest = max(percentages, default=0)
    for entry, number in numbers:
        is_far_above = 0 < 10 * largest < abs(number) < 100
        if "%" not in entry.content and is_far_above and (abs(number) > 1 or _is_sd(entry)):
            message = f"{number:g} means {number:.0%}, but it stands beside percentages. Did you mean {number:g}%?"
            yield _warning(entry.place, message)


def percentages_of_the_centre(keys: Mapping[str, Entry]) -> Iterator[str]:
    """Warn of `mean: 1500, sd: 10%`, where the sd is 0.1 and not 150."""
    central = _numbers(keys[key] for key in ("mean", "mode", "median", "p50", "loc") if key in keys)
    if not central or "%" in central[0][0].content:
        return
    centre = abs(central[0][1])
    for entry, number in _numbers(keys.values()):
        if "%" not in entry.content or not number:
            continue
        if _is_sd(entry) and (is_amount(centre) or 0 < centre <= number):
            yield _warning(entry.place, sd_is_not_relative(str(entry.content), str(central[0][0].content)))
        elif centre >= 100 or (_is_spread(entry) and is_amount(centre)):
            # Below 100, the per cent sign is more likely missing from the centre
            reading = f"{entry.content} is the number {number:g}, and not a part of {central[0][0].content}."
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
    if _PER_CALENDAR_YEAR.search(text) and not formulas.yearly_rate(tree):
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
    could_be_one_number = len(call.arguments) > 2 or re.search(r"\d,\d{3}\b", own_arguments)
    is_suspect = ", " in own_arguments or (call.function in ("min", "max") and could_be_one_number)
    for run in re.findall(r"(?<![\w.])[0-9]+(?:,[0-9]+)+", own_arguments):
        if is_suspect or any(re.match("0[0-9]", digits) for _, digits in itertools.pairwise(run.split(","))):
            return str(run)
    return ""


def _texts(entry: Entry) -> Iterator[str]:
    """Yield the numbers and formulas of a value that say how large it is."""
    if isinstance(entry.content, str):
        yield entry.content
    elif isinstance(entry.content, list):
        yield from itertools.chain.from_iterable(map(_texts, entry.content))
    for key, child in entry.mapping.items():
        if _SAYS_THE_SIZE.fullmatch(key):
            yield from _texts(child)


def _looks_like_an_amount(entry: Entry, written_as: Callable[[str], Entry], depth: int = 2) -> bool:
    """Guess from its text, and from that of the names in it, whether a value is more than a share, rate or factor."""
    if entry.replaced:
        return _looks_like_an_amount(entry.replaced.entry, written_as, depth)
    for text in itertools.islice(_texts(entry), 20):
        if "%" not in text and (number := _LEADING_NUMBER.match(text)) and is_amount(float(number[1])):
            return True
        names = re.findall(r"(?<![\w.])[^\W\d][\w.]*", text)[:1] if depth else []
        if any(_looks_like_an_amount(written_as(name), written_as, depth - 1) for name in names):
            return True
    return False


def meant_as_relative(name: str, new: Entry, old: Entry, written_as: Callable[[str], Entry]) -> Iterator[str]:
    """Warn of a scenario's `capex: -20%` or `capex: +100`, which replace the value and do not change it by so much.

    `written_as` finds the entry of a name.
    """
    text = new.content if isinstance(new.content, str) else ""
    number = formulas.number(text)
    if not number:
        return
    is_signed = text.startswith("+") or number < 0
    is_share_of_capex = name.endswith(".om") and not is_signed  # a plant's O&M may be either an amount or that
    replaces_amount = not is_share_of_capex and _looks_like_an_amount(old, written_as)
    if "%" in text and replaces_amount:
        remedy = f"To scale it, write `{name} * {1 + number if is_signed else number:g}`."
    elif text.startswith("+"):
        remedy = f"To add to it, write `{name} + {text[1:]}`."
    else:
        return
    yield _warning(new.place, f"{text} is the number {number:g}, and takes the place of `{name}`. {remedy}")
