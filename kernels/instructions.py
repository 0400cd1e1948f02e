"""The tile machine's instruction set and sizes. Importing this does not import Numba."""

from enum import IntEnum

TILE = 128  # samples that each instruction processes before the next one starts
SCRAMBLES = 8  # independent Sobol' sequences; sample n belongs to number n % SCRAMBLES
CONSTANT_WIDTH = 32  # a constant is held as this many copies: one widest vector, not a tile
TABLE_DEGREE = 9  # of the polynomial pieces of a tabulated inverse CDF
TABLE_CELLS = 1024  # equal cells of probability, each of which knows its first piece


class Op(IntEnum):
    """An instruction is a row (op, d, a, b, c): a destination and up to three operands.

    NaN marks an invalid sample, so every instruction passes it on, comparisons, MIN, MAX and POWER
    included. Only the branch that SELECT does not take is ignored.
    """

    ADD = 0
    SUBTRACT = 1
    MULTIPLY = 2
    DIVIDE = 3
    MULTIPLY_ADD = 4  # a·b + c
    EXP2 = 5  # 2^(a·b)
    EXP = 6
    LOG2 = 7
    POWER = 8
    SQRT = 9
    SIN = 10
    ABS = 11
    MIN = 12
    MAX = 13
    LESS = 14
    LESS_EQUAL = 15
    EQUAL = 16
    SELECT = 17  # b where a is not 0, else c
    GUARD = 18  # a where b <= a <= c, else NaN
    NORMAL = 19  # the standard normal quantile of a
    # Two instructions in one pass over the tile. Each rounds twice, exactly as the two would.
    SCALED_EXP2 = 20  # 2^(a·b) · c
    ADD_ADD = 21  # (a + b) + c
    ADD_MULTIPLY = 22  # (a + b) · c
    SUBTRACT_MULTIPLY = 23  # (a - b) · c
    MULTIPLY_THEN_ADD = 24  # (a · b) + c
    MULTIPLY_MULTIPLY = 25  # (a · b) · c
    # The instructions above work lane by lane on registers alone.
    NORMAL_CDF = 26
    TABLE = 27  # the quantile a of tabulated distribution number b
    LOAD = 28  # row a of the inputs
    STORE = 29  # a into row d of the outputs
    SUM = 30  # with x = b - c, add Σx, Σx² and Σa·x to slot d, for each scramble
    FLAG = 31  # NaN into row d of the outputs wherever a, b or c is not finite
    SIMULATE = 32  # a plant through time. Its many operands and results are listed in row d of the calls


# (first, second): the instruction that does both
FUSED: dict[tuple[int, int], Op] = {
    (Op.EXP2, Op.MULTIPLY): Op.SCALED_EXP2,
    (Op.ADD, Op.ADD): Op.ADD_ADD,
    (Op.ADD, Op.MULTIPLY): Op.ADD_MULTIPLY,
    (Op.SUBTRACT, Op.MULTIPLY): Op.SUBTRACT_MULTIPLY,
    (Op.MULTIPLY, Op.ADD): Op.MULTIPLY_THEN_ADD,
    (Op.MULTIPLY, Op.MULTIPLY): Op.MULTIPLY_MULTIPLY,
}
