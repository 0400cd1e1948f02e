"""From a study's text to its model, reporting every error in one pass."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from mcl import limits
from mcl.errors import Place, Problem, Problems, StudyError, refusal
from mcl.study.document import Entry
from mcl.study.formulas import Tree
from mcl.study.source import Source, fingerprint, parse, resolved
from mcl.study.tabulated.attachments import Files
from mcl.study.tabulated.parameters import with_parameters
from mcl.study.values import Formula

from . import dependence, diagnosis, labels, sections, stated_units
from .lowering import loops
from .lowering.scope import Scope
from .lowering.series import Series
from .model import Model, Output, Threshold
from .schema.file import OutputKeys, RunSettings, StudyFile, Target, read_study
from .schema.layout import LAYOUT

Edit = Callable[[Entry], Entry]  # from the top level of a study to that of another


def _threshold(series: Callable[[str], Series], target: Target) -> Threshold:
    value = target.below or target.above
    assert value and target.output
    return Threshold(target.output.text, bool(target.below), series(value.name), target.rank)


def _ranked_year(scope: Scope, year: float, place: Place) -> float:
    """The point of the axis that was meant, to all its digits."""
    step = scope.year_index(year, place)
    if step not in scope.axis.reported_steps:
        raise refusal(place, f"{year} is not among the years that `years.step` reports. Change one of them.")
    return scope.years[step]


def _checked_run(scope: Scope, run: RunSettings) -> RunSettings:
    ranked_years = []
    for year in run.ranked_years:
        with scope.problems:
            ranked_years.append(_ranked_year(scope, year, run.places["ranked_years"]))
    if not 1 <= run.samples <= limits.SAMPLES:
        scope.problems.add(run.places["samples"], f"give 1 to {limits.SAMPLES:,} samples, such as 65536.")
    if len(run.quantiles) > limits.QUANTILES:
        scope.problems.add(run.places["quantiles"], f"a run may add {limits.QUANTILES} quantiles. List fewer.")
    if not 0 <= run.seed < 2**63:
        scope.problems.add(run.places["seed"], "a seed is a whole number from 0 to 2^63 - 1.")
    return replace(run, ranked_years=ranked_years)


def _idle_changes(study: StudyFile, scope: Scope) -> list[str]:
    """Notices about settings that no output uses, such as a technology's rate where every component has its own."""
    used = scope.names.used_by([*scope.outputs.units, *(f"targets.{name}" for name in study.targets)])
    return [
        f"{place}: this changes nothing, since no output depends on `{name}`."
        for name, place in scope.names.places.items()
        if name not in used
        and name not in scope.inputs.uncertain
        and name not in scope.names.offered
        and (not place.line or place.keys[:1] == ("scenarios",))
    ]


def _dimensions(base: Sequence[str], current: Sequence[str]) -> dict[str, tuple[int, int]]:
    """The base study's inputs keep their dimensions under any scenario. New inputs come after them all."""
    size = len(base)
    dimensions = {name: (k, size + k) for k, name in enumerate(base)}
    for k, name in enumerate(sorted(set(current) - set(base)), start=size):
        dimensions[name] = (2 * k, 2 * k + 1)
    return dimensions


def _with_outputs(study: StudyFile, extra: Mapping[str, Tree]) -> StudyFile:
    outputs = dict(study.outputs)
    for name, tree in extra.items():
        place = replace(study.place, keys=(name,))
        outputs[name] = OutputKeys(name=name, place=place, places={}, formula=Formula(name, place, tree))
    return replace(study, outputs=outputs)


def _unchanged(written: Entry, files: Files) -> Scope | None:
    """The names and inputs of a study without its scenario and settings. None if it can only be read with them."""
    try:
        root = with_parameters(files.attach(written), Problems())
    except StudyError:
        return None
    return sections.declared(read_study(root, Problems()))


