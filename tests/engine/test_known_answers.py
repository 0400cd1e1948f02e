import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mcl
from tests.engine.studies import ISHIGAMI, UNIFORMS, X1, X1_X3, X2


def test_constant_outputs_have_bands_and_no_ranking(run):
    results = run(
        UNIFORMS
        + """
years: {from: 2020, to: 2022}
technologies:
  cell: {cost: 100, cost_year: 2021, market: {initial: 1, growth: u1}, learning_rate: u2 / 5}
outputs:
  fixed: 0.1
  cancelled: (u1 + 0.1) - u1
  large: (1e6 * u1 + 0.1) - 1e6 * u1
  identity: exp(log(1 + u1)) / (1 + u1) / 10
  tiny: 1e-30 * u1
  tie: where(u1 * 3 == 3 * u1, u2, 1e6)
targets:
  low: {output: large, below: 1}
"""
    )
    ranked = results.sensitivity.ST.notnull().all("input")
    for name in ("fixed", "cancelled", "large", "identity"):
        assert_allclose(results.bands[name], 0.1, rtol=1e-8)
        assert results.sensitivity.ST.sel(output=name).isnull().all()
    assert ranked.sel(output="cell").values.tolist() == [True, False, True]
    assert_allclose(results.bands.cell.sel(year=2021), 100, rtol=1e-14)
    assert_allclose(results.sensitivity.S1.sel(output="tiny", input="u1"), 1, atol=0.005)
    assert ranked.sel(output="tie").all()


def test_a_large_offset_costs_no_digits(run):
    results = run(UNIFORMS + "outputs: {y: 1e9 + u1 + 2 * u2}")
    assert_allclose(results.sensitivity.S1.sel(output="y", input=["u1", "u2"]), [0.2, 0.8], atol=0.003)
    assert_allclose(results.moments.y - [1e9, 0], [1.5, 0.6455], atol=0.001)


@pytest.mark.parametrize("scale", [1e-140, 1e140])
def test_units_change_nothing(run, scale):
    results = run(UNIFORMS + f"outputs: {{y: u1 + 2 * u2, z: {scale} * y}}", samples=1024)
    for group in (results.moments, results.bands, results.standard_errors):
        assert_allclose(group.z / scale, group.y, rtol=1e-3)
    for values in results.sensitivity[["S1", "ST", "S1_conf", "ST_conf"]].values():
        assert_allclose(values.sel(output="z"), values.sel(output="y"), atol=1e-9)


@pytest.mark.parametrize(("scale", "word"), [(1e-200, "small"), (1e200, "large")])
def test_values_that_cannot_be_squared_are_refused(run, scale, word):
    with pytest.raises(mcl.StudyError, match=f"study.yaml:5: .*too {word} to square"):
        run(UNIFORMS + f"outputs: {{y: {scale} * u1}}")


def test_ishigami_keeps_a_slightly_negative_index(run):
    runs = [run(ISHIGAMI, seed=seed, samples=16384).sensitivity.sel(output="y") for seed in range(4)]
    for found in runs:
        assert_allclose([found.S1, found.ST], [[X1, X2, 0], [X1 + X1_X3, X2, X1_X3]], atol=0.02)
    assert any(-found.S1_conf[2] < found.S1[2] < 0 for found in runs)


def test_a_group_is_ranked_as_one_input(run):
    found = run(ISHIGAMI + "groups: {pair: [x1, x3]}", samples=32768).sensitivity.sel(output="y", input=["pair", "x2"])
    assert_allclose([found.S1, found.ST], [[0.5576, 0.4424]] * 2, atol=0.005)


def test_written_distributions_have_their_statistics(run):
    results = run(
        """
        outputs:
          skewed: {dist: lognormal, mean: 5, sd: 0.4}
          even: {dist: triangular, min: 0.05, mode: 0.15, max: 0.25}
          ramp: {dist: triangular, min: 1, mode: 3, max: 3}
          signed: {dist: triangular, min: -0.05, mode: 0.05, max: 0.15}
        targets:
          negative: {output: signed, below: 0}
        """,
        samples=65536,
        sensitivity=False,
    )
    medians = results.bands.sel(quantile=0.5)
    found = [results.moments.skewed[0], medians.skewed, medians.ramp, results.bands.even[0]]
    assert_allclose(found, [5, 4.98408, 2.414214, 0.081623], rtol=1e-4)
    assert_allclose(results.targets.probability, 0.125, atol=1e-4)


def test_indices_follow_the_years(run):
    results = run(UNIFORMS + "years: {from: 2020, to: 2022}\noutputs: {y: u1 + (year - 2020) * u2}")
    assert_allclose(results.sensitivity.S1.sel(output="y", input="u1"), [1, 0.5, 0.2], atol=0.003)


