"""What each release stored and offered must go on working. Each folder here was written by that release."""

import re
import shutil
from pathlib import Path

import pytest
import xarray

import mcl
from tests.commands import read_table
from tests.examples import ROOT
from tests.released.attributes import attributes
from tests.released.surface import surface

GROUPS = "bands moments standard_errors targets sensitivity second_order samples design"
each_release = pytest.mark.parametrize("release", sorted(Path(__file__).parent.glob("[0-9]*")), ids=lambda x: x.name)


def read_lines(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    assert lines
    return lines


@each_release
def test_no_public_name_option_or_key_is_lost(release):
    released = set(read_lines(release / "surface.txt"))
    assert len(released) > 400
    # Where that release took `**options`, keywords.txt has each keyword that it accepted there.
    keywords = set(read_lines(release / "keywords.txt")) if (release / "keywords.txt").exists() else set()
    catch_alls = {re.sub(r"\(.*", "(options)", line) for line in keywords}
    assert (released - catch_alls | keywords) - set(surface()) == set()


@each_release
def test_no_attribute_of_a_public_object_is_lost(release):
    assert set(read_lines(release / "attributes.txt")) - set(attributes()) == set()


def test_the_manual_lists_exactly_the_public_names():
    page = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8")
    assert sorted([*re.findall(r"^## (?:class )?(\w+)$", page, re.M), "__version__"]) == sorted(mcl.__all__)


@each_release
def test_stored_results_open_whole(release):
    shutil.copy(release / "results.nc", "results.nc")
    with mcl.open_results("results.nc") as results:
        assert all(getattr(results, group).load().data_vars for group in GROUPS.split())
        for row in read_table(release / "bands.csv"):
            assert results.bands[row["output"]].sel(year=int(row["year"]), quantile=0.95) == float(row["p95"])
        xarray.testing.assert_allclose(results.analyze("sobol")["ST"], results.sensitivity["ST"].sel(year=[2027]))
        assert results.export("xlsx", out="out")[0].stat().st_size
        mcl.write_report(results)
    assert "Stored by version" in Path("report.html").read_text(encoding="utf-8")


@each_release
@pytest.mark.parametrize("name", ["study.yaml", "results.nc"])
def test_a_stored_study_gives_its_stored_answers(release, name):
    study = mcl.load(release / name, scenario="slow" if name == "study.yaml" else None)
    with mcl.open_results(release) as then, mcl.run(study, out="now", report=False) as now:
        for group in ("samples", "moments", "targets", "sensitivity"):
            xarray.testing.assert_allclose(getattr(now, group), getattr(then, group), rtol=1e-9, atol=1e-12)


def test_a_stored_function_repeats_without_its_code():
    stored = Path(__file__).parent / "1.1/function.nc"
    with mcl.open_results(stored) as then, mcl.run(stored, out="now", report=False) as now:
        xarray.testing.assert_allclose(now.samples, then.samples, rtol=1e-9)
