"""Small studies with known answers, and a way to their statistics that needs no results folder."""

import numpy as np

from mcl.engine.blocks import Span, evaluate
from mcl.engine.estimators.quantiles import Quantiles
from mcl.engine.estimators.summary import summarise
from mcl.engine.options import Options
from mcl.engine.prepared import prepare

UNIFORMS = """
parameters:
  u1: {dist: uniform, min: 0, max: 1}
  u2: {dist: uniform, min: 0, max: 1}
  u3: {dist: uniform, min: 0, max: 1}
"""
ISHIGAMI = """
parameters:
  x1: {dist: uniform, min: -3.141592653589793, max: 3.141592653589793}
  x2: {dist: uniform, min: -3.141592653589793, max: 3.141592653589793}
  x3: {dist: uniform, min: -3.141592653589793, max: 3.141592653589793}
outputs:
  y: sin(x1) + 7 * sin(x2) ** 2 + 0.1 * x3 ** 4 * sin(x1)
"""
_PARTS = np.array([(1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * (1 / 18 - 1 / 50)])
X1, X2, X1_X3 = _PARTS / _PARTS.sum()  # of Ishigami's variance


def summary(study, seed, samples, ranked=True, **choices):
    """As a run gives it, but with the kernel's indices and the quantiles' first estimates."""
    model = study._model
    options = Options(samples=samples, seed=seed, ranked_steps=(model.steps - 1,) * ranked, **choices)
    prepared = prepare(model, options)
    totals = evaluate(prepared.plan, Span(0, samples)).totals
    quantiles = Quantiles.read(prepared.plan.bins, totals.histograms, options.levels)
    return summarise(prepared, totals, quantiles.values, None)
