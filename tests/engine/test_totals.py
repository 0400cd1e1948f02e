import numpy as np
import pytest

import mcl
from mcl.engine.blocks import Span, evaluate
from mcl.engine.histograms import Tallies
from mcl.engine.pilot import pilot
from mcl.engine.plan import plan
from mcl.engine.totals import Totals
from tests.engine.studies import UNIFORMS


@pytest.mark.parametrize("blocks", [[1] * 13, [1, 1, 2, 4, 4, 1], [4, 2, 1, 1, 2, 2, 1], [2, 2, 2, 2, 1, 1, 2, 1]])
def test_totals_have_the_same_bits_however_tasks_are_cut(write, blocks):
    model = mcl.load(write(UNIFORMS + "outputs: {y: exp(9 * u1) * log(u2 + u3 - 0.03)}"))._model
    made = plan(model, 1, pilot(model, 1), [0], True, True)

    def added(sizes):
        totals = Totals(Tallies.empty(1))
        for size in sizes:
            totals.absorb(evaluate(made, Span(totals.samples, size * made.block, {})).totals)
        return totals

    found, whole = added(blocks), added([8, 4, 1])
    assert found.total().tobytes() == whole.total().tobytes()
    assert (found.invalid, found.first_invalid) == (whole.invalid, whole.first_invalid)
    assert found.invalid > 0
    for name, counts in vars(found.tallies).items():
        assert np.array_equal(counts, getattr(whole.tallies, name))
