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
    SCALED_EXP2 = 6  # c · 2^(a·b)
    EXP = 7
    LOG2 = 8
    POWER = 9
    SQRT = 10
    SIN = 11
    ABS = 12
    MIN = 13
    MAX = 14
    LESS = 15
    LESS_EQUAL = 16
    EQUAL = 17
    SELECT = 18  # b where a is not 0, else c
    GUARD = 19  # a where b <= a <= c, else NaN
    NORMAL = 20  # the standard normal quantile of a
    # The instructions above work lane by lane on registers alone.
    NORMAL_CDF = 21
    TABLE = 22  # the quantile a of tabulated distribution number b
    LOAD = 23  # row a of the inputs
    STORE = 24  # a into row d of the outputs
    SUM = 25  # with x = b - c, add Σx, Σx² and Σa·x to slot d, for each scramble
    FLAG = 26  # NaN into row d of the outputs wherever a, b or c is not finite
