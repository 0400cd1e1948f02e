"""Handing each section of a study to its feature, and lowering all that they declare."""

import contextlib
import itertools
from functools import partial

from mcl import limits
from mcl.errors import Problems, StudyError, refusal
from mcl.kernels.instructions import Op
from mcl.study import reserved
from mcl.units.unit import Unit

from . import stated_units
from .graph.graph import TooLarge
from .lowering import expressions
from .lowering.axis import Axis
from .lowering.loops import Deferred, Loops
from .lowering.scope import Scope
from .lowering.series import Series
from .registry import FEATURES
from .schema.file import StudyFile, Target
from .schema.layout import LAYOUT


def _reached(scope: Scope, target: Target) -> Series:
    """1 from the first year in which the output is past the threshold."""
    threshold = target.below or target.above
    if not target.output or not threshold or (target.below and target.above):
        if target.unread:
            return scope.broken
        raise refusal(target.place, "a target has an `output` and one of `below` and `above`.")
    graph = scope.graph
    sides = [scope.names.look_up(target.output.text, target.output.place), scope[threshold.name]]
    # Comparing would hide an infinity, which is as invalid here as in an output; x - x turns it into NaN.
    sides = [scope.each(lambda x: graph.add(x, graph.subtract(x, x)), side) for side in sides]
    tests = scope.apply(Op.LESS, *(sides if target.below else sides[::-1]))
    return list(itertools.accumulate(tests, partial(graph.apply, Op.MAX)))


def _declare(study: StudyFile, axis: Axis | None, problems: Problems) -> Scope:
    scope = Scope(axis, problems)
    if study.axis and study.axis.label:
        scope.define(study.axis.label, study.axis.place, lambda: scope.year)
    expressions.declare(scope, *study.parameters.values())
    for feature in FEATURES:
        feature.declare(scope, study.entries(feature))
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
    for feature in FEATURES:
        if feature.checks:
            feature.checks(scope, study.entries(feature))
    _declare_unread(scope, study)
    return scope


def _declare_unread(scope: Scope, study: StudyFile) -> None:
    """What could not be read has been reported. Its name stays known, so that its uses are not reported too."""
    names = [*study.parameters, *study.outputs]
    for feature in FEATURES:
        prefix = f"{feature.section}." if feature.is_prefixed else ""
        names += [prefix + name for name, entry in study.entries(feature).items() if not entry]
    for name in names:
        if name not in scope.names.places:
            scope.names.unread.add(name)
            scope.define(name, study.place, lambda: scope.broken)
    scope.names.has_unread_section = bool(study.unread & set(LAYOUT.unprefixed))
    scope.names.unread |= study.unread & {feature.section for feature in FEATURES}


def _check_size(study: StudyFile, scope: Scope) -> None:
    names = list(scope.outputs.units)
    if not names and not study.outputs and not scope.names.unread and not scope.names.has_unread_section:
        scope.problems.add(study.place, "there is nothing to compute. Add `technologies` or `outputs`.")
    for name in set(names) & set(reserved.IN_RESULTS):
        scope.problems.add(scope.names.places[name], f"results use `{name}` for themselves. Choose another name.")
    series = (len(names) + len(study.targets)) * len(scope.axis.reported_steps)
    for count, limit, what in (
        (len(scope.inputs.names), limits.INPUTS, "uncertain inputs"),
        (series, limits.SERIES, "outputs and targets × years"),
    ):
        if count > limit:
            raise refusal(study.place, f"{count:,} {what} are past the limit of {limit:,}. Split the study.")


def lower(study: StudyFile, problems: Problems) -> Scope:
    """Lower a study. Some take a rehearsal, since two things show only in lowering, but are needed before it.

    They are the unit of what `previous` and `lag` read, and the inputs whose computed spread is 0.
    """
    axis = None
    with problems:
        axis = study.read_axis()
    units: dict[Deferred, Unit] = {}
    fixed: set[str] = set()
    for _ in range(limits.REHEARSALS):
        known = dict(problems.found)
        notices = list(problems.notices)
        scope = _lower(study, axis, problems, units, fixed)
        found = scope.state(Loops).found_units
        if not found and scope.inputs.without_effect <= fixed:
            return scope
        fixed |= scope.inputs.without_effect
        units |= found
        problems.found = known
        problems.notices = notices
    message = (
        f"this ends a chain of about {limits.REHEARSALS} or more uses of `previous` or `lag` that start from 0, "
        "which says nothing of their units. Start some from a parameter such as 0 kW."
    )
    raise refusal(next((deferred.place for deferred in found), study.place), message)


def _lower(
    study: StudyFile, axis: Axis | None, problems: Problems, units: dict[Deferred, Unit], fixed: set[str]
) -> Scope:
    try:
        scope = _declare(study, axis, problems)
        scope.state(Loops).units = units
        scope.inputs.fix(fixed)
        _check_size(study, scope)
        scope.names.lower_all()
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
        return _declare(study, study.read_axis(), Problems())
    return _declare(study, None, Problems())
