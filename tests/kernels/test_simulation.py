"""The simulation's routine itself. What it means for a plant is tested in tests/model/features/test_hourly.py."""

import re

import numpy as np
import pytest

from mcl.kernels.dispatch import Equipment, Operation
from mcl.kernels.jit import cpu_features
from mcl.kernels.simulation import simulate
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph
from mcl.model.graph.profiles import Profile
from mcl.model.graph.program import stores
from mcl.model.graph.routines import CallResult
from tests.kernels.running import execute

RNG = np.random.default_rng(1)
PROFILES = [Profile(RNG.random((steps, 4)) ** 3) for steps in (200, 1, 37)]
HIGHEST = np.array(Equipment(1, 1, 1, 0.5, 0.3, 0.3, 0.2, 1.5, 0.3, 1, 4, 1))
LOWEST = np.array(Equipment(0, 0, 0, 0, 0, 0, 0, 0.5, 0, 0.3, 1, 0))
PLANTS = RNG.uniform(LOWEST, HIGHEST, (150, len(LOWEST))).T


def totals(graph, profile, operands):
    return [graph.call(CallResult(profile, k), operands) for k in range(len(Operation._fields))]


def test_each_lane_and_profile_agrees_with_the_base_case():
    graph = Graph()
    inputs = [graph.input(row) for row in range(len(PLANTS))]
    nodes = [node for profile in PROFILES for node in totals(graph, profile, inputs)]
    folded = [[profile.evaluate(*plant) for profile in PROFILES] for plant in PLANTS.T.tolist()]
    np.testing.assert_allclose(execute(graph, nodes, PLANTS), np.reshape(folded, (150, -1)).T, rtol=1e-13)
    assert len(assemble(graph, stores(nodes)).called) == len(PROFILES)


@pytest.mark.parametrize("seed", range(8))
def test_any_totals_may_be_wanted_in_any_order_from_constants_and_other_simulations(seed):
    """Results take registers that operands have just left, and keep them until they are used."""
    rng, graph, nodes = np.random.default_rng(seed), Graph(), []
    for profile in (*PROFILES, *PROFILES):
        operands = [graph.input(k) if rng.random() < 0.6 else graph.constant(x) for k, x in enumerate(PLANTS[:, 0])]
        if nodes:
            operands[0] = operands[1] = graph.linear(nodes[-1], 1e-3, 0.5)
        found = totals(graph, profile, operands)
        nodes += [found[k] for k in rng.permutation(len(found))[: rng.integers(1, 6)]]
    nodes = [graph.linear(nodes[k], 2) for k in rng.permutation(len(nodes))]
    folded = [graph.fold(graph.upstream(nodes), plant) for plant in PLANTS.T[:20]]
    expected = [[values[node] for values in folded] for node in nodes]
    np.testing.assert_allclose(execute(graph, nodes, PLANTS[:, :20]), expected, rtol=1e-10, atol=1e-12)


@pytest.mark.parametrize("invalid", [np.nan, np.inf])
def test_an_invalid_operand_spoils_every_total_of_its_sample_and_no_other(invalid):
    graph, plants, count = Graph(), PLANTS.copy(), len(PLANTS)
    plants[range(count), range(count)] = invalid
    found = execute(graph, totals(graph, PROFILES[0], list(map(graph.input, range(count)))), plants)
    assert np.isnan(found[:, :count]).all() and np.isfinite(found[:, count:]).all()
    assert np.isnan([PROFILES[0].evaluate(*plant) for plant in plants.T[:count]]).all()


@pytest.mark.skipif("+avx2" not in cpu_features(), reason="reads AVX assembly")
def test_it_uses_wide_instructions_and_fuses_none():
    assembly = simulate.assembly()
    assert re.search(r"\bvminpd\s.*%[yz]mm", assembly) and not re.search(r"\bv(add|mul|min|max)sd\b|vfn?m", assembly)
