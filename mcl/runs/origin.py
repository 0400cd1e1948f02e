"""Where a study comes from: a file, a bundled name, or the results of an earlier run."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ..results import provenance
from ..study import source
from ..study.source import Source


def locate(study: str | os.PathLike[str], scenario: str | None, settings: Mapping[str, str]) -> Source:
    """Results give their study with the seed, samples and options of their run, so that it is repeated."""
    path = provenance.results_file(Path(study))
    if path.suffix != ".nc" or not path.exists() or os.fspath(study) in source.bundled():
        return replace(source.find(study), scenario=scenario, settings=dict(settings))
    old = provenance.read(path)
    run = {key: getattr(old, key) for key in ("seed", "samples", "store", "sensitivity", "second_order")}
    repeated = old.source.settings | {f"run.{key}": str(value) for key, value in run.items()}
    return replace(old.source, scenario=scenario or old.source.scenario, settings=repeated | dict(settings))
