"""Other CPUs, through Numba's settings. Each needs its own process."""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core.codegen import get_host_cpu_features

import mcl
from mcl.kernels.histogram import count_into_bins
from mcl.kernels.jit import cpu_features
from mcl.kernels.machine import execute
from mcl.kernels.sobol import fill_points
from tests.examples import ROOT

SETTINGS = {
    "generic": {"NUMBA_CPU_NAME": "generic"},
    "avx2": {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx,+avx2,+fma"},
}
SCRIPT = """
import sys, pytest, mcl
from mcl.kernels.vectors import HAS_AVX512
assert not HAS_AVX512
mcl.run("electrolysis", samples=1024, out="other", report=False).close()
sys.exit(pytest.main([sys.argv[1], "-p", "no:cacheprovider", "--basetemp", "scratch"]))
"""


@pytest.mark.parametrize("cpu", SETTINGS)
def test_the_maths_holds_and_a_whole_run_agrees_to_rounding(cpu):
    if cpu == "avx2" and "+avx2" not in cpu_features():
        pytest.skip("this CPU cannot run AVX2")
    command = [sys.executable, "-c", SCRIPT, str(Path(__file__).with_name("test_maths.py"))]
    environment = os.environ | SETTINGS[cpu] | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    with mcl.run("electrolysis", samples=1024, out="here", report=False) as here, mcl.open_results("other") as other:
        for group in ("samples", "design", "moments", "bands", "sensitivity"):
            for name, values in getattr(here, group).items():
                np.testing.assert_allclose(getattr(other, group)[name], values, rtol=1e-11, atol=1e-11)


@pytest.mark.skipif("+avx2" not in cpu_features(), reason=f"reads AVX assembly, not {platform.machine()}")
@pytest.mark.parametrize(
    ("kernel", "wanted"),
    [
        (execute, [r"vfmadd\d+pd", "vmulpd", "vaddpd", "vdivpd", "vsqrtpd"]),
        (count_into_bins, [r"vcmp\w+pd", r"vfmadd\d+pd"]),
        (fill_points, [r"vp?xor\w*", "vaddpd"]),
    ],
    ids=["execute", "count_into_bins", "fill_points"],
)
def test_hot_loops_use_wide_packed_instructions(kernel, wanted):
    assembly = kernel.assembly()
    for mnemonic in wanted:
        assert re.search(rf"\b{mnemonic}\s.*%[yz]mm", assembly), mnemonic
    packed, scalar = (len(re.findall(rf"\bv(?:add|sub|mul|div|fmadd\d+){kind}d\b", assembly)) for kind in "ps")
    assert packed > 2 * scalar
    assert not re.search(r"\$_?(exp|exp2|log|log2|pow)\b", assembly)
    assert "scatter" not in assembly


@pytest.mark.parametrize("enabled", [0, 1])
def test_no_instruction_is_used_that_numba_has_turned_off(monkeypatch, enabled):
    monkeypatch.setattr(numba.config, "ENABLE_AVX", enabled)
    monkeypatch.setattr(numba.config, "CPU_FEATURES", None)
    assert set(cpu_features.__wrapped__().split(",")) == set(get_host_cpu_features().split(","))
