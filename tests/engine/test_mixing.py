"""Differences carried through the design, and the search for invalid samples, against plain evaluation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mcl.engine.machine import Machine, rows
from mcl.engine.mixing import MixedRows
from mcl.engine.sampling.inverse_cdf import Tables
from mcl.kernels.instructions import TERMS, TILE, Op
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph
from mcl.model.graph.program import Sink
from tests.engine.studies import UNIFORMS
from tests.engine.test_generated import indices
from tests.kernels.running import execute

INPUTS = 4
PLAIN = {
    Op.ADD: lambda a, b: a + b,
    Op.SUBTRACT: lambda a, b: a - b,
    Op.MULTIPLY: lambda a, b: a * b,
    Op.DIVIDE: lambda a, b: a / b,
    Op.MULTIPLY_ADD: lambda a, b, c: a * b + c,
    Op.EXP2: lambda a, b: 2 ** (a * b),
    Op.SQRT: lambda a: np.sqrt(a),
    Op.MAX: lambda a, b: np.maximum(a, b),
    Op.SELECT: lambda a, b, c: np.where(np.isnan(a), a, np.where(a, b, c)),
}
CHOICES = [*PLAIN, *[Op.ADD, Op.SUBTRACT, Op.MULTIPLY] * 3]


class Case:
    """A random graph, with A, B and each AB_j. Its values are moderate or NaN, so a fixed tolerance holds."""

    def __init__(self, seed):
        rng, self.source = np.random.default_rng(seed), Graph()
        self.columns = rng.uniform(0.5, 1.5, (2 * INPUTS, TILE))
        a, b = np.split(self.columns, 2)
        matrices = [a, b, *(np.where(np.arange(INPUTS)[:, None] == j, b, a) for j in range(INPUTS))]
        values = {self.source.input(row): np.array(matrices)[:, row] for row in range(INPUTS)}
        values |= {self.source.constant(x): np.full((len(matrices), TILE), x) for x in (0, 0.7, -2)}
        known = list(values)
        while len(known) < 50:
            op = CHOICES[rng.integers(len(CHOICES))]
            pools = [known[-3:], known, known][: PLAIN[op].__code__.co_argcount]
            operands = tuple(int(rng.choice(pool)) for pool in pools)[:: rng.choice([1, -1])]
            with np.errstate(all="ignore"):
                found = PLAIN[op](*(values[x] for x in operands))
            singular = op in (Op.SQRT, Op.DIVIDE) and (np.abs(values[operands[-1]]) < 1e-3).any()
            if not singular and np.isnan(found).mean() < 0.1 and np.nanmax(np.abs(found)) < 100:
                known.append(node := self.source.intern(op, operands))
                values[node] = found
        self.roots = [known[-1], *map(int, rng.choice(known[20:], 2))]
        self.a, self.b, *self.ab = np.array([values[root] for root in self.roots]).swapaxes(0, 1)

        self.graph, live = Graph(), self.source.upstream(self.roots)
        self.kept, self.swapped = (
            self.graph.embed(self.source, live, {row: self.graph.input(first + row) for row in range(INPUTS)})
            for first in (0, INPUTS)
        )
        masks = self.source.input_masks(live, [1 << j for j in range(INPUTS)])
        self.mixed = [
            MixedRows(self.graph, self.source, [x for x in live if masks[x] >> j & 1], self.kept, self.swapped)
            for j in range(INPUTS)
        ]
        self.stops = set(map(int, rng.choice(live, seed % 3)))

    def screened(self):
        """The program that sums the design, and the samples that its screening flags."""
        pairs = [(self.graph.one, copy[root]) for copy in (self.kept, self.swapped) for root in self.roots]
        for mixed in self.mixed:
            pairs += [(self.swapped[root], x) for root, x in mixed.differences(self.roots, self.stops).items()]
        program = assemble(self.graph, [Sink(Op.SUM, slot, pair) for slot, pair in enumerate(pairs)])
        machine, inputs = Machine(program.screening(), Tables.of([]), TILE), rows(2 * INPUTS, TILE)
        inputs[:, :TILE], machine.outputs[-1] = self.columns, 0
        machine.run(inputs, TILE)
        return program, np.isnan(machine.outputs[-1, :TILE])


@pytest.fixture(scope="module")
def cases():
    return [Case(seed) for seed in range(150)]


def test_differences_are_new_less_old(cases):
    for case in cases:
        for mixed, new in zip(case.mixed, case.ab, strict=True):
            moved = mixed.differences(case.roots, case.stops)
            nodes = [moved.get(root, case.graph.zero) for root in case.roots] + mixed.values(case.roots)
            differences, values = np.split(execute(case.graph, nodes, case.columns), 2)
            assert_allclose(values, new, atol=1e-8)
            valid = np.isfinite(case.a)
            assert_allclose(differences[valid], (new - case.a)[valid], atol=1e-8)


def test_screening_flags_exactly_the_invalid_samples(cases):
    only_mixed, terms = 0, set()
    for case in cases:
        program, flagged = case.screened()
        assert_array_equal(flagged, np.isnan([case.a, case.b, *case.ab]).any(axis=(0, 1)))
        only_mixed += (flagged & np.isfinite([case.a, case.b]).all(axis=(0, 1))).sum()
        terms |= set(program.code[program.code[:, 0] == Op.SUM, -1].tolist())
    assert only_mixed > 20
    assert terms == set(TERMS)


@pytest.mark.parametrize(
    "formula",
    [
        "(u1 * 1e-300) * 1e200 * 1e110 + 1e10 * u2",
        "(u1 * 1e300) * 1e-200 * 1e-200 + 1e-100 * u2",
        "u1 * exp(-710) / exp(-710 - u3) + u2",
        "u1 / (1 + exp(2000 * (u2 - 0.5))) + u3",
        "(1e9 * u1 + u2) - 1e9 * u1 + u3",
        "where(u1 > 0.5, log(u1 - 0.5), u2) * u3 + 0 * u1",
        "cumsum(u1 * year + u2 * u3) - at(cumsum(u1 * year), 2020)",
    ],
)
def test_the_kernel_ranks_awkward_formulas_as_the_stored_design_does(run, formula):
    text = f"years: {{from: 2020, to: 2022}}\n{UNIFORMS}outputs:\n  y: ({formula}) * (year - 2019) ** u3"
    found = run(text, samples=256).sensitivity.sel(output="y")
    design = run(text + "\nrun: {ranked_years: [2020, 2021, 2022]}", samples=256).design["y"]
    first, total, _ = indices(design.values.swapaxes(0, 1))
    assert_allclose([found.S1, found.ST], [first, total], atol=1e-6)


def test_digits_lost_only_in_rare_samples_are_no_disagreement(run):
    results = run(UNIFORMS + "outputs:\n  y: (u3 < 0.0005) * ((1e12 + u1) - 1e12) + 1e-5 * u2", samples=16384)
    assert (results.samples["y"][:TILE] <= 1e-5).all()  # the first look has none of them
    assert results.sensitivity.by_salib.all()
