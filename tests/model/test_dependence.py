"""What correlations, groups and Dirichlet shares mean for the model."""

import re

import numpy as np
import pytest
from scipy import stats

from mcl.errors import StudyError
from tests.study.reading import U, base, error, model

THREE = f"parameters: {{a: {U}, b: {U}, c: {U}}}\noutputs: {{y: a + b + c}}\n"
SHARES = """
technologies:
  t:
    cost: 10
    learning_rate: 0
    shares: {dist: dirichlet, concentration: 20}
    components: {a: {share: 70%}, b: {share: 20%}, c: {share: 10%}}
outputs: {y: t.a}
"""


def correlated(ab, bc, ac):
    pairs = {"a, b": ab, "b, c": bc, "a, c": ac}
    return THREE + "correlations:" + "".join(f"\n  - {{between: [{x}], rank: {r}}}" for x, r in pairs.items())


def test_an_impossible_matrix_is_refused_with_the_nearest_that_exists():
    with pytest.raises(StudyError, match=r"^s\.yaml:3: correlations: no correlation matrix") as caught:
        model(correlated(0.9, 0.8, 0))
    offered = str(caught.value).partition("\n")[2]
    assert list(model(f"{THREE}correlations:\n{offered}").factors) == ["a + b + c"]

    def pearson(ranks):
        return 2 * np.sin(np.pi * np.array(ranks) / 6)

    # Three unit vectors in a plane give every matrix on the boundary.
    x, y = np.meshgrid(*[np.linspace(0, np.pi / 2, 400)] * 2)
    wanted = pearson([0.9, 0, 0.8])
    best = np.linalg.norm(np.stack([np.cos(x), np.cos(x + y), np.cos(y)], -1) - wanted, axis=-1).min()
    ranks = [float(rank) for rank in re.findall(r"rank: (\S+)}", offered)]
    assert np.linalg.norm(pearson(ranks) - wanted) == pytest.approx(best, abs=0.005)


@pytest.mark.parametrize("ranks", [(0.6, -0.3, 0), (1, -1, -1)])
def test_rank_is_spearmans(run, ranks):
    found = stats.spearmanr(run(correlated(*ranks)).samples["inputs"].transpose("sample", "input")).statistic
    assert [found[0, 1], found[1, 2], found[0, 2]] == pytest.approx(ranks, abs=0.01)


@pytest.mark.parametrize(
    ("text", "factors"),
    [
        (THREE + "groups: {g: [a, c]}", {"b": ["b"], "g": ["a", "c"]}),
        (correlated(0.5, 0, 0), {"a + b": ["a", "b"], "c": ["c"]}),
        (correlated(0.5, 0, 0) + "\ngroups: {g: [b, c]}", {"a + g": ["a", "b", "c"]}),
        (SHARES, {"t.shares": ["t.a.share", "t.b.share", "t.c.share"]}),
        (SHARES + "groups: {all: t}", {"all": ["t.a.share", "t.b.share", "t.c.share"]}),
    ],
)
def test_what_is_ranked_together(text, factors):
    assert model(text).factors == factors


def test_dirichlet_shares(run):
    assert base(SHARES)["y"] == pytest.approx([7])
    assert model(SHARES).notices == []
    bands = run(SHARES, samples=65536).bands["y"]
    assert bands.values == pytest.approx(10 * stats.beta(14, 6).ppf(bands["quantile"]), rel=0.01)


@pytest.mark.parametrize(
    ("before", "after", "says"),
    [
        ("concentration: 20", "concentration: 0", "from 1 to 1e9"),
        ("share: 70%", "share: 1 - 30%", "each with a number"),
        ("{y: t.a}", f"{{y: {U}}}\ncorrelations: [{{between: [y, t.a.share], rank: 0.1}}]", "cannot be correlated"),
    ],
)
def test_bad_dirichlet_shares(before, after, says):
    assert says in error(SHARES.replace(before, after))


def test_a_consistent_matrix_that_the_copula_cannot_give():
    assert np.linalg.eigvalsh([[1, 0.7, 0.7], [0.7, 1, 0], [0.7, 0, 1]]).min() > 0
    with pytest.raises(StudyError, match="consistent, but the Gaussian copula") as caught:
        model(correlated(0.7, 0, 0.7))
    offered = str(caught.value).partition("\n")[2]
    assert list(model(f"{THREE}correlations:\n{offered}").factors) == ["a + b + c"]


RARE = "{dist: discrete, values: [0, 1], weights: [90, 10]}"


@pytest.mark.parametrize(
    ("a", "b", "rank"),
    [
        (RARE, U, 0.8),
        (RARE, "{dist: poisson, mean: 1}", -0.6),
        (RARE, "{dist: bernoulli, p: 50%}", 1),
        (f"{{dist: mixture, of: [0.5, {U}], weights: [70%, 30%]}}", U, 0.7),
    ],
)
def test_a_warning_gives_the_rank_correlation_that_ties_allow(run, a, b, rank):
    text = f"outputs: {{a: {a}, b: {b}}}\ncorrelations: [{{between: [a, b], rank: {rank}}}]"
    (warning,) = model(text).notices
    samples = run(text, sensitivity=False).samples
    reached = stats.spearmanr(samples["a"].values.ravel(), samples["b"].values.ravel()).statistic
    assert float(re.search(r"rank correlation of (\S+),", warning)[1]) == pytest.approx(reached, abs=0.011)


def test_slight_ties_get_no_warning():
    assert not model(correlated(0.8, 0, 0).replace(U, "{dist: integer, min: 1, max: 20}")).notices
