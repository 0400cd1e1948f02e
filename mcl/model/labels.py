"""The `labels` section: what people call a study's inputs, outputs, groups and targets."""

import itertools
from collections.abc import Iterable

from mcl.errors import suggestion
from mcl.study.document import Entry

from .lowering.scope import Scope
from .schema.file import StudyFile


def _names(scope: Scope) -> list[str]:
    """Return every name of a study, with the start of each: `pem.stack` and `pem` for `pem.stack.cost`."""
    parts = [f"{cost}.{part}" for cost, structure in scope.outputs.structures.items() for part in structure]
    names = [*scope.names.places, *scope.outputs.units, *scope.inputs.names, *scope.inputs.bundles, *parts]
    return [start for name in names for start in itertools.accumulate(name.split("."), "{}.{}".format)]


def read(study: StudyFile, root: Entry, scope: Scope, unchanged: Scope, factors: Iterable[str]) -> dict[str, str]:
    """Return the label of each name, and report those that label nothing.

    `unchanged` is the study without its scenario and settings. A name that only a scenario has can be labelled too.
    """
    if not study.labels or "labels" not in root.mapping:  # a misspelt key is reported already
        return {}
    known = dict.fromkeys([*_names(scope), *_names(unchanged), *factors, *study.targets, *study.groups])
    known |= {f"groups.{name}": None for name in study.groups}
    changed = tuple(f"{name}." for changes in study.scenarios.values() for name in changes or ())
    labels = {name: label for name, label in study.labels.items() if label}
    for name in labels:
        if name not in known and not f"{name}.".startswith(changed) and not scope.names.is_unread(name):
            place = root.mapping["labels"].mapping[name].place
            scope.problems.add(place, f"the study has no `{name}` to label. {suggestion(name, known)}")
    return labels
