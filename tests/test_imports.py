"""Importing is most of a short run, so a run loads only what its study needs."""

import importlib.util
import subprocess
import sys

from tests.commands import mcl_command

LIBRARIES = ["numba", "pandas", "xarray", "scipy.stats", "matplotlib", "distributed", "pint", "openpyxl"]
OUR_OWN = [
    "mcl.tables.reader",
    "mcl.history.fitting",
    "mcl.model.features.plants.chains",
    "mcl.model.features.first_plants.equations",
    "mcl.model.features.simulations.equations",
    "mcl.model.imported.workbooks.equations",
]
LISTING = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); from mcl.cli.main import main; main()"


def loaded_by(*arguments):
    done = subprocess.run([sys.executable, "-c", LISTING, *arguments], capture_output=True, text=True, check=True)
    return set(done.stdout.splitlines()[-1].split())


def test_a_plain_run_and_its_report():
    mcl_command("run", "speed", "--samples", 128, "--no-report", "--out", "compiling")
    loaded = loaded_by("run", "speed", "--samples", "128")
    assert {"SALib.analyze.sobol", "mcl.report.single"} <= loaded
    assert loaded.intersection(LIBRARIES + OUR_OWN) == set()


def test_the_list_names_real_modules():
    assert all(map(importlib.util.find_spec, OUR_OWN))
