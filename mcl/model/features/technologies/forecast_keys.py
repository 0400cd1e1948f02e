"""The keys of learning taken from cost history."""

from dataclasses import dataclass
from typing import Any, ClassVar

from mcl.history.options import FIELDS, MODELS
from mcl.study import key_readers, values
from mcl.study.records import Reader, key, record
from mcl.study.tabulated.keys import TableFile
from mcl.study.values import Value


def option(name: str, read: Reader[Any] = key_readers.text) -> Any:
    """A key that means what the option of `mcl fit` does."""
    return key(read, FIELDS[name]["meaning"])


@dataclass(frozen=True, kw_only=True)
class HistoryKeys(TableFile):
    """Give a `file` to fit, or `prior: pooled`, or the numbers themselves.

    - A number that is stated beside `file` or `prior` replaces theirs, and formulas can name it, as in
      `solar.history.learning_rate`. `standard_error` and `autocorrelation` are read in the cost year.
    - A file is fitted by first differences when the study loads. For a floor or further factors, paste from `mcl fit`.
    - A standard error above 100% is too uncertain to simulate. Use `shrink` or the prior.
    - The drifting model warns below six points, and cannot stand in for the prior. Its cost depends on the path of
      capacity, so `costs_at` and the `segments` export need `drift: 0`.
    """

    model: str = key(
        key_readers.choice(*MODELS),
        "`drifting` lets the rate change over time (default `constant`).",
        default="constant",
    )
    learning_rate: Value | None = key(values.read, "The estimated rate (default: the file's or the prior's).")
    standard_error: Value | None = key(values.read, "The rate's standard error (default: as fitted, or else 0).")
    noise: Value | None = key(values.read, "The standard deviation of a year's change in log cost about the curve.")
    drift: Value | None = key(
        values.read,
        "With `model: drifting`, the standard deviation of a year's change in the rate (default: as fitted).",
    )
    points: float | None = key(
        key_readers.number, "How many points the estimates rest on (default: as fitted, or else the noise is known)."
    )
    autocorrelation: Value | None = key(
        values.read, "The part of a shock that recurs the next year (default 0.19, or 0 with drift)."
    )
    prior: str | None = key(key_readers.choice("pooled"), "`pooled` stands in for a history, from other technologies.")
    shrink: bool = key(
        key_readers.flag, "Shrink the file's fit towards the pooled prior (default false).", default=False
    )

    technology: str | None = option("technology")
    since: int | None = option("since", key_readers.year)
    until: int | None = option("until", key_readers.year)
    year_column: str | None = option("year_column")
    cost_column: str | None = option("cost_column")
    cumulative_column: str | None = option("cumulative_column")
    production_column: str | None = option("production_column")
    technology_column: str | None = option("technology_column")
    earlier_stock: float | None = option("earlier_stock", key_readers.number)
    deflator: TableFile | None = option("deflator", record(TableFile))
    deflator_series: str | None = option("deflator_series")
    price_year: int | None = option("price_year", key_readers.year)
    exchange_rates: TableFile | None = option("exchange_rates", record(TableFile))
    exchange_series: str | None = option("exchange_series")
    currency: str | None = option("currency")
    reference_size: float | None = option("reference_size", key_readers.number)
    scale_factor: float | None = option("scale_factor", key_readers.number)
    size_column: str | None = option("size_column")
    average: bool | None = option("average", key_readers.flag)

    misplaced: ClassVar = dict.fromkeys(
        ("method", "factor", "research", "floor"),
        "a study fits a plain curve by first differences. For more, run `mcl fit` and paste what it prints.",
    ) | {"from": "the window's keys are `since` and `until`.", "to": "the window's keys are `since` and `until`."}
