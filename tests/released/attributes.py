"""The attributes of real objects and their types, and the keys of the dicts that the API returns, one line each.

A class does not show what its `__init__` sets. `python -m tests.released.attributes` prints these for a release.
"""

import numbers
import tempfile
from collections.abc import Mapping
from pathlib import Path

import mcl

_KINDS = {"integer": numbers.Integral, "number": numbers.Real, "path": Path, "mapping": Mapping}


def _kind(value):
    return next((name for name, kind in _KINDS.items() if isinstance(value, kind)), type(value).__name__)


def _attributes(item):
    for name in dir(item):
        if not name.startswith("_"):
            yield f"{type(item).__name__}.{name}: {_kind(getattr(item, name))}"


def _keys(name, mapping):
    for key, value in mapping.items():
        yield f"{name}[{key!r}]"
        if isinstance(value, Mapping):
            yield from _keys(f"{name}[{key!r}]", value)


def attributes():
    study = mcl.load(Path(__file__).parent / "1.0/study.yaml")
    fit = mcl.fit("simulated_history", test_break=True)
    hindcast = mcl.hindcast("simulated_panel", horizon=2, shrink=True)
    for item in (study, fit, hindcast):
        yield from _attributes(item)
    yield from _keys("Fit.to_dict()", fit.to_dict())
    yield from _keys("Hindcast.to_dict()", hindcast.to_dict())
    yield from _keys("pool()", mcl.pool("simulated_panel"))
    with (
        tempfile.TemporaryDirectory() as folder,
        mcl.run(study, samples=128, second_order=True, out=folder, report=False) as results,
    ):
        yield from _attributes(results)
        yield from _keys("Results.attrs", results.attrs)


if __name__ == "__main__":
    print("\n".join(attributes()))
