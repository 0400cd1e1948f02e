"""Figures of results. Each `plot_` function draws on `ax`, or on a new pyplot figure, and returns the axes."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mcl.errors import MclError

from .reports import Names, Run, comparisons_of, discovered, listed, shown_run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from mcl.report.charts.chart import Chart


def draw(chart: Chart, ax: Axes | None) -> Axes:
    """Draw a chart on the caller's axes, or on a new pyplot figure."""
    from matplotlib.axes import Axes

    from mcl.report.charts import axes, style

    if ax is None:
        from matplotlib import pyplot

        with style.styled():
            figure, ax = pyplot.subplots(figsize=style.SIZE, layout="constrained")
        figure.set_label(style.OURS)
    if not isinstance(ax, Axes):
        raise MclError(f"ax: expected one matplotlib Axes, but found {ax!r:.80}.")
    return axes.draw(chart, ax)


def plot_fan(results: Run, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw an output's median and its two bands by year, with the base case and its targets.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    output : str, optional
        The default is the first in the report.
    ax : matplotlib.axes.Axes, optional
        A panel of your own figure. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> ax = mcl.plot_fan(results, "battery")
    """
    from mcl.report.figures import outcomes

    run = shown_run(results)
    return draw(outcomes.fan(run, run.output(output)), ax)


def plot_distribution(
    results: Run, output: str | None = None, *, year: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a histogram of an output in one year.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    output : str, optional
        The default is the first in the report.
    year : number, optional
        The default is the last ranked year.
    ax : matplotlib.axes.Axes, optional
        A panel of your own figure. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> ax = mcl.plot_distribution(results, "battery", year=2030)
    """
    from mcl.report.figures import outcomes

    run = shown_run(results)
    return draw(outcomes.distribution(run, run.output(output), run.step(year)), ax)


def plot_break_even(results: Run, target: Names = None, *, ax: Axes | None = None) -> Axes:
    """Draw the probability of having reached each target, by year.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    target : str or list of str, optional
        The default is all of them.
    ax : matplotlib.axes.Axes, optional
        A panel of your own figure. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> ax = mcl.plot_break_even(results)
    """
    from mcl.report.figures import targets

    run = shown_run(results)
    names = listed("target", target) or list(run.model.targets) or [run.target(None)]
    return draw(targets.break_even(run, [run.target(name) for name in names]), ax)


def plot_structure(results: Run, cost: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the parts of a cost in the base case, by year.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    cost : str, optional
        A cost, or a component that has parts, such as "pem.stack". The default is the first in the report.
    ax : matplotlib.axes.Axes, optional
        A panel of your own figure. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> results = mcl.run("electrolysis", samples=1024, report=False)
    >>> ax = mcl.plot_structure(results, "pem")
    """
    from mcl.report.figures import outcomes

    run = shown_run(results)
    costs = sorted(run.model.structures, key=lambda name: [*run.outputs, name].index(name))
    return draw(outcomes.structure(run, run.choose("cost with parts", cost, costs)), ax)


def plot_convergence(
    results: Run, output: str | None = None, *, year: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw how an output's median and outer percentiles settle as samples are added.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    output : str, optional
        The default is the first in the report.
    year : number, optional
        The default is the last ranked year.
    ax : matplotlib.axes.Axes, optional
        A panel of your own figure. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> ax = mcl.plot_convergence(results)
    """
    from mcl.report.figures import outcomes

    run = shown_run(results)
    return draw(outcomes.convergence(run, run.output(output), run.step(year)), ax)


def plot_ranking(results: Run, output: str | None = None, *, year: float | None = None, ax: Axes | None = None) -> Axes:
    """Draw S1 and ST of the ten leading inputs, with their 95% intervals.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    output : str, optional
        An output, or a target with `rank: true`. The default is the first output in the report.
    year : number, optional
        The default is the last ranked year.
    ax : matplotlib.axes.Axes, optional
        A panel of your own figure. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> ax = mcl.plot_ranking(results, "battery", year=2030)
    """
    from mcl.report.figures import drivers

    run = shown_run(results)
    return draw(drivers.ranking(run, run.output_or_target(output), run.step(year)), ax)


def plot_ranking_by_year(results: Run, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw ST of the leading inputs, by year.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    output : str, optional
        An output, or a target with `rank: true`. The default is the first output in the report.
    ax : matplotlib.axes.Axes, optional
        A panel of your own figure. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> ax = mcl.plot_ranking_by_year(results)
    """
    from mcl.report.figures import drivers

    run = shown_run(results)
    return draw(drivers.ranking_by_year(run, run.output_or_target(output)), ax)


def plot_response(
    results: Run,
    output: str | None = None,
    input: str | None = None,
    *,
    year: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw how an output moves with one input, while all the others vary.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    output : str, optional
        The default is the first in the report.
    input : str, optional
        The default is the leading one.
    year : number, optional
        The default is the last ranked year.
    ax : matplotlib.axes.Axes, optional
        A panel of your own figure. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> ax = mcl.plot_response(results)
    """
    from mcl.analysis import explanations
    from mcl.report.figures import drivers

    run = shown_run(results)
    output, step = run.output(output), run.step(year)
    leading = explanations.leading_inputs(run, output, step, 1) if input is None else []
    name = run.choose("uncertain input", input, leading or run.model.inputs)
    return draw(drivers.response(run, output, name, step), ax)


def plot_tornado(results: Run, output: str | None = None, *, year: float | None = None, ax: Axes | None = None) -> Axes:
    """Draw an output with each input alone at its P5 and its P95, from the base case.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    output : str, optional
        The default is the first in the report.
    year : number, optional
        The default is the last ranked year.
    ax : matplotlib.axes.Axes, optional
        A panel of your own figure. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> ax = mcl.plot_tornado(results)
    """
    from mcl.analysis import explanations
    from mcl.report.figures import drivers

    run = shown_run(results)
    output, step = run.output(output), run.step(year)
    return draw(drivers.tornado(run, output, step, explanations.tornado_bars(run, output, step)), ax)


def plot_what_must_be_true(
    results: Run, target: str | None = None, *, year: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw held-out samples, and the ranges that `what_must_be_true` finds.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    target : str, optional
        The default is the study's first.
    year : number, optional
        The year by which to reach it. The default is that of `what_must_be_true`.
    ax : matplotlib.axes.Axes, optional
        A panel of your own figure. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> ax = mcl.plot_what_must_be_true(results)
    """
    from mcl.report.figures import targets

    run = shown_run(results)
    return draw(targets.what_must_be_true(run, discovered(run, target, year)), ax)


def plot_comparison(
    runs: Run | Sequence[Run], output: Names = None, *, year: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the options' bands over one another, or their ranges side by side in one year.

    Parameters
    ----------
    runs : Results or path, or a list of them
        The runs. One is enough, if it has several outputs.
    output : str or list of str, optional
        The outputs to set against one another. The default is the first that all the runs have.
    year : number, optional
        Draw the ranges in this year. By default, the bands of all years are drawn.
    ax : matplotlib.axes.Axes, optional
        A panel of your own figure. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> results = mcl.run("electrolysis", samples=1024, report=False)
    >>> ax = mcl.plot_comparison(results, ["pem", "soec"])
    """
    from mcl.report.figures import overlays

    comparison = comparisons_of(runs, output)[0].as_shown()
    if year is None and len(comparison.years) > 1:
        return draw(overlays.fans(comparison), ax)
    return draw(overlays.ranges(comparison, comparison.year(year)), ax)


def save(ax: Axes, path: Path) -> None:
    """Write a figure as SVG, PDF or PNG, in the report's style."""
    from mcl.report.charts import saving

    saving.save(ax, path)
