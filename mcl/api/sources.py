"""Finding the text of a study, in whichever form it was given, and passing on its warnings."""

import contextlib
import logging
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from mcl.errors import MclError, Problem, StudyError
from mcl.model.imported.functions.extraction import Extraction
from mcl.model.model import Model
from mcl.runs import origin
from mcl.study import dictionaries
from mcl.study.source import Source

from .paths import StrPath, checked_path


def settings(values: Mapping[str, object] | None) -> dict[str, str]:
    """Write the values of `set` as YAML text, which is what --set takes."""
    if values is None:
        return {}
    if not isinstance(values, Mapping) or not all(isinstance(name, str) for name in values):
        raise MclError('set: expected names and their values, such as {"pem.cost": 900}.')
    return {name: dictionaries.setting(name, value) for name, value in values.items()}


def _from_dictionary(study: Mapping[str, Any]) -> Source:
    extraction = Extraction(study)
    source = dictionaries.source(extraction.study)
    if not extraction.functions:
        return source
    from mcl.engine.functions import prepared

    with messages_for(study, source):
        return prepared(source, extraction.functions)


def locate(
    study: Source | StrPath | Mapping[str, Any], scenario: str | None, values: Mapping[str, object] | None
) -> Source:
    """The study with a scenario and values applied. A `Source` keeps those of its own that are not replaced."""
    if not isinstance(scenario, str | None):
        raise MclError(f"scenario: expected one name, but found {scenario!r:.80}.")
    changes = settings(values)
    if isinstance(study, Source):
        return replace(study, scenario=scenario or study.scenario, settings=study.settings | changes)
    if isinstance(study, Mapping):
        return replace(_from_dictionary(study), scenario=scenario, settings=changes)
    return origin.locate(checked_path("study", study), scenario, changes)


@contextlib.contextmanager
def messages_for(study: object, source: Source) -> Iterator[Callable[[Model], Model]]:
    """Goes around building a model. Yields a function that logs the model's warnings, and returns the model.

    Whoever gave a dictionary has not seen the YAML that is written for it, so messages then give keys and no lines.
    """
    hide_lines = isinstance(study, Mapping)

    def announce(model: Model) -> Model:
        if hide_lines:
            line = re.compile(rf"^{re.escape(source.label)}:\d+")
            model = replace(model, notices=[line.sub(source.label, notice) for notice in model.notices])
        for notice in model.notices:
            logging.getLogger("mcl").warning("%s", notice)
        return model

    def without_line(problem: Problem) -> Problem:
        if problem.place.source != source.label:
            return problem
        return replace(problem, place=replace(problem.place, line=0))

    try:
        yield announce
    except StudyError as error:
        if not hide_lines:
            raise
        raise type(error)(map(without_line, error.args[0])) from None