def _model(
    source: Source, written: Entry, problems: Problems, extra: Mapping[str, Tree], edit: Edit | None = None
) -> Model:
    """Assemble the model. If problems were found, it is good only for finding more."""
    files = Files(source.folder, source.files)
    root = resolved(written, source, files, LAYOUT, problems)
    if edit:
        root = edit(root)
    study = _with_outputs(read_study(root, problems), extra)
    scope = sections.lower(study, problems)
    tables = list(dict.fromkeys(files.summaries))  # before the study without its changes is read too
    original = scope
    if source.scenario or source.settings or edit:
        original = _unchanged(written, files) or scope
    if original is not scope:
        stated_units.check_changes(original, scope)
    base_inputs = sorted(original.inputs.names)[: limits.INPUTS]
    dimensions = _dimensions(base_inputs, scope.inputs.names)
    run = _checked_run(scope, study.run)
    copulas = dependence.copulas(scope, study, original.inputs, dimensions)
    groups = dependence.groups(scope, study, dimensions)
    factors = dependence.factors(scope, groups, copulas)
    if not scope.knows_years:
        problems.raise_any()
    tied = loops.tie(scope)
    diagnosis.check_base_case(scope, tied)

    def series(name: str) -> Series:
        nodes = scope[name]
        return tied.series([nodes[step] for step in scope.axis.reported_steps])

    def output(name: str, unit: str = "") -> Output:
        is_gain = name in scope.outputs.gains
        is_fraction = name in scope.outputs.fractions
        return Output(series(name), unit, scope.names.places[name], is_gain, is_fraction)

    return Model(
        source=replace(source, files=files.used),
        entries=root,
        fingerprint=fingerprint(root, base_inputs),
        title=study.title or source.stem,
        scenarios=list(study.scenarios),
        run=run,
        notices=[*source.notices, *dict.fromkeys(scope.problems.notices), *_idle_changes(study, scope)],
        axis=scope.axis.reported(),
        graph=tied.graph,
        origins=tied.origins,
        places=scope.names.places,
        inputs=dict(sorted(scope.inputs.uncertain.items())),
        input_units={
            name: str(scope.units.written[name]) for name in scope.inputs.uncertain if name in scope.units.written
        },
        dimensions=dimensions,
        copulas=copulas,
        simplexes=list(scope.inputs.simplexes.values()),
        labels=labels.read(study, root, scope, original, factors),
        tables=tables,
        compiled=scope.outputs.compiled,
        bundles=scope.inputs.bundles,
        groups=dependence.factors(scope, groups, []),
        factors=factors,
        outputs={name: output(name, unit) for name, unit in scope.outputs.units.items()},
        structures={
            name: {label: series(x) for label, x in parts.items()} for name, parts in scope.outputs.structures.items()
        },
        thresholds={name: _threshold(series, x) for name, x in study.targets.items() if x and not problems.found},
        targets={name: output(x.name) for name, x in study.targets.items() if x},
    )


def build(source: Source, extra: Mapping[str, Tree] | None = None, edit: Edit | None = None) -> Model:
    """`extra` adds outputs: a parsed formula for each new name. `edit` changes the keys, after any scenario."""
    problems = Problems()
    with problems:
        written = parse(source, problems)
        model = _model(source, written, problems, extra or {}, edit)
    problems.raise_any()
    model.notices.extend(diagnosis.unused_inputs(model))
    return model


def _check_scenario(source: Source, written: Entry, name: str, known: set[Problem], problems: Problems) -> list[str]:
    """Report the scenario's problems that are not `known` already, and return its warnings."""
    own = Problems()
    with own:
        diagnosis.report_base_failures(_model(replace(source, scenario=name), written, own, {}), own)
    for problem in own.found:
        if problem not in known:
            problems.add(problem.place, f"in scenario `{name}`: {problem.message}")
    return own.notices


def check(source: Source) -> Model:
    """Build the study, its base case and each of its scenarios, and report all that fails."""
    problems = Problems()
    of_scenarios = []
    with problems:
        written = parse(source, problems)
        with problems:
            model = _model(source, written, problems, {})
            diagnosis.report_base_failures(model, problems)
        if source.scenario is None and "scenarios" in written.mapping:
            known = set(problems.found)
            for name in itertools.islice(written.mapping["scenarios"].mapping, limits.BATCH_RUNS):
                of_scenarios += _check_scenario(source, written, name, known, problems)
    problems.raise_any()
    model.notices[:] = dict.fromkeys([*model.notices, *diagnosis.unused_inputs(model), *of_scenarios])
    return model
