"""Figures of results.

Each `plot_` function draws on `ax`, or on a new pyplot figure, and returns the axes. A name that is left out is the
first in the report, and a year that is left out is the last ranked year.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcl.errors import MclError

from .reports import Names, Run, box_of, comparisons_of, findings_of, listed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _draw(draw: Callable[..., Axes], ax: Axes | None, *arguments: Any) -> Axes:
    from matplotlib.axes import Axes

    from mcl.report.figures import style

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


def plot_fan(results: Run, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """An output's median and its 50% and 90% bands by year, with the base case and its targets."""
    from mcl.report.figures import outcomes

    return _draw(outcomes.fan, ax, found := findings_of(results), found.output(output))


def plot_distribution(
    results: Run, output: str | None = None, *, year: int | None = None, ax: Axes | None = None
) -> Axes:
    """A histogram of an output in one year."""
    from mcl.report.figures import outcomes

    return _draw(outcomes.distribution, ax, found := findings_of(results), found.output(output), found.step(year))


def plot_break_even(results: Run, target: Names = None, *, ax: Axes | None = None) -> Axes:
    """The probability of having reached each target, by year."""
    from mcl.report.figures import outcomes

    found = findings_of(results)
    names = listed("target", target) or list(found.model.targets) or [found.target(None)]
    return _draw(outcomes.break_even, ax, found, [found.target(name) for name in names])


def plot_structure(results: Run, cost: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The parts of a cost in the base case, by year. The cost may be a component, such as "pem.stack"."""
    from mcl.report.figures import outcomes

    found = findings_of(results)
    costs = sorted(found.model.structures, key=lambda name: [*found.outputs, name].index(name))
    return _draw(outcomes.structure, ax, found, found.choose("cost with parts", cost, costs))


def plot_convergence(
    results: Run, output: str | None = None, *, year: int | None = None, ax: Axes | None = None
) -> Axes:
    """How an output's P5, median and P95 settle as samples are added."""
    from mcl.report.figures import outcomes

    return _draw(outcomes.convergence, ax, found := findings_of(results), found.output(output), found.step(year))


def plot_ranking(results: Run, output: str | None = None, *, year: int | None = None, ax: Axes | None = None) -> Axes:
    """S1 and ST of the ten leading inputs, with 95% intervals."""
    from mcl.report.figures import drivers

    return _draw(drivers.ranking, ax, found := findings_of(results), found.output(output), found.step(year))


def plot_ranking_by_year(results: Run, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """ST of the leading inputs, by year."""
    from mcl.report.figures import drivers

    return _draw(drivers.ranking_by_year, ax, found := findings_of(results), found.output(output))


def plot_response(
    results: Run,
    output: str | None = None,
    input: str | None = None,
    *,
    year: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """How an output moves with one input, by default the leading one, while all the others vary."""
    from mcl.analysis import explanations
    from mcl.report.figures import drivers

    found = findings_of(results)
    output, step = found.output(output), found.step(year)
    leading = explanations.leading_inputs(found, output, step, 1) if input is None else []
    name = found.choose("uncertain input", input, leading or found.model.inputs)
    return _draw(drivers.response, ax, found, output, name, step)


def plot_tornado(results: Run, output: str | None = None, *, year: int | None = None, ax: Axes | None = None) -> Axes:
    """An output with each input alone at its P5 and its P95, from the base case."""
    from mcl.analysis import explanations
    from mcl.report.figures import drivers

    found = findings_of(results)
    output, step = found.output(output), found.step(year)
    return _draw(drivers.tornado, ax, found, output, step, *explanations.bars(found, output, step))


def plot_what_must_be_true(
    results: Run, target: str | None = None, *, year: int | None = None, ax: Axes | None = None
) -> Axes:
    """Held-out samples, and the ranges of `what_must_be_true`."""
    from mcl.report.figures import conditions

    return _draw(conditions.box, ax, *box_of(results, target, year))


def plot_comparison(
    runs: Run | Sequence[Run], output: Names = None, *, year: int | None = None, ax: Axes | None = None
) -> Axes:
    """The options' bands, overlaid. For one `year`, or with no years, their ranges side by side."""
    from mcl.report.figures import overlays

    comparison = comparisons_of(runs, output)[0]
    if year is None and len(comparison.years) > 1:
        return _draw(overlays.fans, ax, comparison)
    return _draw(overlays.ranges, ax, comparison, comparison.year(year))


def save(ax: Axes, path: Path) -> None:
    """Write a figure as SVG, PDF or PNG, in the report's style."""
    from mcl.report.figures import saving

    saving.save(ax, path)
