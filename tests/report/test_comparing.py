import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from typer.testing import CliRunner

import mcl
from mcl.analysis import cheaper
from mcl.cli.main import app
from tests.report.reading import titles

NORMAL = """
years: {from: 2030, to: 2032}
parameters:
  shared: {dist: normal, mean: 10, sd: 1}
  own: {dist: normal, mean: 0, sd: 0.1}
  spread: 0
  offset: 0
outputs:
  cost: {formula: shared + spread * own + offset * (year - 2030), unit: USD}
  rival: {formula: shared + own + 0.1, unit: USD}
  mass: {formula: shared, unit: kg}
scenarios:
  dearer: {spread: 1, offset: 0.05}
"""


def cheaper_than(*runs, **options):
    return mcl.compare(list(runs), **options).isel(option=0, other=1)


def test_scenarios_are_paired_and_other_seeds_are_not(run):
    base = run(NORMAL)
    paired = cheaper_than(base, run(NORMAL, scenario="dearer", samples=8192))
    assert paired["paired"] and paired["probability"] == pytest.approx(stats.norm.cdf(1), abs=0.002)
    apart = cheaper_than(base, run(NORMAL, scenario="dearer", seed=2))
    assert not apart["paired"] and apart["probability"] == pytest.approx(stats.norm.cdf(0.1 / 2.01**0.5), abs=0.003)
    assert 0 < apart["conf"] < 0.01


def test_unrelated_inputs_that_share_a_dimension_are_not_paired(run):
    first, second = (
        run(f"parameters: {{{x}: {{dist: normal, mean: {mean}, sd: 1}}}}\noutputs: {{cost_{x}: {x}}}")
        for x, mean in (("a", 0), ("b", 1))
    )
    assert cheaper_than(first, second)["probability"] == pytest.approx(stats.norm.cdf(2**-0.5), abs=0.003)


def test_outputs_of_one_run_and_ties(run):
    results = run(NORMAL)
    found = mcl.compare(results)
    assert found["option"].values.tolist() == ["cost", "rival"]
    assert found["probability"].sel(option="rival", other="cost") == pytest.approx(stats.norm.sf(1), abs=0.002)
    same = cheaper_than(results, run(NORMAL, scenario="dearer"), output="mass")
    assert (same["probability"], same["tie"]) == (0, 1)


def test_rounding_is_a_tie():
    values = np.random.default_rng(0).random(256)
    assert cheaper.odds(values, values / 3 * 0.1 * 30, paired=True).tie == 1


@settings(max_examples=25)
@given(st.integers(0, 1000), st.integers(16, 200), st.integers(16, 200))
def test_independent_odds_are_mann_whitneys(seed, m, n):
    a, b = (np.random.default_rng([seed, k]).integers(0, 9, size).astype(float) for k, size in enumerate((m, n)))
    a[3] = np.nan
    found, statistic = cheaper.odds(a, b, paired=False), stats.mannwhitneyu(b, a, nan_policy="omit").statistic
    assert found.probability + found.tie / 2 == pytest.approx(statistic / ((m - 1) * n))


def test_the_command_prints_the_odds_and_writes_a_page(run, tmp_path):
    run(NORMAL, out="base"), run(NORMAL, scenario="dearer", out="dearer")
    done = CliRunner().invoke(app, ["compare", "dearer", "base", "--output", "cost", "--year", "2031"])
    assert "base is cheaper than dearer in 2031 with a probability of 69%" in done.stdout
    assert "Paired by sample, on 4,096 samples" in done.stdout
    assert titles(tmp_path / "comparison.html") == [
        "The options by year.",
        "The options in 2031.",
        "The odds by year.",
        "What is worth finding out in 2031.",
    ]


def test_what_cannot_be_compared_is_refused(run):
    base = run(NORMAL)
    for runs, options, message in [
        ([base], {"output": ["cost", "mass"]}, "cost is in USD, but mass is in kg"),
        ([base], {"output": ["cost", "rivle"]}, "Did you mean `rival`"),
        ([base], {"output": "cost"}, "takes 2 to"),
        ([base], {"year": 2040}, "2030 to 2032"),
        ([base, base.path.parent], {}, "given twice"),
        ([base, run("outputs: {cost: {formula: 1, unit: USD}}")], {}, "over year, but .* is over no axis"),
        ([base, run(NORMAL.replace("2030, to: 2032", "2040, to: 2042"))], {}, "no year in common"),
        ([base, run(NORMAL + "run: {store: 0}")], {}, "needs stored samples"),
        ([], {}, "expected a list"),
    ]:
        with pytest.raises(mcl.MclError, match=message):
            mcl.compare(runs, **options)


def test_the_dearest_option_does_not_win_because_the_others_tie(run):
    run(NORMAL + "  dear: {spread: 0, offset: 5}\n", scenario="dear", out="dear")
    run(NORMAL, out="base"), run(NORMAL + "  same: {offset: 0}\n", scenario="same", out="same")
    done = CliRunner().invoke(app, ["compare", "dear", "base", "same", "--output", "cost"])
    assert done.stdout.startswith("cost: base is cheaper than dear in 2032 in every sample. It equals same in every")
    assert done.stdout.splitlines()[3].split()[-2:] == ["100%", "equal"]


def test_a_study_given_for_its_results_is_pointed_to_them(write):
    study = write(NORMAL)
    with pytest.raises(mcl.MclError, match=r"a study, not its results\. Run it first"):
        mcl.compare(study)
    with pytest.raises(mcl.MclError, match="a study, not its results"):
        mcl.plot_fan(mcl.load(study))
    folder = mcl.run(study, samples=128, report=False).path.parent
    for mistake in (study, folder.name):
        with pytest.raises(mcl.MclError, match=f"(wrote:|Did you mean) results.{folder.name}"):
            mcl.compare(mistake)


def test_a_likely_winner_that_loses_on_average_is_named_with_its_heavy_tail(run):
    """exp(2z) is below 2 with a probability of Φ(ln(2) / 2) = 64%, and has a mean of e² = 7.4."""
    text = "parameters: {z: {dist: normal, mean: 0, sd: 1}}\noutputs: {risky: exp(2 * z), safe: 2, dear: 3 + z**2}"
    results = run(text, out="both")
    said = CliRunner().invoke(app, ["compare", "both"]).stdout
    assert "not the best on average: risky is the lowest with a probability of 64%, but safe has the lowest" in said
    assert "risky has a heavy tail" in said
    assert "risky has a heavy tail" in mcl.compare(results).attrs["cautions"][0]
    assert "on average" not in CliRunner().invoke(app, ["compare", "both", "--output=safe", "--output=dear"]).stdout
