"""A command imports SALib without pandas and scipy.stats. That changes no result, and both still work afterwards."""

import subprocess
import sys

import mcl
from tests.commands import table_bytes

RUN = """
import sys
from mcl.cli.main import main

called = set()
def note(frame, event, _):
    if frame.f_globals.get("__name__") == "SALib.analyze.sobol":
        called.add(frame.f_code.co_name)

import threading
threading.setprofile(note)
try:
    main()
finally:
    assert {"analyze", "first_order", "total_order", "second_order"} <= called, called
    assert not {"pandas", "scipy.stats"} & set(sys.modules)
"""

AFTERWARDS = """
import numpy as np
from mcl.engine.estimators import salib_import

salib_import.import_lightly()
sobol = salib_import.sobol()
problem = {"num_vars": 3, "names": ["x", "y", "z"], "groups": ["later", "earlier", "later"]}
y = np.random.default_rng(0).normal(size=256)
light = sobol.analyze(problem, y, calc_second_order=False, seed=1)
assert list(light.to_df()[0].index) == ["later", "earlier"]
assert sobol.norm.cdf(0) == 0.5 and list(sobol.norm.ppf([0.5], loc=2)) == [2]

import pandas, scipy.stats, SALib.util
assert pandas.__file__ and scipy.stats.__file__
assert list(SALib.util.pd.unique(np.array([3, 1, 3]))) == [3, 1]
sobol.norm, SALib.util.pd = scipy.stats.norm, pandas
usual = sobol.analyze(problem, y, calc_second_order=False, seed=1)
for key in ("S1", "ST"):
    assert list(light[key]) == list(usual[key])
    np.testing.assert_allclose(light[f"{key}_conf"], usual[f"{key}_conf"], rtol=1e-14)
"""


def python(*arguments):
    done = subprocess.run([sys.executable, "-c", *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_a_command_ranks_with_salib_alone_and_gives_the_same_files():
    python(RUN, "run", "ishigami", "--samples", "65536", "--second-order", "--no-report", "--out", "light")
    mcl.run("ishigami", samples=65536, second_order=True, out="usual", report=False).close()
    assert table_bytes("light") == table_bytes("usual")


def test_the_libraries_that_were_put_off_still_work():
    python(AFTERWARDS)


def test_a_library_that_is_loaded_already_stays():
    python(
        "import sys, pandas; from mcl.engine.estimators import salib_import; salib_import.import_lightly();"
        "import SALib.util; assert SALib.util.pd is pandas is sys.modules['pandas']"
    )
