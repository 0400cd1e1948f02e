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
from .results import Results
from .studies import Study

if TYPE_CHECKING:
    import xarray

    from mcl.analysis.comparison import Comparison
    from mcl.analysis.explanations import Discovery
    from mcl.analysis.finished_run import FinishedRun
    from mcl.results.opened import Opened


Run = Results | StrPath
Names = str | Sequence[str] | None


def _opened(results: Run) -> Opened:
    from mcl.results.opened import Opened

    if isinstance(results, Study):
        raise MclError("results: this is a study, not its results. Give what mcl.run(study) returns.")
    if not isinstance(results, Results):
        return Opened(Path(checked_path("path", results)))
    results._opened.check_open()
    return results._opened


def finished_run(results: Run, samples: int | None = None) -> FinishedRun:
    """`samples` is the most stored ones to read, if not as many as the report does."""
    from mcl.analysis.finished_run import SAMPLES, FinishedRun

    return FinishedRun(_opened(results), samples or SAMPLES)


def shown_run(results: Run) -> FinishedRun:
    """Return the run as figures show it."""
    from mcl.analysis.percentages import RunInPercent

    return RunInPercent(_opened(results))


def listed(what: str, given: Names) -> list[str]:
    names = [given] if isinstance(given, str) else [] if given is None else given
    if not isinstance(names, Sequence) or not all(isinstance(name, str) for name in names):
        raise MclError(f"{what}: expected a name or a list of names, but found {given!r:.80}.")
    return list(names)


def write_report(
    results: Run, *, output: Names = None, year: float | None = None, figures: Names = None, out: StrPath | None = None
) -> Path:
    """Write the report of a run, as `mcl report` does.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    output : str or list of str, optional
        The outputs that get a section. By default, all do.
    year : number, optional
        The year that the page opens on. The default is the last ranked year.
    figures : str or list of str, optional
        "svg", "pdf", "png" or several: also write each figure into `figures`, beside the page.
    out : path, optional
        The page. The default is `report.html`, beside the results.

    Returns
    -------
    pathlib.Path
        The page.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> mcl.write_report(results, year=2030).name
    'report.html'
    """
    return report_files(results, output, year, figures, out)[0]


def report_files(results: Run, output: Names, year: float | None, figures: Names, out: StrPath | None) -> list[Path]:
    """Write the report and its figures, and return all their paths, the page first."""
    page = None if out is None else Path(checked_path("out", out))
    return writing.report(_opened(results), page, listed("output", output), year, listed("figures", figures))


def discovered(run: FinishedRun, target: str | None, year: float | None) -> Discovery:
    """Find what must be true to reach a target, or say why that cannot be found."""
    from mcl.analysis import explanations
    from mcl.report import answers

    discovery = explanations.discover(run, run.target(target), year)
    if not discovery.box:
        raise MclError(f"{run.path}: {answers.condition(run, discovery).striptags()}")
    return discovery


def what_must_be_true(results: Run, target: str | None = None, *, year: float | None = None) -> dict[str, Any]:
    """Find the ranges of up to three inputs that best separate the samples that reach a target from the rest.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    target : str, optional
        The default is the study's first.
    year : number, optional
        The year by which to reach it. The default is the last ranked year or, if the target is all but sure by then,
        the year nearest to even odds.

    Returns
    -------
    dict
        `ranges` gives (low, high) for each input. `inside` and `outside` are the probabilities of reaching `target` by
        `year`, `share` is that of lying inside, and `coverage` that of lying inside if the target is reached. All four
        are measured on `held_out` samples that had no part in choosing the ranges.

    Examples
    --------
    >>> price = {"dist": "uniform", "min": 0, "max": 100}
    >>> study = {"outputs": {"price": price}, "targets": {"cheap": {"output": "price", "below": 30}}}
    >>> found = mcl.what_must_be_true(mcl.run(study, samples=4096, report=False))
    >>> round(found["ranges"]["price"][1])
    30
    """
    run = finished_run(results)
    discovery = discovered(run, target, year)
    return {"target": discovery.target, "year": run.model.table_years[discovery.step], **vars(discovery.box)}


