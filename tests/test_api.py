"""The Python API, as a new user meets it."""

import gc
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

import mcl
from tests.commands import read_table


def open_here():
    gc.collect()
    return [file.path for file in psutil.Process().open_files() if file.path.startswith(str(Path.cwd()))]


def test_importing_and_loading_are_light():
    heavy = {"numba", "xarray", "scipy", "dask", "distributed", "h5py", "pandas", "SALib"}
    script = f"import sys, mcl; mcl.load('battery'); print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


def test_load_run_and_open(capfd):
    study = mcl.load("battery", set={"battery.cost": np.float32(100), "battery.learning_rate": "20%"})
    assert (study.inputs, study.outputs, study.years[-1]) == (["battery.market.growth"], ["battery"], 2050)
    assert study.base_case()["battery"].sel(year=2025) == 100
    with (
        mcl.run(study, samples=np.int64(256), report=False) as ran,
        mcl.open_results("results/battery/results.nc") as opened,
    ):
        assert ran.bands.identical(opened.bands)
        assert opened.samples["battery"].shape == (256, 26)
        median = float(read_table("results/battery/bands.csv")[-1]["p50"])
        assert opened.bands["battery"].sel(quantile=0.5, year=2050) == median
        with pytest.raises(mcl.MclError, match="It needs second_order=True"):
            _ = opened.second_order
    assert capfd.readouterr() == ("", "")


def test_a_dictionary_is_the_same_study_as_its_yaml_and_its_run_can_be_repeated(write):
    study = {
        "name": "null",
        "years": {"from": np.int64(2020), "to": 2024},
        "parameters": {
            "price": pd.Series([1e-7, 3], index=[2020.0, 2024.0]),
            "size": {np.int32(2020): np.float32(0.5), "2024": {"dist": "uniform", "min": "5%", "max": np.float64(2)}},
        },
        "outputs": {"y": {"formula": np.str_("price * size"), "unit": "a: b # c"}},
        "run": {"ranked_years": np.array([2022, 2024]), "second_order": np.False_},
    }
    text = """
        years: {from: 2020, to: 2024}
        parameters: {price: {2020: 1e-7, 2024: 3}, size: {2020: 0.5, 2024: {dist: uniform, min: 5%, max: 2}}}
        outputs: {y: {formula: price * size, unit: "a: b # c"}}
    """
    options = {"samples": 128, "report": False}
    with mcl.run(study, **options) as first, mcl.run(write(text), sensitivity=False, **options) as written:
        assert (first.path.parent, first.attrs["title"]) == (Path("results/null"), "null")
        assert first.attrs["fingerprint"] == written.attrs["fingerprint"]
    with mcl.run(first.path, out="again", report=False) as again:
        assert again.bands.identical(first.bands)
        assert again.design["year"].values.tolist() == [2022, 2024]


def test_a_dictionary_that_holds_itself_is_refused():
    study = {}
    study["outputs"] = study
    with pytest.raises(mcl.StudyError, match="may nest 60 levels"):
        mcl.load(study)


def test_closing_frees_the_file_and_keeps_the_statistics():
    with mcl.run("ishigami", samples=128, report=False) as results:
        assert results.design["y"].values.shape == (128, 5)
    assert open_here() == []
    assert results.sensitivity["ST"].values.shape == (1, 3)
    for use in (lambda: results.samples, results.analyze):
        with pytest.raises(mcl.MclError, match="closed"):
            use()


def test_results_that_are_never_closed_neither_leak_nor_warn():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResourceWarning)
        samples = mcl.run("ishigami", samples=128, report=False).samples
        assert open_here()
        assert np.isfinite(samples["y"].values).all()
        del samples
        assert open_here() == []
    assert [str(x.message) for x in caught] == []


def test_open_results_stay_whole_when_a_longer_run_replaces_them():
    with mcl.run("ishigami", samples=128, report=False) as old, mcl.run("ishigami", samples=256, report=False) as new:
        np.testing.assert_array_equal(old.samples["y"], new.samples["y"][:128])


