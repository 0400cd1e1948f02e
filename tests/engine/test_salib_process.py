"""SALib in a second process gives the same files, and a run does not depend on that process."""

import psutil
import pytest

import mcl
from mcl.engine.estimators import salib, salib_process
from tests.commands import table_bytes


def run(out):
    mcl.run("ishigami", samples=2**16, workers=2, out=out, report=False).close()
    return table_bytes(out)


@pytest.mark.parametrize("is_killed", [False, True])
def test_the_same_files(is_killed, monkeypatch):
    expected, ranked_here, rank = run("here"), [], salib.rank
    monkeypatch.setattr(salib_process, "_is_importing_here", False)
    monkeypatch.setattr(salib, "rank", lambda chunk: ranked_here.append(chunk) or rank(chunk))
    before = set(psutil.Process().children())
    with salib_process.started():
        (second,) = set(psutil.Process().children()) - before
        if is_killed:
            second.kill()
        assert run("beside") == expected
    assert bool(ranked_here) == is_killed
    assert not second.is_running()