def test_three_doublings(run):
    results = run(
        """
        years: {from: 2020, to: 2023}
        technologies:
          cell: {cost: 1000, market: {initial: 1, growth: 100%}, learning_rate: {dist: uniform, min: 10%, max: 20%}}
        """,
        samples=32768,
    )
    assert_allclose(
        results.bands.cell.sel(year=2023, quantile=[0.05, 0.5, 0.95]), [521.66, 614.125, 716.917], atol=0.02
    )


def test_correlated_inputs_are_ranked_together(run):
    results = run(
        """
        parameters:
          a: {dist: normal, mean: 0, sd: 1}
          b: {dist: normal, mean: 0, sd: 1}
          c: {dist: normal, mean: 0, sd: 1}
        correlations: [{between: [a, b], rank: 0.48258}]
        outputs: {y: a + b + c}
        """,
        samples=16384,
    )
    found = results.sensitivity.sel(output="y", input=["a + b", "c"])
    assert_allclose([found.S1, found.ST], [[0.75, 0.25]] * 2, atol=0.003)
    assert_allclose(results.moments.y[1] ** 2, 4, atol=0.01)


CORRELATED = """
parameters:
  a: {dist: lognormal, mean: 5, sd: 4}
  b: {dist: pert, min: 0, mode: 1, max: 9}
  c: {dist: uniform, min: 0, max: 1}
  d: {dist: triangular, min: 0, mode: 1, max: 3}
  e: {dist: normal, mean: 0, sd: 1, min: 0}
correlations:
  - {between: [a, b], rank: 0.6}
  - {between: [b, c], rank: -0.4}
  - {between: [d, e], rank: -1}
outputs: {y: a + b + c + d + e}
scenarios:
  fixed: {a: 3}
  wider: {c: {dist: uniform, min: 0, max: 2}}
"""


def test_rank_correlations_are_achieved_and_margins_kept(run):
    x = run(CORRELATED, samples=16384).samples.inputs.sel(input=list("abcde")).values
    upper = np.zeros((5, 5))
    upper[0, 1], upper[1, 2], upper[3, 4] = 0.6, -0.4, -1
    assert_allclose(stats.spearmanr(x).statistic, np.eye(5) + upper + upper.T, atol=0.005)
    margins = stats.beta(1 + 4 / 9, 5 - 4 / 9, 0, 9), stats.uniform(), stats.triang(1 / 3, 0, 3), stats.halfnorm()
    for column, margin in zip(x.T[1:], margins, strict=True):
        assert stats.kstest(column, margin.cdf).statistic < 0.005


def test_scenarios_share_their_draws(run):
    base, fixed, wider = (run(CORRELATED, scenario=x, samples=256) for x in (None, "fixed", "wider"))
    assert fixed.samples.inputs.equals(base.samples.inputs.drop_sel(input="a"))
    assert wider.samples.inputs.equals(base.samples.inputs * (1 + (base.samples.input == "c")))
    rows = ["A", "AB_2", "B"]  # in all but the swapped factor, B is shared too
    moved = (wider.design.y - base.design.y).sel(row=rows)
    assert_allclose(moved[:, 0], moved[:, 1], atol=1e-12)
    assert ((moved[:, 2] > 0) & (moved[:, 2] < 1)).all()


SHARES = """
technologies:
  plant:
    cost: 200
    learning_rate: 0
    {shares}
    components:
      a: {{share: {a}}}
      b: {{share: {b}}}
      c: {{share: 0.1}}
outputs: {{a: plant.a / 200, b: plant.b / 200, c: plant.c / 200}}
"""


def test_uncertain_shares_sum_to_their_parent_in_every_design_row(run):
    a, b = "{dist: uniform, min: 0.4, max: 0.8}", "{dist: pert, min: 0.1, mode: 0.3, max: 0.6}"
    design = run(SHARES.format(shares="", a=a, b=b), second_order=True).design
    assert design.c.std() > 0.01
    assert_allclose(design.a + design.b + design.c, 1, rtol=1e-12)


@pytest.mark.parametrize("concentration", [1, 50, 1e9])
def test_dirichlet_shares_have_beta_margins_and_are_one_input(run, concentration):
    shares = f"shares: {{dist: dirichlet, concentration: {concentration}}}"
    results = run(SHARES.format(shares=shares, a=0.6, b=0.3), samples=16384)
    assert_allclose(results.design.a + results.design.b + results.design.c, 1, rtol=1e-12)
    for name, mean in (("a", 0.6), ("b", 0.3), ("c", 0.1)):
        margin = stats.beta(concentration * mean, concentration * (1 - mean))
        assert stats.kstest(results.samples[name], margin.cdf).statistic < 0.006
    assert_allclose(results.sensitivity.ST.sel(output="a"), [1], atol=0.01)
