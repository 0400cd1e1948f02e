"""Kernels come from their cache without Numba, and nothing in that cache can give a wrong one."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from mcl.kernels import cache, compiled
from tests.commands import mcl_command

KERNELS = {name: kernel for name, kernel in vars(compiled).items() if isinstance(kernel, compiled.Kernel)}


def rows_by(kernel, a=None):
    """One player and one sample: the loop is B, then A."""
    out = np.zeros((1, 2))
    a = np.full((1, 1), 3.0) if a is None else a
    kernel(a, np.full((1, 1), 5.0), np.zeros((1, 1), np.int64), np.zeros(1, np.int64), out)
    return out.tolist()


def fresh_kernel():
    return compiled.Kernel("conditional", "independent_rows")


@pytest.fixture
def cached(tmp_path, monkeypatch):
    """The file of one kernel, in a cache of this test's own."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    fresh_kernel().load()
    (path,) = tmp_path.glob("cache/mcl/*/*")
    return path


@pytest.mark.parametrize("name", KERNELS)
def test_a_kernel_calls_nothing_but_the_c_library(name):
    KERNELS[name].load()
    assert set(cache.read(name).externals) <= {"erfc"}


def test_a_run_with_compiled_kernels_does_not_import_numba():
    for kernel in KERNELS.values():
        kernel.load()
    program = "import sys, mcl; mcl.run('hydrogen_project', samples=128).close(); assert 'numba' not in sys.modules"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("a", [np.ones((1, 1), np.float32), np.ones(1), np.ones((2, 4))[:, ::2], [[1.0]]])
def test_an_array_of_another_type_or_layout_is_refused(a):
    with pytest.raises((ctypes.ArgumentError, TypeError)):
        rows_by(compiled.independent_rows, a)


def test_any_damage_is_noticed(cached):
    sound = cached.read_bytes()
    assert cache.read(cached.name)
    for position in np.random.default_rng(0).integers(len(sound), size=200).tolist():
        for damaged in (sound[:position], sound[:position] + bytes([sound[position] ^ 1]) + sound[position + 1 :]):
            cached.write_bytes(damaged)
            assert cache.read(cached.name) is None
    assert rows_by(fresh_kernel()) == [[5, 3]]
    assert cache.read(cached.name)


def test_code_that_could_not_be_linked_is_compiled_again(cached):
    cache.write(cached.name, cache.read(cached.name)._replace(externals=["no_such_function"], content=b""))
    assert rows_by(fresh_kernel()) == [[5, 3]]
    assert cache.read(cached.name).externals == []


def test_only_settings_that_change_the_code_change_the_folder(monkeypatch):
    key = cache._key.__wrapped__
    usual = key()
    monkeypatch.setenv("NUMBA_NUM_THREADS", "7")
    assert key() == usual
    monkeypatch.setenv("NUMBA_CPU_NAME", "another")
    with_variable = key()
    Path(".numba_config.yaml").write_text("enable_avx: 0")
    assert len({usual, with_variable, key()}) == 3


@pytest.mark.parametrize(("setting", "value"), [("CPU_NAME", "generic"), ("CPU_FEATURES", ""), ("ENABLE_AVX", 0)])
def test_a_target_that_is_set_in_code_has_its_own_folder(setting, value, monkeypatch):
    monkeypatch.setattr(numba.config, "ENABLE_AVX", 1)
    usual = cache._key.__wrapped__()
    monkeypatch.setattr(numba.config, setting, value)
    assert cache._key.__wrapped__() != usual


def test_running_without_the_compiler_is_refused():
    done = mcl_command("run", "ishigami", expect=2, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert done.stderr.startswith("NUMBA_DISABLE_JIT")
