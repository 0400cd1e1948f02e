"""The same answer from awkward installations and callers."""

import asyncio
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import mcl
from tests.commands import table_bytes

pytestmark = pytest.mark.timeout(420, method="thread")  # a signal would leave a pool waiting for its threads

# It has no __main__ guard, and leaves its results open for the interpreter's exit.
SCRIPT = """
import sys, mcl
results = mcl.run("battery", samples=4096, workers=2, out=sys.argv[1], sensitivity=False, report=False)
print(results.samples["battery"].values.shape, mcl.__file__)
"""


def tables(out, **options):
    mcl.run("battery", samples=4096, out=out, report=False, **options).close()
    return table_bytes(out)


def run_scripts(**environments):
    """All at once. Each key names a results folder."""
    Path("script.py").write_text(SCRIPT)
    inherited = {key: value for key, value in os.environ.items() if key not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}

    def run_one(out):
        command = [sys.executable, "-W", "error::ResourceWarning", "script.py", out]
        return subprocess.run(command, env=inherited | environments[out], capture_output=True, text=True, timeout=200)

    with ThreadPoolExecutor(len(environments)) as pool:
        finished = list(pool.map(run_one, environments))
    expected = tables("expected", sensitivity=False)
    for out, done in zip(environments, finished, strict=True):
        assert done.returncode == 0 and not done.stderr, done.stderr
        assert done.stdout.count("(4096, 26)") == 1
        assert table_bytes(out) == expected
    return finished


def test_a_read_only_install_with_no_writable_home(tmp_path):
    """Permissions do not bind root, so home lies under a file, and the install is checked to be unchanged."""
    site = tmp_path / "site"
    shutil.copytree(Path(mcl.__file__).parent, site / "mcl", ignore=shutil.ignore_patterns("__pycache__"))
    before = sorted(site.rglob("*"))
    Path("file").touch()
    subprocess.run(["chmod", "-R", "a-w", site], check=True)
    try:
        home = str(tmp_path / "file/home")
        (done,) = run_scripts(out={"HOME": home, "PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"})
    finally:
        subprocess.run(["chmod", "-R", "u+w", site], check=True)
    assert str(site) in done.stdout
    assert sorted(site.rglob("*")) == before


def test_cold_starts_at_once_and_then_truncated_cache_files(tmp_path):
    cache = {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    run_scripts(first=cache, second=cache)
    *quickest_to_compile, _ = sorted(tmp_path.glob("cache/mcl/*/*"), key=lambda path: path.stat().st_size)
    assert len(quickest_to_compile) == 2
    for path in quickest_to_compile:
        os.truncate(path, path.stat().st_size // 2)
    run_scripts(damaged=cache)


def test_inside_a_running_event_loop_as_in_a_notebook():
    async def cell():
        return tables("notebook")

    assert asyncio.run(cell()) == tables("expected")


def test_several_threads_at_once():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(tables, "abcd")) == [tables("expected")] * 4


def test_threads_on_one_folder_finish_or_are_refused():
    with ThreadPoolExecutor(4) as pool:
        errors = [future.exception() for future in [pool.submit(tables, "shared") for _ in range(4)]]
    assert None in errors
    assert all(isinstance(error, mcl.MclError) for error in errors if error)
    assert tables("shared") == tables("expected")
