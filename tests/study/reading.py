"""Building a study from its text, without a file."""

import textwrap

import pytest

from mcl.errors import StudyError
from mcl.model import build, diagnosis
from mcl.study.source import Source

YEARS = "years: {from: 2020, to: 2023}\n"
U = "{dist: uniform, min: 0, max: 1}"


def source(text, scenario=None, set=None):
    return Source("s.yaml", textwrap.dedent(text).lstrip("\n"), scenario, set or {})


def model(text, **changes):
    return build.build(source(text, **changes))


def base(text, **changes):
    """Each output's base case, year by year."""
    return diagnosis.base_case(model(text, **changes))


def value(written):
    return base(f"outputs:\n  y: {written}")["y"][0]


def errors(text, **changes):
    """What `mcl check` says: the first line of each problem."""
    with pytest.raises(StudyError) as caught:
        build.check(source(text, **changes))
    return [line for line in str(caught.value).splitlines() if not line.startswith(" ")]


def error(text, **changes):
    """The one problem, with nothing that follows from it."""
    found = errors(text, **changes)
    assert len(found) == 1, found
    return found[0]


def close(expected):
    return pytest.approx(expected, rel=1e-13, abs=0)
