"""The table that ends a batch: a column for each run, with its bands and targets in its last year."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from . import columns, results

if TYPE_CHECKING:  # importing the analysis would slow every command
    from mcl.engine.estimators.digest import Digest

_WIDTH = 120  # characters, past which the next runs go in a table below
_LEVELS = {"p05": "P5", "p50": "P50", "p95": "P95"}
Figure = tuple[str, str, str, str]  # its name, unit, year and statistic


def _names(digests: Sequence[Digest]) -> list[str]:
    """Name the runs by what sets each apart from the others."""
    first = digests[0]
    scenarios = any(x["scenario"] != first["scenario"] for x in digests)
    swept = [key for key, value in first["settings"].items() if any(x["settings"][key] != value for x in digests)]
    names = []
    for digest in digests:
        scenario = [digest["scenario"] or "base"] if scenarios else []
        names.append(" ".join(scenario + [f"{key}={digest['settings'][key]}" for key in swept]))
    return names


def _column(digest: Digest) -> dict[Figure, str]:
    last = digest["bands"][-1]["year"]
    column = {}
    year = "" if last is None else results.point(last)
    for band in (x for x in digest["bands"] if x["year"] == last):
        for key, level in _LEVELS.items():
            column[band["output"], band["unit"], year, level] = results.figure(band[key], band)
    for target in (x for x in digest["targets"] if x["year"] == last):
        column[target["target"], "", year, "reached"] = results.probability(target["probability"])
    return column


def _rows(digests: Sequence[Digest]) -> Iterator[list[str]]:
    """A scenario may change an output's unit or the last year. Such figures never share a row."""
    runs = [_column(digest) for digest in digests]
    above = None
    figures = dict.fromkeys(figure for column in runs for figure in column)
    for figure in sorted(figures, key=lambda figure: figure[3] == "reached"):
        subject = ("", "", "") if figure[:3] == above else figure[:3]
        yield [*subject, figure[3], *(column.get(figure, "") for column in runs)]
        above = figure[:3]
    if any(x["dropped"] or x["samples"] != digests[0]["samples"] for x in digests):
        yield ["base samples", "", "", "drawn", *(f"{x['samples']:,}" for x in digests)]
    if any(x["dropped"] for x in digests):
        yield ["", "", "", "dropped", *(f"{x['dropped']:,}" for x in digests)]


def table(digests: Sequence[Digest]) -> str:
    """Set two or more runs of one batch side by side."""
    body = list(_rows(digests))
    header = ["", "unit", digests[0]["axis"], "", *_names(digests)]
    widths = [2 + max(map(len, column)) for column in zip(header, *body, strict=True)]
    labels = [k for k in range(4) if any(row[k] for row in body)]
    parts: list[list[int]] = []
    for k in range(4, len(header)):
        if not parts or sum(widths[j] for j in parts[-1]) + widths[k] > _WIDTH:
            parts.append(labels.copy())
        parts[-1].append(k)
    tables = (
        columns.table([header[k] for k in part], [[row[k] for k in part] for row in body], range(len(labels)))
        for part in parts
    )
    return "Side by side\n" + "\n\n".join(tables)
