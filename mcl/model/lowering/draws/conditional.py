"""Distributions whose keys are values.

If the keys prove to be constants, the distribution is the one that those numbers would give. Otherwise its input is
the percentile at which it is drawn, which is independent of the keys, so that each can be ranked on its own.
"""

import math
from dataclasses import replace
from functools import partial

from mcl.errors import refusal
from mcl.model.graph.graph import Node
from mcl.model.lowering import measures
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Lowering, Measure, Series
from mcl.model.lowering.validation import BaseValues
from mcl.study import formulas, quantities, slips
from mcl.study.distributions import computed_keys, reading
from mcl.study.distributions.families import Continuous
from mcl.study.distributions.keys import Keys
from mcl.study.distributions.reading import UncertainInput
from mcl.study.values import Conditional, Formula
from mcl.units.unit import Unit

from . import keys as key_units
from .distributions import Draws
from .inverse_cdfs import BASE_CASE, KINDS, InverseCdf, central_key

_PERCENTILE = Continuous("uniform", (0, 1))


def declare(scope: Scope, value: Conditional) -> Lowering:
    """Declare the inputs of the distribution itself. Its keys are declared as any value is."""
    return _Conditional(scope, value).lower


class _Conditional:
    def __init__(self, scope: Scope, value: Conditional) -> None:
        self.scope = scope
        self.value = value
        self.with_unit = {key: x for key, x in value.keys.items() if quantities.has_unit_of_draw(key)}
        key_units.keep_units(scope, self.with_unit)
        note = reading.note_of(value.written)
        self.percentile = UncertainInput(_PERCENTILE, 0.5, note, written=value.written, role="percentile")
        self.draws = Draws(scope, value, self.percentile)
        self.draws.name_each_year(self.lower)

    def lower(self) -> Measure:
        scope = self.scope
        self.check_sd_in_percent()
        keys, unit = key_units.in_one_unit(scope, self.with_unit)
        keys |= {key: scope[x.name] for key, x in self.value.keys.items() if key not in keys}
        if scope.broken in keys.values():
            return Measure(scope.broken, unit)
        if unit.factors:
            quantities.check_defaults(self.value.written)
        constants = {key: self.constant(series) for key, series in keys.items()}
        known = {key: number for key, number in constants.items() if number is not None}
        if len(known) == len(keys):
            return Measure(self.with_constant_keys(known, unit), unit)
        varying = next(key for key in keys if key not in known)
        return Measure(self.with_varying_keys(keys, varying), unit)

    def constant(self, series: Series) -> float | None:
        return self.scope.graph.value(series[0]) if len(set(series)) == 1 else None

    def with_constant_keys(self, numbers: dict[str, float], unit: Unit) -> Series:
        by_place = {self.value.keys[key].place: number for key, number in numbers.items()}
        uncertain = reading.read(computed_keys.with_numbers(self.value.written, by_place), self.scope.problems)
        if unit.factors:
            self.scope.units.written |= dict.fromkeys(self.draws.names, unit)
        return self.draws.series_of(uncertain)

    def with_varying_keys(self, keys: dict[str, Series], varying: str) -> Series:
        written = self.written_keys()
        if written.kind.lower() not in KINDS:
            message = (
                f"this is uncertain or changes over time, but the keys of {written.kind} must be constants. "
                f"Use {', '.join(KINDS)}, or draw a factor and multiply by it in a formula."
            )
            raise refusal(self.value.keys[varying].place, message)

        def draw(percentile: Node, *nodes: Node) -> Node:
            return InverseCdf(self.scope, self.value, written, dict(zip(keys, nodes, strict=True))).at(percentile)

        percentile = replace(self.percentile, base=BASE_CASE) if central_key(written) else self.percentile
        return self.scope.each(draw, self.draws.series_of(percentile), *keys.values())

    def written_keys(self) -> Keys:
        """Return the keys with stand-ins for their numbers, to ask which are written."""
        stand_ins = {key.place: math.nan for key in self.value.keys.values()}
        return reading.keys_of(computed_keys.with_numbers(self.value.written, stand_ins), self.scope.problems)

    def check_sd_in_percent(self) -> None:
        """`{mean: capex, sd: 10%}` has an sd of 0.1, which was hardly meant unless the mean is a fraction too."""
        sd = self.value.keys.get("sd")
        centre = self.value.keys.get("mean") or self.value.keys.get("median")
        if not (centre and isinstance(sd, Formula) and "%" in sd.text and formulas.number(sd.text)):
            return
        if measures.unit_of(self.scope, centre.name).factors:
            raise refusal(
                sd.place, f"`{sd.text}` has no unit, but `{centre.name}` has. Write `relative_sd: {sd.text}`."
            )
        self.scope.validation.base_checks.append(partial(self.warn_of_sd, sd, self.scope[centre.name]))

    def warn_of_sd(self, sd: Formula, centre: Series, base: BaseValues) -> None:
        largest = max(abs(base[node]) for node in centre)
        if slips.is_amount(largest):
            self.scope.warn(sd.place, slips.sd_is_not_relative(sd.text, f"{largest:g}"))
