"""Distributions as uncertain inputs: one for the whole study, or with `each_year` one for each year."""

from functools import partial

from mcl.errors import Place
from mcl.model.lowering import measures
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Lowering, Measure, Series
from mcl.study.distributions.reading import UncertainInput
from mcl.study.values import Conditional, Uncertain
from mcl.units.unit import Unit


class Draws:
    """The inputs of one distribution."""

    def __init__(self, scope: Scope, value: Uncertain | Conditional, uncertain: UncertainInput) -> None:
        self._scope = scope
        self._value = value
        self.names = [value.name]
        if value.each_year:
            scope.need_years(value.place, "`each_year`")
            by_year = {year: f"{value.name}.draws.{year}" for year in scope.years}
            scope.inputs.add_yearly(value.name, by_year, value.place)
            self.names = list(by_year.values())
        if uncertain.is_constant:
            scope.inputs.fixed += self.names
        else:
            scope.inputs.uncertain |= dict.fromkeys(self.names, uncertain)

    def series(self) -> Series:
        scope = self._scope
        if not self._value.each_year:
            return scope.draw(self._value.name)
        return [scope.inputs.node(scope.graph, name) for name in self.names]

    def series_of(self, uncertain: UncertainInput) -> Series:
        """Draw from this distribution in place of the one declared, now that its keys are known."""
        if uncertain.is_constant:
            self._scope.inputs.without_effect.update(self.names)
            return self._scope.constant(uncertain.distribution.at(0.5))
        self._scope.inputs.uncertain |= dict.fromkeys(self.names, uncertain)
        return self.series()

    def name_each_year(self, lower: Lowering) -> None:
        """Make `NAME.draws.YEAR` mean the value in that year, since every input is a name."""
        for step, name in enumerate(self.names if self._value.each_year else []):
            self._scope.units.converters[name] = measures.as_written
            self._scope.offer(name, self._value.place, partial(self._in_year, name, self._value.place, lower, step))

    def _in_year(self, name: str, place: Place, lower: Lowering, step: int) -> Series:
        series, unit = lower()
        return measures.in_expected_unit(self._scope, name, place, Measure(self._scope.steady(series[step]), unit))


def declare(scope: Scope, value: Uncertain, unit: Unit) -> Lowering:
    """Declare the inputs of a distribution whose keys are numbers."""
    draws = Draws(scope, value, value.uncertain)

    def lower() -> Measure:
        if value.uncertain.is_constant:
            return Measure(scope.constant(value.uncertain.distribution.at(0.5)), unit)
        return Measure(draws.series(), unit)

    if value.name in scope.units.written:
        scope.units.written |= dict.fromkeys(draws.names, unit)
    draws.name_each_year(lower)
    return lower
