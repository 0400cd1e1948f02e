"""Handing each section of a study to its feature, and lowering all that they declare."""

import contextlib
import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

from mcl import limits
from mcl.errors import Problems, StudyError, refusal
from mcl.kernels.instructions import Op
from mcl.study.scenarios import FEATURES, UNPREFIXED

from . import stated_units
from .features.first_plants import equations as first_plants
from .features.markets import equations as markets
from .features.plants import chains, levelised_cost
from .features.simulations import equations as hourly
from .features.technologies import tree as technologies
from .graph.graph import TooLarge
from .lowering import axis as axes
from .lowering import expressions
from .lowering.axis import Axis
from .lowering.scope import Scope, Series
from .schema.file import StudyFile, Target

_RESERVED = ("sample", "row", "quantile", "input", "inputs", "statistic")  # names in results.nc


def _reached(scope: Scope, target: Target) -> Series:
    """1 from the first year in which the output is past the threshold."""
    threshold = target.below or target.above
    if not target.output or not threshold or (target.below and target.above):
        if target.unread:
            return scope.broken
        raise refusal(target.place, "a target has an `output` and one of `below` and `above`.")
    graph, sides = scope.graph, [scope.look_up(target.output.text, target.output.place), scope[threshold.name]]
    # Comparing would hide an infinity, which is as invalid here as in an output; x - x turns it into NaN.
    sides = [scope.each(lambda x: graph.add(x, graph.subtract(x, x)), side) for side in sides]
    tests = scope.each(partial(graph.apply, Op.LESS), *(sides if target.below else sides[::-1]))
    return list(itertools.accumulate(tests, partial(graph.apply, Op.MAX)))


def _declare(study: StudyFile, axis: Axis | None, problems: Problems) -> Scope:
    scope = Scope(axis, problems)
    if study.axis and study.axis.label:
        scope.define(study.axis.label, study.axis.place, lambda: scope.year)
    expressions.declare(scope, *study.parameters.values())
    for market in filter(None, study.markets.values()):
        markets.declare(scope, market)
    declarers: dict[str, Callable[[Scope, Any], None]] = {
        "technologies": technologies.declare,
        "plants": partial(levelised_cost.declare, plants=study.plants),
        "first_plants": first_plants.declare,
        "simulations": hourly.declare,
    }
    for section, declare in declarers.items():
        for written in filter(None, getattr(study, section).values()):
            declare(scope, written)
    chains.declare(scope, study.plants)
    for output in filter(None, study.outputs.values()):
        expressions.declare(scope, output.formula)
        if output.formula:
            scope.publish(output.name, output.unit, output.rank_on)
        elif not output.unread:
            problems.add(output.place, "`formula` is missing. Write {formula: ..., unit: ...}.")
    for target in filter(None, study.targets.values()):
        expressions.declare(scope, target.below, target.above)
        scope.define(target.name, target.place, partial(_reached, scope, target))
    stated_units.declare(scope, study)
    # What could not be read has been reported. Its name stays known, so that its uses are not.
    declared = {name for section in FEATURES for name, written in getattr(study, section).items() if written}
    scope.markets |= {name: f"markets.{name}" for name in study.markets}
    for name in [*(name for section in UNPREFIXED for name in getattr(study, section)), *scope.markets.values()]:
        if name not in scope.places and name not in declared:
            scope.unread.add(name)
            scope.define(name, study.place, lambda: scope.broken)
    if study.unread & set(UNPREFIXED):
        scope.unread.add("")
    scope.unread |= study.unread & {"markets"}
    return scope


def _check_size(study: StudyFile, scope: Scope) -> None:
    names = list(scope.outputs)
    if not names and not study.outputs and not scope.unread:
        scope.problems.add(study.place, "there is nothing to compute. Add `technologies` or `outputs`.")
    for name in set(names) & set(_RESERVED):
        scope.problems.add(scope.places[name], f"results use `{name}` for themselves. Choose another name.")
    series = (len(names) + len(study.targets)) * len(scope.broken)
    for count, limit, what in (
        (len(scope.inputs) + len(scope.fixed_inputs), limits.INPUTS, "uncertain inputs"),
        (series, limits.SERIES, "outputs and targets × years"),
    ):
        if count > limit:
            raise refusal(study.place, f"{count:,} {what} are past the limit of {limit:,}. Split the study.")


def lower(study: StudyFile, problems: Problems) -> Scope:
    axis = None
    with problems:
        axis = axes.read(study)
    try:
        scope = _declare(study, axis, problems)
        _check_size(study, scope)
        scope.lower_all()
    except TooLarge:
        message = (
            f"one evaluation is past the limit of {limits.MODEL_NODES:,} steps or {limits.MODEL_VALUES:,} values. "
            "Use fewer years or parts."
        )
        raise refusal(study.place, message) from None
    return scope


def declared(study: StudyFile) -> Scope:
    """The names and inputs alone, of the study before its changes. Its own faults are reported elsewhere."""
    with contextlib.suppress(StudyError, TooLarge):
        return _declare(study, axes.read(study), Problems())
    return _declare(study, None, Problems())
