import numpy as np
import pytest

import mcl
from mcl.engine.blocks import Span, evaluate
from mcl.engine.histograms import Histograms
from mcl.engine.options import Options
from mcl.engine.prepared import prepare
from mcl.engine.totals import Totals
from tests.engine.studies import UNIFORMS


@pytest.mark.parametrize("blocks", [[1] * 13, [1, 1, 2, 4, 4, 1], [4, 2, 1, 1, 2, 2, 1], [2, 2, 2, 2, 1, 1, 2, 1]])
def test_totals_have_the_same_bits_however_tasks_are_cut(write, blocks):
    model = mcl.load(write(UNIFORMS + "outputs: {y: exp(9 * u1) * log(u2 + u3 - 0.03)}"))._model
    made = prepare(model, Options(samples=128, seed=1, ranked_steps=(0,), second_order=True, drop_invalid=True)).plan

    def added(sizes):
        totals = Totals(Histograms.empty(1))
        for size in sizes:
            totals.absorb(evaluate(made, Span(totals.samples, size * made.block)).totals)
        return totals

    found, whole = added(blocks), added([8, 4, 1])
    assert found.total().tobytes() == whole.total().tobytes()
    assert found.invalid == whole.invalid
    assert found.invalid.in_design > found.invalid.in_a > 0
    for name, counts in vars(found.histograms).items():
        assert np.array_equal(counts, getattr(whole.histograms, name))
