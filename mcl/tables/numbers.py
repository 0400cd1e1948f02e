"""Numbers as people write them, and the evidence for a decimal point or a decimal comma."""

import math
import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .grid import shown

MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "n.a", "n.d.", "k.a.", "nan", "nat", "null", "none", "<na>", "#n/a", "#nv"]
) | {"-", "--", "–", "—", "−", ".", "..", "...", "…", ":", "?"}
CURRENCY = r"(?:US|AU|CA|NZ|HK|[ACR])?\$|[€£¥₹₩₽₺]|EUR|USD|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|SEK|NOK|DKK|PLN|kr\.?|zł"

# Not Unicode's own normal form, which would turn 10² into 102.
_PLAIN = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys(map(ord, "−–‐‑‒"), ord("-"))
    | dict.fromkeys(map(ord, "\u00a0\u202f\u2009\u2007"), ord(" "))
    | dict.fromkeys(map(ord, "’ʼ"), ord("'"))
)
_BEFORE = rf"(?:(?:[-+(]|{CURRENCY}) {{0,20}}){{0,3}}"
_AFTER = rf"(?: {{0,20}}(?:[-)%]|{CURRENCY})){{0,3}}"
_EXPONENT = r"(?:[eE][-+]?\d{1,4})?"
_LAKHS = r"[1-9]\d?(?:,\d\d)+,\d{3}"  # 1,20,000, as in India
_OTHER = {".": ",", ",": "."}
_FLAGS = re.ASCII | re.MULTILINE


def _whole(mark: str) -> str:
    grouped = "|".join(rf"(?:[{separator}]\d{{3}})+" for separator in _OTHER[mark] + " '")
    lakhs = f"|{_LAKHS}" if mark == "." else ""
    return rf"(?:\d+|[1-9]\d{{0,2}}(?:{grouped}){lakhs})"


_NUMBER = {
    mark: re.compile(rf"({_BEFORE})({_whole(mark)}(?:[{mark}]\d*)?|[{mark}]\d+)({_EXPONENT})({_AFTER})", _FLAGS)
    for mark in _OTHER
}
_EITHER = {mark: rf"[1-9]\d{{0,2}}[{mark}]\d{{3}}{_AFTER}$" for mark in _OTHER}
_AMBIGUOUS = {mark: re.compile(rf"^{_BEFORE}{_EITHER[mark]}", _FLAGS) for mark in _OTHER}
_FRACTION = {
    mark: re.compile(rf"^{_BEFORE}(?!{_EITHER[mark]}){_whole(mark)}?[{mark}]\d+{_EXPONENT}{_AFTER}$", _FLAGS)
    for mark in _OTHER
}
_TELLING_MARK = {  # any but that of a plain `1.234`. It is far quicker to look for than a whole fraction
    mark: re.compile(rf"[{mark}](?!(?:(?<=^[1-9].)|(?<=^[1-9]\d.)|(?<=^[1-9]\d\d.))\d{{3}}$)", _FLAGS)
    for mark in _OTHER
}
_MILLIONS = {
    mark: re.compile(rf"^{_BEFORE}[1-9]\d{{0,2}}(?:[{other}]\d{{2,3}})+[{other}]\d{{3}}{_AFTER}$", _FLAGS)
    for mark, other in _OTHER.items()
}
_CURRENCY = re.compile(CURRENCY)
_SIGNS = {("", ""): 1.0, ("+", ""): 1.0, ("-", ""): -1.0, ("", "-"): -1.0, ("(", ")"): -1.0}
_CODES = {"€": "EUR", "£": "GBP", "$": "USD", "US$": "USD"}


class BadCell(Exception):
    """A cell that cannot be read. The table adds where it is."""

    def __init__(self, row: int, message: str) -> None:
        self.row, self.message = row, message


def _plain(text: str) -> str:
    return text if text.isascii() else text.translate(_PLAIN)


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(_plain(cell)) for pattern in _NUMBER.values())