def comparisons_of(runs: Run | Sequence[Run], output: Names, samples: int | None = None) -> list[Comparison]:
    from mcl.analysis import comparison

    given = [runs] if isinstance(runs, Results | str | os.PathLike) else runs
    if not isinstance(given, Sequence) or not given:
        raise MclError(f"runs: expected a list of results, or of their folders, but found {runs!r:.80}.")
    found = [finished_run(run, samples or comparison.SAMPLES) for run in given]
    return comparison.comparisons(found, listed("output", output))


def compare(runs: Run | Sequence[Run], output: Names = None, *, year: float | None = None) -> xarray.Dataset:
    """Give the probability that each option is cheaper than each other one, as `mcl compare` does.

    An option is one output of one run.

    Parameters
    ----------
    runs : Results or path, or a list of them
        The runs. One is enough, if it has several outputs.
    output : str or list of str, optional
        The outputs to set against one another. The default is the first that all the runs have.
    year : number, optional
        The default is the first run's last ranked year.

    Returns
    -------
    xarray.Dataset
        Over `option` and `other`: `probability`, the half-width `conf` of its 95% interval, the probability `tie` that
        they are equal, and whether they were `paired` sample by sample. The attribute `cautions` lists the runs'
        dropped samples and heavy tails.

    Examples
    --------
    >>> study = {"outputs": {"old": 3, "new": {"dist": "uniform", "min": 0, "max": 4}}}
    >>> results = mcl.run(study, samples=1024, report=False)
    >>> round(mcl.compare(results)["probability"].sel(option="new", other="old").item(), 2)
    0.75
    """
    import xarray

    comparison = comparisons_of(runs, output)[0]
    year = comparison.year(year)
    variables = comparison.odds(year)._asdict() | {"paired": comparison.paired}
    names = [option.name for option in comparison.options]
    return xarray.Dataset(
        {name: (("option", "other"), values) for name, values in variables.items()},
        {"option": names, "other": names} | ({} if year is None else {"year": year}),
        {
            "outputs": [option.output for option in comparison.options],
            "dropped_samples": [option.run.dropped for option in comparison.options],
            "cautions": comparison.cautions(),
        },
    )


def write_comparison(
    runs: Run | Sequence[Run],
    output: Names = None,
    *,
    year: float | None = None,
    figures: Names = None,
    out: StrPath = "comparison.html",
) -> Path:
    """Write a page that overlays several runs or outputs, as `mcl compare` does.

    Parameters
    ----------
    runs : Results or path, or a list of them
        The runs. One is enough, if it has several outputs.
    output : str or list of str, optional
        The outputs to set against one another. The default is each that all the runs have.
    year : number, optional
        The default is the first run's last ranked year.
    figures : str or list of str, optional
        "svg", "pdf", "png" or several: also write each figure into `figures`, beside the page.
    out : path, default "comparison.html"
        The page.

    Returns
    -------
    pathlib.Path
        The page.

    Examples
    --------
    >>> study = {"outputs": {"old": 3, "new": {"dist": "uniform", "min": 0, "max": 4}}}
    >>> results = mcl.run(study, samples=1024, report=False)
    >>> mcl.write_comparison(results).name
    'comparison.html'
    """
    return comparison_files(runs, output, year, figures, out)[1][0]


def comparison_files(
    runs: Run | Sequence[Run], output: Names, year: float | None, figures: Names, out: StrPath
) -> tuple[str, list[Path]]:
    """Write the comparison and its figures. Returns its findings as plain text, and the paths, the page first."""
    page = Path(checked_path("out", out))
    shown = [comparison.as_shown() for comparison in comparisons_of(runs, output)]
    sections, paths = writing.comparison(shown, page, year, listed("figures", figures))
    return "\n".join(map(terminal.section, sections)), paths
