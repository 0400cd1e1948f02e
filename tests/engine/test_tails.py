import pytest

from mcl.engine.estimators.tails import untrusted

STUDY = """
parameters:
  z: {dist: normal, mean: 0, sd: 1}
  t: {dist: t, df: 1.5}
outputs:
  normal: z
  skewed: exp(z)
  steady: 5
  wild: exp(4 * z)
  logged: {formula: exp(4 * z), rank_on: log}
  signed: t
"""


@pytest.mark.parametrize("samples", [2048, 65536])
def test_only_heavy_tails_are_warned_of(run, samples):
    found = untrusted(run(STUDY, samples=samples).attrs)
    assert set(found) == {"wild", "logged", "signed"}
    assert "mean, sd and ranking cannot be trusted" in found["wild"]
    assert "`rank_on: log`" in found["wild"]
    assert "the ranking of log(logged)" in found["logged"]
    assert "bound the distributions" in found["signed"]


def test_the_logarithm_is_ranked_exactly_where_the_value_cannot_be(run):
    normal = "{dist: normal, mean: 0, sd: 1}"
    results = run(f"parameters: {{a: {normal}, b: {normal}}}\noutputs:\n  y: {{formula: exp(3*a + 4*b), rank_on: log}}")
    assert results.sensitivity["ST"].sel(output="log(y)").values == pytest.approx([0.36, 0.64], abs=0.01)
    assert results.moments["log(y)"].sel(statistic="sd").item() == pytest.approx(5, abs=0.03)
