"""Running a study, or a batch of its scenarios and sweeps."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from mcl.errors import MclError, suggestion

from . import batches
from .paths import StrPath, optional_path
from .results import Results, open_results
from .studies import AnyStudy, as_study


def _execute(runs: Sequence[batches.PlannedRun], request: batches.RunRequest) -> list[Path]:
    """Run, and return the folders. Another thread may change the working folder meanwhile, so they are made whole."""
    home = Path.cwd()
    batches.execute([replace(run, folder=home / run.folder) for run in runs], request).raise_if_any_failed()
    return [run.folder if Path.cwd() == home else home / run.folder for run in runs]


def run(
    study: AnyStudy,
    *,
    samples: int | None = None,
    seed: int | None = None,
    out: StrPath | None = None,
    force: bool = False,
    sensitivity: bool | None = None,
    second_order: bool | None = None,
    on_invalid: str = "stop",
    precision: float | None = None,
    time: float | str | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    scheduler_file: StrPath | None = None,
    queue: StrPath | None = None,
    progress: bool = False,
    report: bool = True,
) -> Results:
    """Run a study, or carry on with an interrupted run, as `mcl run` does.

    Parameters
    ----------
    study : Study, path, str or dict
        A `Study`, or anything that `load` takes.
    samples : int, optional
        Base samples, rounded up to a power of two. With G ranked inputs, each is G + 2 parameter sets. The default
        is the study's `run.samples`.
    seed : int, optional
        The same seed gives the same results. The default is the study's `run.seed`.
    out : path, optional
        The results folder. The default is `results/<study>[-<scenario>]`.
    force : bool, default False
        Replace other results in that folder.
    sensitivity : bool, optional
        Rank the inputs. False gives bands alone. The default is the study's `run.sensitivity`.
    second_order : bool, optional
        Rank pairs of inputs too. The default is the study's `run.second_order`.
    on_invalid : {"stop", "drop"}, default "stop"
        Whether a sample with no valid result stops the run, or is left out and counted.
    precision : float, optional
        Stop when the 95% interval of every ranked index has at most this half-width.
    time : float or str, optional
        Stop with valid results within this many seconds, or a time such as "8h".
    workers : int, optional
        Local threads. The default is every core that this process may use.
    scheduler : dask Client, cluster or str, optional
        Run on this dask cluster, or the scheduler at this address. A Client stays open.
    scheduler_file : path, optional
        Run on the dask scheduler that wrote this file.
    queue : path, optional
        Run in SLURM or PBS jobs, as this queue file describes them.
    progress : bool, default False
        Show progress on standard error.
    report : bool, default True
        Write `report.html`. It takes a few seconds, so pass False in a loop.

    Returns
    -------
    Results
        The finished results, open for reading.

    Raises
    ------
    InvalidDrawsError
        If a sample has no valid result, unless `on_invalid` is "drop".
    MclError
        For a bad argument, a folder that holds other results, or trouble with the disk or the cluster.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> median = results.bands["battery"].sel(year=2050, quantile=0.5)
    >>> results.sensitivity["ST"].sel(output="battery", year=2050).idxmax().item()
    'battery.market.growth'
    """
    request = batches.RunRequest(
        samples=samples,
        seed=seed,
        force=force,
        sensitivity=sensitivity,
        second_order=second_order,
        on_invalid=on_invalid,
        precision=precision,
        time=time,
        workers=workers,
        scheduler=scheduler,
        scheduler_file=scheduler_file,
        queue=queue,
        progress=progress,
        report=report,
    )
    planned = batches.plan_one(as_study(study)._model, optional_path("out", out), request)
    (folder,) = _execute([planned], request)
    results = open_results(folder)
    results._opened.model = planned.model  # it holds any Python function that the file could not
    return results


class _ResultsByName(Mapping[str, Results]):
    """Opens results when they are asked for, since a batch may have more runs than a process may have open files."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self._folders = {folder.name: folder.absolute() for folder in folders}

    def __getitem__(self, name: str) -> Results:
        return open_results(self._folders[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._folders)

    def __len__(self) -> int:
        return len(self._folders)

    def __repr__(self) -> str:
        return f"<results of {len(self)} runs: {', '.join(self)}>"


def run_batch(
    study: AnyStudy,
    *,
    scenario: str | None = None,
    set: Mapping[str, object] | None = None,
    sweep: Mapping[str, Any] | None = None,
    out: StrPath | None = None,
    **options: Any,
) -> Mapping[str, Results]:
    """Run every scenario, or sweep over values, as `mcl run --scenario all` and `--sweep` do.

    All runs are checked before the first starts. They share their draws and their workers, and `time` is divided
    among them. Calling this again carries on with whatever is unfinished.

    Parameters
    ----------
    study : Study, path, str or dict
        A `Study`, or anything that `load` takes.
    scenario : str, optional
        A scenario to apply to each run, or "all" for the base study and every scenario.
    set : dict, optional
        Values to replace in each run, as for `load`.
    sweep : dict of lists, optional
        Names of places, and the values to try for each. There is one run for each combination.
    out : path, optional
        The folder that holds each run's own. The default is `results`.
    **options
        Any other keyword of `run`, such as `samples`, `time` or `queue`.

    Returns
    -------
    mapping of str to Results
        By the name of each run's folder, in the order in which they ran: by scenario, and then by value.

    Raises
    ------
    MclError
        If any run fails. The others are finished first, and the error of each is logged.

    Examples
    --------
    >>> runs = mcl.run_batch("battery", sweep={"battery.cost": [100, 140]}, out="sweep", samples=128, report=False)
    >>> list(runs)
    ['battery.cost=100', 'battery.cost=140']
    >>> float(mcl.compare(list(runs.values()))["probability"][0, 1])
    1.0
    """
    known = [field.name for field in fields(batches.RunRequest) if field.init]
    for name in options:
        if name not in known:
            raise MclError(f"`{name}` is not an option. {suggestion(name, known)}")
    request = batches.RunRequest(**options)
    planned = batches.plan(study, scenario, set, {} if sweep is None else sweep, optional_path("out", out), request)
    return _ResultsByName(_execute(planned, request))
