"""A run can be repeated when only its results.nc is left."""

import os
import shutil
from pathlib import Path

import h5py
import pytest
import xarray

import mcl
from tests.commands import table_bytes
from tests.runs.forks import command

STUDY = """
    years: {from: 2020, to: 2022}
    parameters: {a: &u {dist: uniform, min: 0, max: 1}, b: *u, c: *u, shift: 1}
    outputs: {y: log(a + shift) + (year - 2019) * b * c}
    scenarios: {fixed: {a: 0.5}}
"""


def keep_only_results(run, **options):
    run(STUDY, out="old", **options).close()
    expected = table_bytes("old")
    shutil.move("old/results.nc", "results.nc")
    shutil.rmtree("old")
    os.remove("study.yaml")
    return expected


@pytest.mark.parametrize(
    "options",
    [
        {"seed": 0, "samples": 200},
        {"seed": 2**63 - 1, "scenario": "fixed"},
        {"set": {"shift": {"dist": "uniform", "min": 1, "max": 2}, "run.ranked_years": [2020], "run.store": "100 kB"}},
        {"sensitivity": False},
        {"second_order": True},
        {"samples": None, "precision": 0.001},
    ],
    ids=str,
)
def test_the_same_tables_and_samples(options, run):
    expected = keep_only_results(run, **options)
    mcl.run("results.nc", out="new", report=False).close()
    assert table_bytes("new") == expected
    with xarray.open_datatree("results.nc") as old, xarray.open_datatree("new/results.nc") as new:
        assert old.equals(new)


def test_from_the_command_line_with_dropped_samples(run):
    expected = keep_only_results(run, set={"shift": -0.01}, on_invalid="drop")
    said = command("run", "results.nc", "--out", "new", "--on-invalid", "drop").stderr
    assert "Repeating it needs --on-invalid drop" in said
    assert table_bytes("new") == expected


def test_a_run_that_time_stopped_says_that_it_goes_further(run, caplog):
    keep_only_results(run)
    with h5py.File("results.nc", "r+") as file:  # where the clock stops a run cannot be arranged
        file.attrs["base_samples"] = 3072
    with mcl.run("results.nc", out="new", report=False) as results:
        assert results.attrs["base_samples"] == 4096
    assert "stopped by --time at 3,072 base samples" in caplog.text


def test_options_override_those_of_the_old_run(run):
    keep_only_results(run, set={"shift": 2}, seed=5)
    mcl.run(mcl.load("results.nc", set={"shift": 3}), samples=256, out="new", report=False).close()
    run(STUDY, set={"shift": 3}, seed=5, samples=256, out="fresh")
    assert table_bytes("new") == table_bytes("fresh")


def test_damaged_foreign_and_newer_files(run):
    keep_only_results(run)
    Path("cut.nc").write_bytes(Path("results.nc").read_bytes()[:5000])
    xarray.Dataset({"x": 1}).to_netcdf("foreign.nc", engine="h5netcdf")
    with h5py.File("results.nc", "r+") as file:
        file.attrs["format_version"] = 99
    for name, message in {"cut.nc": "damaged", "foreign.nc": "not written by mcl", "results.nc": "newer mcl"}.items():
        for read in (mcl.load, mcl.open_results):
            with pytest.raises(mcl.MclError, match=f"{name}: .*{message}"):
                read(name)
