"""The report, figures and comparisons.

Each `plot_` function draws on `ax`, or on a new pyplot figure, and returns the axes. A name that is left out is the
first in the report, and a year that is left out is the last ranked year.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import MclError
from ..report import writing
from .paths import StrPath, checked_path
from .results import Results, open_results
from .studies import Study

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes

    from ..analysis.boxes import Box
    from ..results.comparison import Comparison
    from ..results.findings import Findings
    from ..results.opened import Opened


Run = Results | StrPath
Names = str | Sequence[str] | None


def _opened(results: Run) -> Opened:
    if isinstance(results, Study):
        raise MclError("results: this is a study, not its results. Give what mcl.run(study) returns.")
    opened = (results if isinstance(results, Results) else open_results(results))._opened
    opened.check_open()
    return opened


def _found(results: Run) -> Findings:
    from ..results.findings import Findings

    return Findings(_opened(results))


def _names(what: str, given: Names) -> list[str]:
    names = [given] if isinstance(given, str) else [] if given is None else given
    if not isinstance(names, Sequence) or not all(isinstance(name, str) for name in names):
        raise MclError(f"{what}: expected a name or a list of names, but found {given!r:.80}.")
    return list(names)


def _draw(draw: Callable[..., Axes], ax: Axes | None, *arguments: Any) -> Axes:
    from matplotlib.axes import Axes

    from ..figures import style

    if isinstance(ax, Axes):
        return draw(ax, *arguments)
    if ax is not None:
        raise MclError(f"ax: expected one matplotlib Axes, but found {ax!r:.80}.")
    from matplotlib import pyplot

    with style.styled():
        figure, ax = pyplot.subplots(figsize=style.SIZE, layout="constrained")
    figure.set_label(style.OURS)
    try:
        return draw(ax, *arguments)
    except BaseException:
        pyplot.close(figure)
        raise


def write_report(
    results: Run, *, output: Names = None, year: int | None = None, figures: Names = None, out: StrPath | None = None
) -> Path:
    """Write report.html, as `mcl report` does, and return its path. `figures` is "svg", "pdf", "png" or several."""
    page = None if out is None else Path(checked_path("out", out))
    return writing.report(_opened(results), page, _names("output", output), year, _names("figures", figures))[0]


def plot_fan(results: Run, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """An output's median and its 50% and 90% bands by year, with the base case and its targets."""
    from ..figures import outcomes

    return _draw(outcomes.fan, ax, found := _found(results), found.output(output))


def plot_distribution(
    results: Run, output: str | None = None, *, year: int | None = None, ax: Axes | None = None
) -> Axes:
    """A histogram of an output in one year."""
    from ..figures import outcomes

    return _draw(outcomes.distribution, ax, found := _found(results), found.output(output), found.step(year))


def plot_break_even(results: Run, target: Names = None, *, ax: Axes | None = None) -> Axes:
    """The probability of having reached each target, by year."""
    from ..figures import outcomes

    found = _found(results)
    names = _names("target", target) or list(found.model.targets) or [found.target(None)]
    return _draw(outcomes.break_even, ax, found, [found.target(name) for name in names])


def plot_structure(results: Run, cost: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The parts of a cost in the base case, by year. The cost may be a component, such as "pem.stack"."""
    from ..figures import outcomes

    found = _found(results)
    costs = sorted(found.model.structures, key=lambda name: [*found.outputs, name].index(name))
    return _draw(outcomes.structure, ax, found, found.choose("cost with parts", cost, costs))


def plot_convergence(
    results: Run, output: str | None = None, *, year: int | None = None, ax: Axes | None = None
) -> Axes:
    """How an output's P5, median and P95 settle as samples are added."""
    from ..figures import outcomes

    return _draw(outcomes.convergence, ax, found := _found(results), found.output(output), found.step(year))


def plot_ranking(results: Run, output: str | None = None, *, year: int | None = None, ax: Axes | None = None) -> Axes:
    """S1 and ST of the ten leading inputs, with 95% intervals."""
    from ..figures import drivers

    return _draw(drivers.ranking, ax, found := _found(results), found.output(output), found.step(year))


def plot_ranking_by_year(results: Run, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """ST of the leading inputs, by year."""
    from ..figures import drivers

    return _draw(drivers.ranking_by_year, ax, found := _found(results), found.output(output))


def plot_response(
    results: Run,
    output: str | None = None,
    input: str | None = None,
    *,
    year: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """How an output moves with one input, by default the leading one, while all the others vary."""
    from ..figures import drivers
    from ..results import explanations

    found = _found(results)
    output, step = found.output(output), found.step(year)
    leading = explanations.leading_inputs(found, output, step, 1) if input is None else []
    name = found.choose("uncertain input", input, leading or found.model.inputs)
    return _draw(drivers.response, ax, found, output, name, step)


def plot_tornado(results: Run, output: str | None = None, *, year: int | None = None, ax: Axes | None = None) -> Axes:
    """An output with each input alone at its P5 and its P95, from the base case."""
    from ..figures import drivers
    from ..results import explanations

    found = _found(results)
    output, step = found.output(output), found.step(year)
    return _draw(drivers.tornado, ax, found, output, step, *explanations.bars(found, output, step))


def _box(results: Run, target: str | None, year: int | None) -> tuple[Findings, str, int, Box]:
    from ..report import answers
    from ..results import explanations

    found = _found(results)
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
    found, target, step, box = _box(results, target, year)
    return {"target": target, "year": found.model.table_years[step], **vars(box)}


def plot_what_must_be_true(
    results: Run, target: str | None = None, *, year: int | None = None, ax: Axes | None = None
) -> Axes:
    """Held-out samples, and the ranges of `what_must_be_true`."""
    from ..figures import conditions

    return _draw(conditions.box, ax, *_box(results, target, year))


def _comparison(runs: Run | Sequence[Run], output: Names) -> Comparison:
    from ..results import comparison
    from ..results.findings import Findings

    given = [runs] if isinstance(runs, Results | str | os.PathLike) else runs
    if not isinstance(given, Sequence) or not given:
        raise MclError(f"runs: expected a list of results, or of their folders, but found {runs!r:.80}.")
    found = [Findings(_opened(run), comparison.SAMPLES) for run in given]
    return comparison.comparisons(found, _names("output", output))[0]


def compare(runs: Run | Sequence[Run], output: Names = None, *, year: int | None = None) -> xarray.Dataset:
    """The `probability` that each `option` is cheaper than each `other` one, as `mcl compare` gives it.

    `conf` is the half-width of its 95% interval, `tie` the probability that they are equal, and `paired` whether they
    were compared sample by sample. Without `output`, the first output that all the runs have is compared.
    """
    import xarray

    comparison = _comparison(runs, output)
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


def plot_comparison(
    runs: Run | Sequence[Run], output: Names = None, *, year: int | None = None, ax: Axes | None = None
) -> Axes:
    """The options' bands, overlaid. For one `year`, or with no years, their ranges side by side."""
    from ..figures import overlays

    comparison = _comparison(runs, output)
    if year is None and len(comparison.years) > 1:
        return _draw(overlays.fans, ax, comparison)
    return _draw(overlays.ranges, ax, comparison, comparison.year(year))
