"""results.nc and the tables, as other programs read them."""

import numpy as np
import pytest
import xarray

import mcl
from mcl.results import variables
from tests.commands import read_table
from tests.runs.studies import JUMP, PLAIN, files, finish

LEVELS = [0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95]


def opened(text, **choices):
    finish(text, **{"samples": 4096, **choices})
    with xarray.open_datatree("out/results.nc") as tree:
        return tree.load()


def test_groups_dimensions_and_coordinates():
    tree = opened(JUMP, seed=7)
    assert (tree.attrs["study"], tree.attrs["seed"], tree.attrs["format_version"]) == (JUMP, 7, 1)
    assert "SALib" in tree.attrs["versions"]
    for name in ("jump", "trend"):
        assert tree["bands"][name].sizes == {"quantile": 7, "year": 3}
        assert tree["samples"][name].dims == ("sample", "year")
        assert tree["design"][name].dims == ("sample", "row", "year")
    for name in ("S1", "S1_conf", "ST", "ST_conf"):
        assert tree["sensitivity"][name].dims == ("output", "input", "year")
    assert tree["samples/inputs"].sizes == {"sample": 4096, "input": 2}
    assert tree["bands"]["quantile"].values.tolist() == LEVELS
    assert tree["bands/year"].values.tolist() == [2020, 2021, 2022]
    assert tree["design/year"].values.tolist() == [2022]
    assert tree["design/row"].values.tolist() == ["A", "AB_1", "AB_2", "B"]


def test_stored_rows_are_the_model_at_the_stored_inputs():
    tree = opened(JUMP, samples=8192)
    u, v = (tree["samples/inputs"].sel(input=name).values for name in "uv")
    np.testing.assert_allclose(tree["samples/trend"], u[:, None] + np.arange(3) * v[:, None], rtol=1e-15)
    a, *mixed, b = tree["design/jump"].values[:, :, 0].T
    by_input = dict(zip(tree["sensitivity/input"].values, mixed, strict=True))
    np.testing.assert_array_equal(a, np.where(u < 0.955, u, 1000 * u))
    np.testing.assert_array_equal(by_input["u"], b)
    np.testing.assert_array_equal(by_input["v"], a)


def test_the_tables_hold_the_same_numbers_in_full():
    tree = opened(JUMP)
    headers = {name: data.split(b"\n")[0].decode() for name, data in files().items() if name.endswith(".csv")}
    assert headers["bands.csv"] == "output,year,unit,mean,sd,p05,p10,p25,p50,p75,p90,p95"
    assert headers["sensitivity.csv"] == "output,year,input,S1,S1_conf,ST,ST_conf,by"
    assert headers["targets.csv"] == "target,year,probability"
    bands, indices = read_table("out/bands.csv"), read_table("out/sensitivity.csv")
    assert (len(bands), len(indices)) == (6, 12)
    for row in bands:
        stored = tree["bands"][row["output"]].sel(year=int(row["year"])).values.tolist()
        assert [float(row[f"p{round(100 * level):02}"]) for level in LEVELS] == stored
    for row in indices:
        stored = tree["sensitivity"].dataset.sel(output=row["output"], input=row["input"], year=int(row["year"]))
        assert all(float(row[name]) == stored[name] for name in ("S1", "S1_conf", "ST", "ST_conf"))
        assert row["by"] == ("salib" if row["year"] == "2022" else "kernel")
    reached = [float(row["probability"]) for row in read_table("out/targets.csv")]
    assert reached == pytest.approx([0, 0.5, 0.75], abs=0.005)


def test_without_years_or_targets():
    tree = opened(PLAIN)
    assert tree["bands/y"].dims == ("quantile",)
    assert tree["design/y"].dims == ("sample", "row")
    assert tree["sensitivity/S1"].dims == ("output", "input")
    assert tree["targets/probability"].size == 0
    assert read_table("out/bands.csv")[0]["year"] == ""
    assert read_table("out/targets.csv") == []


