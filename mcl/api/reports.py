"""The report, what must be true, and comparisons."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcl.errors import MclError
from mcl.report import writing
from mcl.report.terminal import comparisons as terminal

from .paths import StrPath, checked_path
from .results import Results, open_results
from .studies import Study

if TYPE_CHECKING:
    import xarray

    from mcl.analysis.comparison import Comparison
    from mcl.analysis.findings import Findings
    from mcl.analysis.scenario_discovery import Box
    from mcl.results.opened import Opened


Run = Results | StrPath
Names = str | Sequence[str] | None


def _opened(results: Run) -> Opened:
    if isinstance(results, Study):
        raise MclError("results: this is a study, not its results. Give what mcl.run(study) returns.")
    opened = (results if isinstance(results, Results) else open_results(results))._opened
    opened.check_open()
    return opened


def findings_of(results: Run) -> Findings:
    from mcl.analysis.findings import Findings

    return Findings(_opened(results))


def listed(what: str, given: Names) -> list[str]:
    names = [given] if isinstance(given, str) else [] if given is None else given
    if not isinstance(names, Sequence) or not all(isinstance(name, str) for name in names):
        raise MclError(f"{what}: expected a name or a list of names, but found {given!r:.80}.")
    return list(names)


def write_report(
    results: Run, *, output: Names = None, year: int | None = None, figures: Names = None, out: StrPath | None = None
) -> Path:
    """Write report.html, as `mcl report` does, and return its path. `figures` is "svg", "pdf", "png" or several."""
    return report_files(results, output, year, figures, out)[0]


def report_files(results: Run, output: Names, year: int | None, figures: Names, out: StrPath | None) -> list[Path]:
    """Write the report and its figures, and return all their paths, the page first."""
    page = None if out is None else Path(checked_path("out", out))
    return writing.report(_opened(results), page, listed("output", output), year, listed("figures", figures))


def box_of(results: Run, target: str | None, year: int | None) -> tuple[Findings, str, int, Box]:
    from mcl.analysis import explanations
    from mcl.report import answers

    found = findings_of(results)
    target = found.target(target)
    step = explanations.telling_step(found, target) if year is None else found.step(year)
    if not (box := explanations.box(found, target, step)):
        raise MclError(f"{found.path}: {answers.condition(found, target, answers.Discovery(step, None)).striptags()}")
    return found, target, step, box


def what_must_be_true(results: Run, target: str | None = None, *, year: int | None = None) -> dict[str, Any]:
    """The ranges of up to three inputs that best separate the samples that reach a target from the rest.

    `ranges` gives (low, high) for each. `inside` and `outside` are the probabilities of reaching the target by `year`,
    `share` is that of lying inside, and `coverage` that of lying inside if the target is reached. All four are
    measured on `held_out` samples that had no part in choosing the ranges.
    """
    found, target, step, box = box_of(results, target, year)
    return {"target": target, "year": found.model.table_years[step], **vars(box)}


def comparisons_of(runs: Run | Sequence[Run], output: Names) -> list[Comparison]:
    from mcl.analysis import comparison
    from mcl.analysis.findings import Findings

    given = [runs] if isinstance(runs, Results | str | os.PathLike) else runs
    if not isinstance(given, Sequence) or not given:
        raise MclError(f"runs: expected a list of results, or of their folders, but found {runs!r:.80}.")
    found = [Findings(_opened(run), comparison.SAMPLES) for run in given]
    return comparison.comparisons(found, listed("output", output))


def compare(runs: Run | Sequence[Run], output: Names = None, *, year: int | None = None) -> xarray.Dataset:
    """The `probability` that each `option` is cheaper than each `other` one, as `mcl compare` gives it.

    `conf` is the half-width of its 95% interval, `tie` the probability that they are equal, and `paired` whether they
    were compared sample by sample. Without `output`, the first output that all the runs have is compared.
    """
    import xarray

    comparison = comparisons_of(runs, output)[0]
    year, names, pair = comparison.year(year), [option.name for option in comparison.options], ("option", "other")
    variables = dict(zip(("probability", "conf", "tie"), comparison.odds(year), strict=True))
    return xarray.Dataset(
        {name: (pair, values) for name, values in (variables | {"paired": comparison.paired}).items()},
        dict.fromkeys(pair, names) | ({} if year is None else {"year": year}),
        {
            "outputs": [x.output for x in comparison.options],
            "dropped_samples": [x.found.dropped for x in comparison.options],
        },
    )


def write_comparison(
    runs: Run | Sequence[Run],
    output: Names = None,
    *,
    year: int | None = None,
    figures: Names = None,
    out: StrPath = "comparison.html",
) -> Path:
    """Write a page that overlays several runs or outputs, as `mcl compare` does."""
    return comparison_files(runs, output, year, figures, out)[1][0]


def comparison_files(
    runs: Run | Sequence[Run], output: Names, year: int | None, figures: Names, out: StrPath
) -> tuple[str, list[Path]]:
    """Write the comparison and its figures. Returns its findings as plain text, and the paths, the page first."""
    page = Path(checked_path("out", out))
    sections, paths = writing.comparison(comparisons_of(runs, output), page, year, listed("figures", figures))
    return "\n".join(map(terminal.section, sections)), paths