def test_studies_results_and_errors_pickle(write):
    study = pickle.loads(pickle.dumps(mcl.load("ishigami")))
    with mcl.run(study, samples=128, report=False) as results, pickle.loads(pickle.dumps(results)) as copy:
        assert copy.samples.identical(results.samples)
    invalid = "parameters: {x: {dist: normal, mean: 1, sd: 1}}\noutputs: {y: log(x)}"
    for text, kind in {"outputs: {y: x, z: w}": mcl.StudyError, invalid: mcl.InvalidDrawsError}.items():
        with pytest.raises(kind, match=r"study\.yaml:\d") as caught:
            mcl.run(write(text))
        copy = pickle.loads(pickle.dumps(caught.value))
        assert (type(copy), str(copy)) == (kind, str(caught.value))


@pytest.mark.parametrize(
    "options",
    [
        {"samples": 0},
        {"samples": "many"},
        {"samples": float("nan")},
        {"seed": -1},
        {"workers": 0},
        {"time": "soon"},
        {"time": -5},
        {"precision": 5},
        {"force": "no"},
        {"sensitivity": "false"},
        {"out": 3},
    ],
    ids=str,
)
def test_a_bad_option_is_named(options):
    with pytest.raises(mcl.MclError, match=f"^{next(iter(options))}: "):
        mcl.run("ishigami", **options)
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize(
    ("study", "options", "message"),
    [
        (["outputs"], {}, "study: expected a path"),
        ({"outputs": {"y": "x"}}, {}, r"^study: outputs\.y: unknown name `x`"),
        ({"name": "My study", "outputs": {"y": 1}, "yeas": {}}, {}, "^My_study: yeas: .*Did you mean `years`"),
        ({"outputs": {"y": {2030: np.inf}}}, {}, r"^study: outputs\.y\.2030: inf is not a finite number"),
        ({"outputs": {"y": {2030.5: 1}}}, {}, r"outputs\.y: a key must be a name or a year"),
        ({"outputs": {"y": object()}}, {}, r"outputs\.y: <object"),
        ("batery", {}, "Did you mean `battery`"),
        ("outputs: {y: 1}\n" * 100, {}, "study: expected a path"),
        ("battery", {"set": ["a=1"]}, "set: expected names"),
        ("battery", {"set": {"battery.cost": object()}}, "set: battery.cost: "),
        ("battery", {"set": {"battery.cost": np.nan}}, "not a finite number"),
        ("battery", {"set": {"batery.cost": 1}}, "Did you mean `battery.cost`"),
        ("battery", {"scenario": ["a", "b"]}, "scenario: expected one name"),
    ],
    ids=lambda x: str(x)[:20],
)
def test_bad_arguments_to_load(study, options, message):
    with pytest.raises(mcl.MclError, match=message):
        mcl.load(study, **options)


@pytest.mark.parametrize("path", [".", "missing"])
def test_no_results_there(path):
    with pytest.raises(mcl.MclError, match="no finished results"):
        mcl.open_results(path)


def test_results_keep_their_own_folder_when_the_working_folder_changes(tmp_path, monkeypatch):
    def run_in(name, value):
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        study = {"name": name, "outputs": {"y": {"dist": "uniform", "min": value, "max": value + 1}}}
        return mcl.run(study, samples=128, out="out", report=False)

    with run_in("first", 0) as first, run_in("second", 10) as second:
        assert (first.path, second.path) == (tmp_path / "first/out/results.nc", Path("out/results.nc"))
        assert mcl.write_report(first) == tmp_path / "first/out/report.html"
        assert first.export("markdown") == [tmp_path / "first/out/exports/tables.md"]
        assert pickle.loads(pickle.dumps(first)).attrs["title"] == "first"
        assert mcl.compare([first, second])["probability"][0, 1] == 1
    assert not [name for name in ("report.html", "exports") if Path("out", name).exists()]
