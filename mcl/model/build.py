"""From a study's text to its model, reporting every error in one pass."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from .. import limits
from ..errors import Place, Problem, Problems, refusal
from ..features import chains, first_plants, hourly, markets, plants, technologies
from ..graph.graph import TooLarge
from ..kernels.instructions import Op
from ..lowering import axis as axes
from ..lowering import expressions
from ..lowering.axis import Axis
from ..lowering.scope import Scope, Series
from ..schema import file as schema
from ..schema.file import StudyFile, Target
from ..study import source as sources
from ..study import tabulated
from ..study.attachments import Files
from ..study.document import Entry
from ..study.source import Source
from . import dependence, diagnosis, stated_units
from .model import Model, Output, Threshold

_RESERVED = ("sample", "row", "quantile", "input", "inputs", "statistic")  # names in results.nc
_FEATURES = ("technologies", "plants", "first_plants", "simulations")  # their entries are named, and give outputs
_NAMED = ("parameters", *_FEATURES, "outputs")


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


def _threshold(scope: Scope, target: Target) -> Threshold:
    value = target.below or target.above
    assert value and target.output
    return Threshold(target.output.text, bool(target.below), scope[value.name])


def _declare(study: StudyFile, axis: Axis | None, problems: Problems) -> Scope:
    scope = Scope(axis, problems)
    if study.axis and study.axis.label:
        scope.define(study.axis.label, study.axis.place, lambda: scope.year)
    expressions.declare(scope, *study.parameters.values())
    for market in filter(None, study.markets.values()):
        markets.declare(scope, market)
    declarers: dict[str, Callable[[Scope, Any], None]] = {
        "technologies": technologies.declare,
        "plants": partial(plants.declare, plants=study.plants),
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
    declared = {name for section in _FEATURES for name, written in getattr(study, section).items() if written}
    scope.markets |= {name: f"markets.{name}" for name in study.markets}
    for name in [*(name for section in _NAMED for name in getattr(study, section)), *scope.markets.values()]:
        if name not in scope.places and name not in declared:
            scope.unread.add(name)
            scope.define(name, study.place, lambda: scope.broken)
    if study.unread & set(_NAMED):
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


def _check_run(scope: Scope, run: schema.Run) -> None:
    for year in run.ranked_years:
        with scope.problems:
            scope.year_index(year, run.places["ranked_years"])
    if not 1 <= run.samples <= limits.SAMPLES:
        scope.problems.add(run.places["samples"], f"give 1 to {limits.SAMPLES:,} samples, such as 65536.")
    if not 0 <= run.seed < 2**63:
        scope.problems.add(run.places["seed"], "a seed is a whole number from 0 to 2^63 - 1.")


def _idle_changes(study: StudyFile, scope: Scope) -> list[str]:
    """Such as a technology's rate, where every component has its own."""
    used = scope.used_by([*scope.outputs, *(f"targets.{name}" for name in study.targets)])
    return [
        f"{place}: this changes nothing, since no output depends on `{name}`."
        for name, place in scope.places.items()
        if name not in used
        and name not in scope.inputs
        and name not in scope.offered
        and (not place.line or place.keys[:1] == ("scenarios",))
    ]


def _dimensions(base: Sequence[str], current: Sequence[str]) -> dict[str, tuple[int, int]]:
    """The base study's inputs keep their dimensions under any scenario. New inputs come after them all."""
    new, size = sorted(set(current) - set(base)), len(base)
    kept = {name: (k, size + k) for k, name in enumerate(base)}
    return kept | {name: (2 * (size + k), 2 * (size + k) + 1) for k, name in enumerate(new)}


def _lower(study: StudyFile, problems: Problems) -> Scope:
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


def _with_outputs(root: Entry, extra: Mapping[str, str]) -> Entry:
    outputs = root.mapping.get("outputs", Entry({}, root.place))
    added = {name: Entry(text, Place(root.place.source, 0, (name,))) for name, text in extra.items()}
    return replace(root, content=root.mapping | {"outputs": replace(outputs, content=outputs.mapping | added)})


def _model(source: Source, written: Entry, problems: Problems) -> Model:
    """If problems were found, the model is good only for finding more."""
    files = Files(source.folder, source.files)
    written = tabulated.with_parameters(files.attach(written), problems)
    varied = sources.varied(written, source, problems)
    root = written if varied is written else files.attach(varied)
    study = schema.read(root, problems)
    scope = _lower(study, problems)
    original = scope if root is written else _declare(schema.read(written, Problems()), None, Problems())
    if original is not scope:
        stated_units.check_changes(original, scope)
    base_inputs = sorted([*original.inputs, *original.fixed_inputs])[: limits.INPUTS]
    dimensions = _dimensions(base_inputs, [*scope.inputs, *scope.fixed_inputs])
    _check_run(scope, study.run)
    copulas = dependence.copulas(scope, study, dimensions)
    factors = dependence.factors(scope, study, dimensions, copulas)
    if not scope.knows_years:
        problems.raise_any()
    diagnosis.check_base_case(scope)

    def output(name: str, unit: str = "") -> Output:
        return Output(scope[name], unit, scope.places[name])

    return Model(
        source=replace(source, files=files.used),
        fingerprint=sources.fingerprint(root, base_inputs),
        title=study.title or source.stem,
        scenarios=list(study.scenarios),
        run=study.run,
        notices=[*source.notices, *dict.fromkeys(scope.notices), *_idle_changes(study, scope)],
        axis=scope.axis,
        graph=scope.graph,
        origins=scope.origins,
        places=scope.places,
        inputs=dict(sorted(scope.inputs.items())),
        dimensions=dimensions,
        copulas=copulas,
        simplexes=list(scope.simplexes.values()),
        bundles=scope.bundles,
        factors=factors,
        outputs={name: output(name, unit) for name, unit in scope.outputs.items()},
        structures={name: {label: scope[x] for label, x in parts.items()} for name, parts in scope.structures.items()},
        thresholds={name: _threshold(scope, x) for name, x in study.targets.items() if x and not problems.found},
        targets={name: output(x.name) for name, x in study.targets.items() if x},
    )


def build(source: Source, extra: Mapping[str, str] | None = None) -> Model:
    """`extra` adds outputs to the study: a formula for each new name."""
    problems = Problems()
    with problems:
        written = sources.parse(source, problems)
        model = _model(source, _with_outputs(written, extra) if extra else written, problems)
    problems.raise_any()
    model.notices.extend(diagnosis.unused_inputs(model))
    return model


def _check_scenario(source: Source, written: Entry, name: str, known: set[Problem], problems: Problems) -> None:
    own = Problems()
    with own:
        diagnosis.report_base_failures(_model(replace(source, scenario=name), written, own), own)
    for problem in own.found:
        if problem not in known:
            problems.add(problem.place, f"in scenario `{name}`: {problem.message}")


def check(source: Source) -> Model:
    """Build the study, its base case and each of its scenarios, and report all that fails."""
    problems = Problems()
    with problems:
        written = sources.parse(source, problems)
        with problems:
            model = _model(source, written, problems)
            diagnosis.report_base_failures(model, problems)
        if source.scenario is None and "scenarios" in written.mapping:
            known = set(problems.found)
            for name in itertools.islice(written.mapping["scenarios"].mapping, limits.BATCH_RUNS):
                _check_scenario(source, written, name, known, problems)
    problems.raise_any()
    model.notices.extend(diagnosis.unused_inputs(model))
    return model