def test_without_uncertain_inputs():
    tree = opened("outputs: {y: 3}")
    assert tree["bands/y"].values.tolist() == [3] * 7
    assert tree["samples/inputs"].shape == (4096, 0)
    assert read_table("out/sensitivity.csv") == []


def test_without_sensitivity():
    tree = opened(PLAIN, sensitivity=False)
    assert not {"design", "sensitivity"} & set(tree.children)
    assert tree.attrs["evaluations"] == 4096
    finish(PLAIN, "ranked", samples=4096)
    assert files()["bands.csv"] == files("ranked")["bands.csv"]


# A stored sample of PLAIN takes 24 bytes, and its design 32.
@pytest.mark.parametrize(
    ("store", "samples", "design"),
    [
        (0, 0, 0),
        (24 * 1024, 1024, 0),
        (24 * 65536 + 32 * 8192, 65536, 8192),
        (24 * 65536 + 32 * 131072, 65536, 131072),
        (24 * 70016 + 32 * 131072, 70016, 131072),
        (10**9, 131072, 131072),
    ],
)
def test_the_store_budget_is_spent_in_order(store, samples, design):
    tree = opened(PLAIN, samples=131072, store=store)
    assert (len(tree["samples/y"]), len(tree["design/y"])) == (samples, design)
    assert tree.attrs["base_samples"] == 131072
    np.testing.assert_allclose(tree["samples/y"], tree["samples/inputs"].values @ [1, 2], rtol=1e-15)
    np.testing.assert_allclose(tree["sensitivity/S1"], [[0.2, 0.8]], atol=1e-4)
    assert {row["by"] for row in read_table("out/sensitivity.csv")} == {"salib" if design == 131072 else "kernel"}


@pytest.mark.parametrize("unit", ["=1+1", "days", "years since 2020", '€, "real"'])
def test_units_stay_text(unit):
    tree = opened(PLAIN.replace("u + 2 * v", f"{{formula: u, unit: '{unit}'}}"))
    assert tree["bands/y"].dtype == float
    assert unit in tree["bands/y"].attrs.values()
    assert read_table("out/bands.csv")[0]["unit"] == ("'=1+1" if unit == "=1+1" else unit)


def test_the_root_of_the_file_says_how_to_open_its_groups():
    finish(PLAIN, samples=128)
    with xarray.open_dataset("out/results.nc") as root:
        assert "xarray.open_datatree" in root.attrs["how_to_open"]


@pytest.mark.parametrize(("name", "is_free"), [("capacity", True), ("row", False), ("quantile", False)])
def test_another_axis_is_also_a_coordinate_under_its_own_name(run, name, is_free):
    axis = f"axis: {{name: {name}, unit: MW, points: [1, 10, 100]}}\n"
    results = run(PLAIN.replace("u + 2 * v", "u + v") + axis, samples=128)
    for group in (results.bands, results.samples, results.sensitivity):
        assert group["year"].values.tolist() == [1, 10, 100]
        assert (set(group.coords) > set(group.dims) - {"sample"}) == is_free
        if is_free:
            xarray.testing.assert_equal(group.sel(capacity=10), group.sel(year=10))


def test_warnings_and_what_was_read_from_tables_are_kept(run, write, caplog):
    write("year,price\n2020,5\n2022,9\n", "prices.csv")
    text = PLAIN.replace("u + 2 * v", "u * price").replace("parameters:", "parameters:\n  price: {file: prices.csv}")
    results = run(text + "years: {from: 2020, to: 2022}", samples=1000, precision=1e-9)
    kept = results._opened.warnings
    assert kept == [record.getMessage() for record in caplog.records if record.levelname == "WARNING"]
    for sentence, words in zip(kept, ["no output depends", "not 1000", "short of the 1e-09"], strict=True):
        assert words in sentence
    assert results._opened.tables == mcl.load("study.yaml")._model.tables


def test_results_have_an_attribute_for_every_group():
    for group in variables.EVERY_GROUP:
        assert hasattr(mcl.Results, group.name)
