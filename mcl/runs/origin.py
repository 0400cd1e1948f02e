"""Where a study comes from: a file, a bundled name, or the results of an earlier run."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from mcl._version import VERSION
from mcl.results import provenance
from mcl.study import source
from mcl.study.source import Source


def _obstacles(old: provenance.Provenance) -> Iterator[str]:
    """Why a plain run of these results would not give them again."""
    if old.dropped:
        yield f"That run dropped {old.dropped:,} invalid samples. Repeating it needs --on-invalid drop."
    if old.samples & (old.samples - 1):
        yield (
            f"That run was stopped by --time at {old.samples:,} base samples, which cannot be asked for. "
            "This one uses the same draws and goes on to the next power of two."
        )
    if old.version != VERSION:
        yield f"That run was made by mcl {old.version}, and this is {VERSION}. The numbers may differ."


def locate(study: str | os.PathLike[str], scenario: str | None, settings: Mapping[str, str]) -> Source:
    """Results give their study with the seed, samples and options of their run, so that it is repeated."""
    path = provenance.results_file(Path(study))
    if path.suffix != ".nc" or not path.exists() or os.fspath(study) in source.bundled():
        return replace(source.find(study), scenario=scenario, settings=dict(settings))
    old = provenance.read(path)
    run = {key: getattr(old, key) for key in ("seed", "samples", "store", "sensitivity", "second_order")}
    repeated = old.source.settings | {f"run.{key}": str(value) for key, value in run.items()}
    scenario = scenario or old.source.scenario
    notices = tuple(_obstacles(old))
    return replace(old.source, scenario=scenario, settings=repeated | dict(settings), notices=notices)
