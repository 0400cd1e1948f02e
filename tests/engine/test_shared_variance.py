"""An array that remembers gives SALib's estimators the same bits, with the variance worked out once."""

import gc
import weakref

import numpy as np
import pytest
from SALib.analyze import sobol

from mcl.engine.estimators.shared_variance import remembering


@pytest.mark.parametrize("seed", range(5))
def test_salib_gives_the_same_bits(seed):
    random = np.random.default_rng(seed)
    a, b, other_b, *rows = random.lognormal(size=(7, random.integers(2, 3000)))

    def estimates(a):
        for end in (b, other_b, b):
            for ab in rows:
                yield sobol.first_order(a, ab, end)
                yield sobol.total_order(a, ab, end)
                yield sobol.second_order(a, ab, rows[0], rows[1], end)

    with remembering(a) as view:
        assert list(map(float, estimates(view))) == list(map(float, estimates(a)))


def test_salib_asks_nothing_new_after_the_first_factor():
    a, b, *rows = np.random.default_rng(0).normal(size=(6, 100))
    with remembering(a) as view:
        asked = []
        for ab in rows:
            sobol.first_order(view, ab, b)
            sobol.total_order(view, ab, b)
            asked.append(len(view.answers))
    assert asked == [3] * len(rows)


def test_other_questions_get_their_own_answers():
    a = np.arange(10.0)
    with remembering(a) as view:
        assert [np.var(view), np.var(view, ddof=1), np.var(view[:5]), np.var(2 * view)] == [8.25, 82.5 / 9, 2, 33]
        assert [np.r_[view, np.full(1, x)][-1] for x in (1.0, 2.0, 3.0)] == [1, 2, 3]
        with pytest.raises(ValueError, match="read-only"):
            view += 1


def test_the_chunk_is_freed_without_a_search_for_cycles():
    chunk = np.ones((2, 10))
    alive = weakref.ref(chunk)
    gc.disable()
    try:
        with remembering(chunk[0]) as view:
            np.var(np.r_[view, chunk[1]])
        del chunk, view
        assert alive() is None
    finally:
        gc.enable()