class Writing:
    """The cells of one column, one to a line, so that a pattern can search them all at once."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells
        text = "\n".join(cells)
        if text.count("\n") >= len(cells):
            text = "\n".join(cell.replace("\n", "¶") for cell in cells)
        self.text = _plain(text)

    def _first(self, pattern: re.Pattern[str]) -> int | None:
        found = pattern.search(self.text)
        return self.text.count("\n", 0, found.start()) if found else None

    def ambiguous(self, mark: str) -> int | None:
        """The first row like 1.234, whose mark could as well separate thousands."""
        return self._first(_AMBIGUOUS[mark]) if mark in self.text else None

    @cached_property
    def proofs(self) -> dict[str, int]:
        """For each decimal mark, a row that can be read with that mark alone."""
        found = {}
        for mark, other in _OTHER.items():
            row = self._first(_FRACTION[mark]) if _TELLING_MARK[mark].search(self.text) else None
            if row is None and other in self.text and re.search(rf"{re.escape(other)}\d{{2,3}}[{other}]", self.text):
                row = self._first(_MILLIONS[mark])
            if row is not None:
                found[mark] = row
        return found

    def has_thousands_commas(self, delimiter: str) -> bool:
        """Whether the commas in the likes of `4,120` can hardly be decimal marks.

        Those who write `$` or `£` before a number use a decimal point. In a file that is separated by commas, so do
        those who write any currency there, and a plain `950` shows that the numbers are in their thousands.
        """
        if self.ambiguous(".") is not None:
            return False
        signs = CURRENCY if delimiter == "," else r"(?:US)?\$|£|USD|GBP"
        has_leading_sign = re.search(rf"^[-(]?(?:{signs}) ?\d", self.text, re.M)
        has_hundreds = delimiter == "," and re.search(rf"^[1-9]\d\d{_AFTER}$", self.text, re.M)
        has_dollars = delimiter == "," and re.search(r"\$|USD", self.text)
        return bool(has_leading_sign or has_hundreds or has_dollars)

    def values(self, mark: str, in_percent: bool) -> np.ndarray:
        """The numbers. 18% is 0.18, unless the column's own unit is per cent."""
        if not re.search(rf"[^-+0-9eE\n{mark}]", self.text):
            try:
                values = np.array([cell or "nan" for cell in self.text.replace(",", ".").split("\n")], dtype=float)
            except ValueError:
                values = self._one_by_one(mark, in_percent)
        else:
            values = self._one_by_one(mark, in_percent)
        if np.isinf(values).any():
            row = int(np.isinf(values).argmax())
            raise BadCell(row, f"{shown(self.cells[row])} is too large for a number. Correct it.")
        return values[: len(self.cells)]

    def _one_by_one(self, mark: str, in_percent: bool) -> np.ndarray:
        values = []
        match = _NUMBER[mark].fullmatch
        other = _OTHER[mark]
        meanings: dict[tuple[str, str], tuple[float, bool]] = {}
        currencies: set[str] = set()
        for row, cell in enumerate(self.text.split("\n")):
            if not (found := match(cell)):
                if not is_missing(_CURRENCY.sub("", cell).strip() or cell):
                    raise BadCell(row, _complaint(self.cells[row], mark))
                if not is_missing(cell):
                    raise BadCell(row, f"{shown(cell)} could be zero or missing. Write 0, or leave it empty.")
                values.append(math.nan)
                continue
            before, digits, exponent, after = found.groups()
            if (before, after) not in meanings:
                signs = _CURRENCY.sub("", before).replace(" ", ""), re.sub(f"{CURRENCY}| ", "", after)
                sign = _SIGNS.get((signs[0], signs[1].replace("%", "", 1)))
                if sign is None:
                    raise BadCell(row, _complaint(self.cells[row], mark))
                currencies.update(_CODES.get(name, name) for name in _CURRENCY.findall(f"{before} {after}"))
                if len(currencies) > 1:
                    mixed = " and ".join(sorted(currencies))
                    raise BadCell(row, f"with {shown(cell)} the column mixes {mixed}. Convert to one currency.")
                meanings[before, after] = sign, "%" in after and not in_percent
            sign, percent = meanings[before, after]
            if percent:  # dividing by 100 would round twice
                exponent = f"e{int(exponent[1:] or 0) - 2}"
            digits = digits.replace(other, "").replace(" ", "").replace("'", "").replace(",", ".")
            values.append(sign * float(digits + exponent))
        return np.array(values)


def _complaint(cell: str, mark: str) -> str:
    if cell.startswith("="):
        return f"the formula {shown(cell)} has no saved value. Open the file in a spreadsheet and save it again."
    if cell.startswith("#"):
        return f"{shown(cell)} is a spreadsheet's error. Mend its formula, or leave the cell empty."
    if _NUMBER[_OTHER[mark]].fullmatch(cell) and not _NUMBER[mark].fullmatch(cell):
        return f"{shown(cell)} is not a number when the decimal mark is `{mark}`. Use one mark throughout."
    return f"{shown(cell)} is not a number. Write the number alone, with any unit in the header, or leave it empty."
