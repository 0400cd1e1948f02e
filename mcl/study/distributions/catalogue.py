"""The catalogue of published learning rates, and an entry of it as a distribution."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import NormalDist

from mcl import studies
from mcl.errors import nearest
from mcl.study import formulas, scalars

from .families import Continuous, Distribution
from .keys import Keys, constant

_PAPERS = {
    "reflex": "Louwen, Junginger et al. 2018 (REFLEX D3.2)",
    "rubin": "Rubin et al. 2021",
    "storeandgo": "Böhm et al. 2018 (STORE&GO D7.5)",
}
_CONCENTRATION = 6  # alpha + beta of a PERT distribution
_SPELLINGS = {
    r"electroly\w*": "electroly",
    r"photovoltaics?": "pv",
    r"batteries": "battery",
    r"sulf": "sulph",
    r"iz": "is",
    r"\bh2\b": "hydrogen",
}


@dataclass(frozen=True)
class Rate:
    """One published learning rate. Its numbers are fractions, or None where none was published."""

    name: str
    technology: str
    rate: float | None
    error: float | None  # the published ±
    error_is: str
    low: float | None
    high: float | None
    basis: str  # history, review, projection or estimate
    experience: str  # the unit of what doubles
    source: str
    remark: str
    caution: str

    @property
    def sd(self) -> float | None:
        if self.error and self.error_is == "95% interval":
            return self.error / NormalDist().inv_cdf(0.975)
        return self.error

    @property
    def spread(self) -> str:
        if self.error is not None:
            level = " (95%)" if self.error_is == "95% interval" else ""
            return f"± {percent(self.error)}{level}"
        if self.high is None:
            return "none published"
        return f"{'below 0' if self.low is None else percent(self.low)} to {percent(self.high)}"


def percent(fraction: float) -> str:
    return f"{100 * fraction:.6g}%"


@cache
def entries() -> dict[str, Rate]:
    with (Path(studies.__file__).parent / "data" / "learning_rates.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: _entry(row) for row in csv.DictReader(file)}


def _entry(row: dict[str, str]) -> Rate:
    rate, error, low, high = (formulas.number(row[key]) for key in ("rate", "error", "low", "high"))
    after = f", after {row['after']}" if row["after"] else ""
    source = f"{_PAPERS[row['name'].partition('.')[0]]}, {row['table']}{after}"
    texts = {key: row[key] for key in ("name", "technology", "error_is", "basis", "experience", "remark", "caution")}
    return Rate(rate=rate, error=error, low=low, high=high, source=source, **texts)


def _stems(text: str) -> list[str]:
    text = text.casefold()
    for pattern, spelling in _SPELLINGS.items():
        text = re.sub(pattern, spelling, text)
    return [word.removesuffix("s") if len(word) > 3 else word for word in re.findall(r"[^\W_]+", text)]


def search(words: Sequence[str]) -> list[Rate]:
    """Return the entry of that name, or else those whose name, technology and basis have all these words."""
    if (name := " ".join(words).casefold()) in entries():
        return [entries()[name]]
    wanted = _stems(name)

    def has_all(entry: Rate) -> bool:
        stems = _stems(f"{entry.name} {entry.technology} {entry.basis}")
        return all(any(stem.startswith(word) for stem in stems) for word in wanted)

    return list(filter(has_all, entries().values()))


def hint(text: str) -> str:
    """Suggest what a name or a search that found nothing may have meant."""
    known = {stem for entry in entries().values() for stem in _stems(f"{entry.name} {entry.technology}")}
    found = search([text]) or search([nearest(stem, known) or stem for stem in _stems(text)[:10]])
    names = [entry.name for entry in found] or [nearest(text, entries()) or ""]
    offered = f"Did you mean {' or '.join(f'`{name}`' for name in names[:4])}? " if names[0] else ""
    return f"{offered}`mcl catalogue` lists them all."


def _named_entry(keys: Keys) -> Rate:
    name = scalars.text(keys.entry.mapping["name"]) if "name" in keys.entry.mapping else ""
    if not name:
        keys.fail("", "`name` is missing. Find one with `mcl catalogue WORDS`, such as reflex.pv_modules.")
    if name.casefold() not in entries():
        keys.fail("name", f"the catalogue has no `{name}`. {hint(name)}")
    return entries()[name.casefold()]


def _source(keys: Keys, entry: Rate) -> str:
    """Say what was published and where, and what the study puts in its place."""
    rate = "" if entry.rate is None else f"{percent(entry.rate)}, "
    spread = entry.spread if entry.error or entry.high is not None else "no error published"
    published = f"{entry.technology}: {rate}{spread}. {entry.source}"
    own = [f"{key} {percent(keys.numbers[key])}" for key in ("sd", "min", "max") if key in keys.numbers]
    return f"{published}. Set by this study: {', '.join(own)}" if own else published


def distribution(keys: Keys) -> Distribution:
    """An error gives a normal, a range a uniform, and a range with its mean a beta that has both.

    The study's own `sd`, `min` and `max` replace the published ones.
    """
    entry = _named_entry(keys)
    if entry.caution:
        keys.warn("", f"`{entry.name}` was {entry.caution}.")
    if keys.has("relative_sd"):
        if entry.rate is None:
            keys.fail("relative_sd", f"`{entry.name}` has a range but no central rate. Use `min` and `max`.")
        keys.numbers["mean"] = entry.rate
        _, keys.numbers["sd"] = keys.mean_and_sd("")
        del keys.numbers["relative_sd"]
    keys.source = _source(keys, entry)
    for key in ("sd", "min", "max", "base"):
        if abs(value := keys.numbers.get(key, 0)) > 1 or (value == 1 and key != "max"):
            keys.fail(key, f"{value:g} means {value:.0%}. Write {value:g}% or {value / 100:g}.")
    sd = keys.numbers.get("sd", entry.sd)
    if entry.rate is not None:
        keys.numbers["mean"] = entry.rate
        if not keys.numbers.get("min", -1) <= entry.rate <= keys.numbers.get("max", 1):
            keys.fail("", f"the published rate, {percent(entry.rate)}, is not between min and max. Widen them.")
    return _within_range(keys, entry) if sd is None else _around_rate(keys, entry, sd)


def _around_rate(keys: Keys, entry: Rate, sd: float) -> Distribution:
    if entry.rate is None:
        keys.fail("sd", f"`{entry.name}` has a range ({entry.spread}) but no central rate. Use `min` and `max`.")
    keys.numbers["sd"] = sd
    return keys.truncated(Continuous("norm", keys.mean_and_sd("")) if sd else constant(entry.rate))


def _within_range(keys: Keys, entry: Rate) -> Distribution:
    low, high = keys.numbers.get("min", entry.low), keys.numbers.get("max", entry.high)
    if entry.rate is None and low is None:
        keys.fail("", f"`{entry.name}` was published with no lower end ({entry.spread}). Assume one with `min`.")
    if low is None or high is None:
        keys.fail(
            "",
            f"`{entry.name}` was published with no error or range. Assume one with `sd`, or with `min` and `max`, "
            "or write `sd: 0` to hold it constant.",
        )
    keys.numbers |= {"min": low, "max": high}
    keys.check_order("min", "max")
    if low == high:
        return constant(low)
    if entry.rate is None:
        return Continuous("uniform", (low, high - low))
    if entry.rate in (low, high):
        keys.fail("", f"the published rate, {percent(entry.rate)}, is the mean, so it cannot be an end. Widen them.")
    centre = (entry.rate - low) / (high - low)
    return Continuous("beta", (_CONCENTRATION * centre, _CONCENTRATION * (1 - centre), low, high - low))
