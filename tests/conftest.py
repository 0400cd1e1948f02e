import textwrap

import hypothesis
import pytest

import mcl

hypothesis.settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(hypothesis.HealthCheck)
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def write(tmp_path):
    """Write a study into the working folder, and return its name."""

    def write(text, name="study.yaml"):
        (tmp_path / name).write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return name

    return write


@pytest.fixture
def run(write):
    """Run a study from its text, each time in a new folder unless `out` is given."""
    opened = []

    def run(text, *, scenario=None, set=None, **options):
        study = mcl.load(write(text), scenario=scenario, set=set)
        opened.append(mcl.run(study, **{"samples": 4096, "report": False, "out": f"out{len(opened)}", **options}))
        return opened[-1]

    yield run
    for results in opened:
        results.close()
