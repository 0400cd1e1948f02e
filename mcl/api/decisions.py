"""Choosing among options."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from mcl.errors import MclError

from . import plots
from .reports import Names, Run, comparisons_of, listed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from mcl.analysis.questions import decision

_STATISTICS = ("mean", "probability_best", "regret")


class Decision:
    """Options side by side, and what is worth finding out. Get one from `mcl.decide`, and print it for a summary.

    Examples
    --------
    >>> results = mcl.run("electrolysis", samples=1024, report=False)
    >>> "worth" in str(mcl.decide(results, among=["pem", "soec"]))
    True
    """

    def __init__(self, found: decision.DecisionAnalysis) -> None:
        self._found = found

    @property
    def best(self) -> str:
        """The option that is best on average."""
        return self._found.best.option.name

    @property
    def options(self) -> dict[str, dict[str, float]]:
        """Each option's `mean`, `probability_best` and `regret`. Each has a `_conf`: half of its 95% interval."""
        found: dict[str, dict[str, float]] = {}
        for prospect in self._found.prospects:
            measured = {name: getattr(prospect, name) for name in _STATISTICS}
            found[prospect.option.name] = {name: x.value for name, x in measured.items()}
            found[prospect.option.name] |= {f"{name}_conf": x.conf for name, x in measured.items()}
        return found

    @property
    def perfect_information(self) -> float:
        """What knowing every input before choosing would gain on average, in the options' unit."""
        return self._found.perfect_information.value

    @property
    def information(self) -> dict[str, float]:
        """What knowing only one input or group would gain, the largest first."""
        return {name: x.worth.value for name, x in self._found.information.items()}

    def to_dict(self) -> dict[str, Any]:
        """Give all of it, with the errors, as `mcl decide --json` does.

        Returns
        -------
        dict
            The attributes of this object. `perfect_information_conf` and `information_conf` are the half-widths of
            95% intervals. `likeliest` is the option that is most often the best.

        Examples
        --------
        >>> results = mcl.run("electrolysis", samples=1024, report=False)
        >>> list(mcl.decide(results, among=["pem", "soec"]).to_dict()["options"])
        ['pem', 'soec']
        """
        found = self._found
        return {
            "year": found.year,
            "unit": found.comparison.unit,
            "best": self.best,
            "likeliest": found.likeliest.option.name,
            "options": self.options,
            "perfect_information": self.perfect_information,
            "perfect_information_conf": found.perfect_information.conf,
            "information": self.information,
            "information_conf": {name: x.worth.conf for name, x in found.information.items()},
            "samples": found.samples,
            "warnings": found.warnings,
        }

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draw the value of finding out each of the leading inputs, with 95% intervals.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            A panel of your own figure. By default, a new pyplot figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Examples
        --------
        >>> results = mcl.run("electrolysis", samples=1024, report=False)
        >>> ax = mcl.decide(results, among=["pem", "soec"]).plot()
        """
        from mcl.report.figures import questions

        if not self._found.information:
            raise MclError("nothing in this study is uncertain, so there is nothing to find out, or to draw.")
        return plots.draw(questions.information(self._found), ax)

    def __str__(self) -> str:
        from mcl.report.questions import decision

        return decision.as_text(self._found)

    def __repr__(self) -> str:
        return f"<mcl.Decision among {', '.join(self.options)}: {self.best} is the best on average>"


def decide(
    results: Run | Sequence[Run],
    among: Names = None,
    *,
    output: str | None = None,
    year: float | None = None,
    highest: bool = False,
) -> Decision:
    """Say which option is best, and what is worth finding out before choosing, as `mcl decide` does.

    Parameters
    ----------
    results : Results, path, or a list of them
        One finished run, or several scenarios of one study with one seed.
    among : list of str, optional
        The outputs that are the options. The default, for one run, is the outputs that share a unit.
    output : str, optional
        With several runs, the output by which they are compared. It may be left out if they share only one.
    year : number, optional
        The default is the last ranked year.
    highest : bool, default False
        The highest value is the best, as for a profit. By default the lowest is.

    Returns
    -------
    Decision
        Each option's mean, chance of being best and regret, and the value of information.

    Examples
    --------
    >>> study = {"parameters": {"gas": {"dist": "normal", "mean": 50, "sd": 10}}, "outputs": {"a": "gas", "b": 55}}
    >>> decision = mcl.decide(mcl.run(study, report=False), among=["a", "b"])
    >>> decision.best, round(decision.information["gas"], 1)
    ('a', 2.0)
    """
    from mcl.analysis.questions import decision

    if highest not in (True, False):
        raise MclError(f"highest: expected True or False, but found {highest!r:.80}.")
    names = [name.strip() for text in listed("among", among) for name in text.split(",")] + listed("output", output)
    if len(set(names)) < len(names):
        raise MclError(f"among: `{max(names, key=names.count)}` is given twice. Name each option once.")
    comparison, *others = comparisons_of(results, names, decision.SAMPLES)
    if others:
        remedy = "Choose one with --output" if comparison.subject else "Name the options with --among"
        raise MclError(f"{comparison.first.path}: there are several outputs to decide by. {remedy}.")
    found = decision.decide(comparison, comparison.year(year), bool(highest))
    for warning in found.warnings:
        logging.getLogger("mcl").warning("%s", warning)
    return Decision(found)
