"""An invalid draw stops the run wherever it arises, and never reaches a table."""

import re
from pathlib import Path

import numpy as np
import pytest

from mcl.errors import InvalidDrawsError, MclError
from tests.commands import table_bytes
from tests.study.reading import YEARS, U

X = f"parameters:\n  x: {U}\n"


def refusal(run, text, **options):
    with pytest.raises(InvalidDrawsError) as caught:
        run(text, out="refused", **options)
    assert not list(Path("refused").glob("*.csv")) and not Path("refused/results.nc").exists()
    return str(caught.value)


def test_one_in_a_million(run):
    size = {"samples": 2**20, "sensitivity": False}
    edge = float(np.partition(run(X + "outputs: {y: x}", **size).samples["y"].values, 1)[:2].mean())
    found = refusal(run, f"{X}outputs:\n  y: log(x - {edge!r})\nrun: {{store: 0}}", **size)
    assert found.startswith("study.yaml:4: outputs.y: `y` is invalid in 1 of ") and "`min:`" in found
    assert 0 < float(re.search(r"In sample \d+ \(x = (\S+)\)", found)[1]) < edge


@pytest.mark.parametrize(
    "formula",
    [
        *("min(bad, 0)", "min(0, bad)", "max(bad, 0)", "max(0, 1, bad)", "bad < 0", "0 >= bad", "bad == 0", "bad != 0"),
        *("1 < 0 < bad", "where(bad, 1, 2)", "where(bad > 0, 1, 1)", "0 * bad", "bad - bad", "bad ** 0", "1 ** bad"),
        *("exp(bad)", "abs(bad)", "sin(bad)", "crf(0, bad)", "crf(bad, 20)", "at(cumsum(bad), 2021)"),
    ],
)
def test_nothing_hides_it(run, formula):
    found = refusal(run, f"{YEARS}{X}  bad: sqrt(x - 0.1)\noutputs:\n  y: {formula}", samples=128)
    assert found.startswith("study.yaml:4: parameters.bad: `y` in 2020 is invalid") and "square root" in found


@pytest.mark.parametrize("bad", ["log(x - 0.1)", "exp(1000 * x)", "1 / (x > 0.1)"])
@pytest.mark.parametrize("target", ["{output: y, below: bad}", "{output: bad, above: 0}"])
def test_nor_does_a_target(run, bad, target):
    text = f"{X}  bad: {bad}\noutputs: {{y: x}}\ntargets: {{t: {target}}}"
    assert refusal(run, text, samples=128).startswith("study.yaml:3: parameters.bad: `t` is invalid")


@pytest.mark.parametrize("row", [1, 2, 3], ids=["AB1", "AB2", "B"])
@pytest.mark.parametrize("year", [2020, 2023], ids=["unranked", "ranked"])
def test_invalid_in_one_row_of_the_design(run, row, year):
    inputs = f"{YEARS}{X}  z: {U}\n"
    design = run(inputs + "outputs: {a: x, b: z}", samples=128).design.isel(sample=77, row=row, year=0)
    x, z = float(design["a"]), float(design["b"])
    text = f"{inputs}outputs:\n  y: x + sqrt(abs(x - {x!r}) + abs(z - {z!r}) + abs(year - {year}) - 1e-12)"
    found = refusal(run, text, samples=128)
    assert f"`y` in {year} is invalid in 1 of" in found and f"sample 77 (x = {x:.6g}, z = {z:.6g})" in found
    assert np.isfinite(run(text, samples=128, sensitivity=False).bands["y"]).all()


@pytest.mark.parametrize("branch", ["log(x - 0.25)", "1 / 0", "crf(x - 1.25, 20)", "exp(1 / x ** 5)", "markets.m"])
def test_the_branch_not_taken_is_no_error(run, branch):
    markets = "markets: {m: {initial: x - 0.25, growth: 0}}\n"
    taken = "0" if branch == "1 / 0" else "x > 0.5"
    text = f"{YEARS}{X}{markets}outputs:\n  y: where({taken}, {branch}, -5)"
    samples = run(text, samples=128).samples
    assert (samples["y"].where(samples["inputs"].sel(input="x") <= 0.5, -5) == -5).all()


def technology(rate="10%", market="initial: 1, growth: 10%", more=""):
    return f"{YEARS}technologies:\n  t:\n    cost: 1\n    learning_rate: {rate}\n    market: {{{market}}}\n{more}"


NORMAL = "{dist: normal, mean: 0.7, sd: 0.3}"


@pytest.mark.parametrize(
    ("text", "name", "share", "says"),
    [
        (technology(rate=NORMAL), "t.learning_rate", 15.9, "below 100%"),
        (technology(market=f"initial: {NORMAL}, growth: 10%"), "t.market.initial", 0.982, "above 0"),
        (technology(market=f"initial: 1, growth: {NORMAL}"), "t.market.growth", 0.982, "cannot shrink"),
        (technology(market=f"initial: 9, additions: {NORMAL}"), "t.market.additions", 0.982, "cannot shrink"),
        (technology(rate="2 * x - 0.5", more=X), "x", 25, "below 100%"),
    ],
)
def test_a_likely_breach_is_refused_before_any_work(run, text, name, share, says):
    found = refusal(run, text)
    assert f"With {name} = " in found and says in found and "`t`" in found
    assert float(re.search(r"\((\S+)%\)", found)[1]) == pytest.approx(share, rel=0.005)
    assert not Path("refused").exists()


def test_an_unlikely_breach_is_not_refused(run):
    assert np.isfinite(run(technology(rate="{dist: normal, mean: 40%, sd: 10%}"), samples=128).bands["t"]).all()


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"rate": "x + z - 0.5"}, "below 100%"),
        ({"market": "initial: x + z - 0.5, growth: 10%"}, "above 0"),
        ({"market": "cumulative: {2020: x, 2023: z + 0.5}"}, "cannot shrink"),
    ],
)
def test_a_breach_that_takes_two_inputs_is_found_in_the_run(run, keys, says):
    found = refusal(run, technology(**keys, more=f"{X}  z: {U}"), samples=128)
    assert says in found and "distribution of x, z" in found


def test_earlier_results_stay_whole(run):
    good = X + "outputs: {y: x}"
    results = run(good, samples=128, out="kept").path
    before = table_bytes("kept"), results.read_bytes()
    for bad in ("outputs: {y: z}", "outputs: {y: ", X + "outputs: {y: log(x - 0.1)}", technology(rate=NORMAL)):
        for force in (False, True):
            with pytest.raises(MclError):
                run(bad, samples=128, out="kept", force=force)
            assert (table_bytes("kept"), results.read_bytes()) == before
    run(good, samples=128, out="kept")
    assert table_bytes("kept") == before[0]
