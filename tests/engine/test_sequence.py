import numpy as np
import pytest
from scipy.stats import qmc

from mcl.engine.sampling import sequence
from mcl.engine.sampling.sequence import Points, direction_numbers
from mcl.kernels.instructions import BITS, SCRAMBLES
from mcl.kernels.sobol import MULTIPLIERS


def filled(points, first, count):
    """(dimension, point, scramble)"""
    out = np.empty((len(points.shifts), count))
    points.fill(first, count, out)
    return out.reshape(len(out), -1, SCRAMBLES)


def mirrored(words):
    words = np.array(words, np.uint64)
    return sum((words >> bit & 1) << (BITS - 1 - bit) for bit in range(BITS))


def hashed(words):
    for multiplier in MULTIPLIERS:
        words = words ^ words * np.uint64(multiplier)
    return (mirrored(words) + 0.5) / 2**BITS


def unscrambled(dimensions, shift=0):
    directions = mirrored([direction_numbers(d) for d in dimensions])
    return Points(directions[..., None].repeat(SCRAMBLES, 2), np.full((len(dimensions), SCRAMBLES), shift, np.uint64))


def test_unscrambled_points_are_scipys_but_for_the_hash():
    found = filled(unscrambled(range(70)), 0, 1024 * SCRAMBLES)[..., 3]
    assert np.array_equal(found.T, hashed(mirrored(qmc.Sobol(70, scramble=False).random(1024) * 2**BITS)))


def test_every_direction_number_is_scipys():
    theirs = qmc.Sobol(4000, scramble=False, bits=BITS)._sv  # only 2^52 points would show them all
    for dimension in [*range(100), 1111, 3999]:
        assert direction_numbers(dimension) == theirs[dimension].tolist()


@pytest.mark.parametrize("first", [0, 384, 2**32 - 128, 2**35 - 128, 2**40 - 256, 2**50 + 2**33])
def test_any_point_is_the_xor_of_the_directions_in_its_gray_code(first):
    points = Points.scrambled([0, 1, 57], seed=4)
    found = filled(points, first, 256)
    for k in range(found.shape[1]):
        i = first // SCRAMBLES + k
        bits = [bit for bit in range(BITS) if (i ^ i >> 1) >> bit & 1]
        words = points.shifts ^ np.bitwise_xor.reduce(points.directions[:, bits], axis=1)
        assert np.array_equal(found[:, k], hashed(words))


@pytest.mark.parametrize("first", [0, 2**39])
def test_each_scramble_is_stratified(first):
    found = filled(Points.scrambled(range(40), seed=1), first, 256 * SCRAMBLES)
    assert (np.sort((found * 256).astype(int), axis=1) == np.arange(256)[:, None]).all()
    for columns in 2 ** np.arange(9):  # the first two dimensions fill every grid of 256 cells
        cells = (found[0] * columns).astype(int) + columns * (found[1] * (256 // columns)).astype(int)
        assert (np.sort(cells, axis=0) == np.arange(256)[:, None]).all()


def test_scrambles_differ_by_seed_and_dimension_but_not_by_company():
    both = [filled(Points.scrambled(range(6), seed), 0, 128) for seed in (0, 1, 2**32)]
    assert len(np.unique(both)) == np.size(both)
    assert np.array_equal(filled(Points.scrambled([5, 2], 0), 0, 128), both[0][[5, 2]])


def test_the_extreme_points_lie_inside_the_interval():
    assert filled(unscrambled([0]), 0, 128).min() == 2.0**-53
    last = np.zeros(1, np.uint64)
    for digit in range(BITS):  # the word that hashes to all ones
        last |= np.uint64(hashed(last | 1 << digit)[0] > hashed(last)[0]) << digit
    assert filled(unscrambled([0], last[0]), 0, 128).max() == 1 - 2.0**-53


def test_scipys_public_generator_gives_the_same_numbers_if_its_table_moves(monkeypatch, tmp_path):
    dimensions = [*range(40), 100, 255]
    from_table = [direction_numbers(dimension) for dimension in dimensions]
    monkeypatch.setattr(sequence, "_table_path", lambda: tmp_path / "gone.npz")
    monkeypatch.setattr(sequence, "_joe_kuo", sequence._joe_kuo.__wrapped__)
    assert sequence._joe_kuo() is None
    assert [direction_numbers.__wrapped__(dimension) for dimension in dimensions] == from_table
