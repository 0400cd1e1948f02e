"""The tile machine's instruction set and sizes. Importing this does not import Numba."""

from enum import IntEnum

TILE = 128  # samples that each instruction processes before the next one starts
SCRAMBLES = 8  # independent Sobol' sequences; sample n belongs to number n % SCRAMBLES
BITS = 52  # of a Sobol' point
CACHE_LINE = 8  # floats
COLUMNS = 8  # of an instruction
CONSTANT_WIDTH = 32  # a constant is held as this many copies: one widest vector, not a tile
TABLE_DEGREE = 9  # of the polynomial pieces of a tabulated inverse CDF
TABLE_CELLS = 1024  # equal cells of probability, each of which knows its first piece
SEGMENTS = 7  # stretches of a histogram, each with bins of its own width and one marked value
BINS = 4096  # over all segments, with the first and the last for values outside them

# The search for a rate of return, which moves along ln(1 + rate).
SEARCH_STEPS = 400
SEARCH_TOLERANCE = 1e-10  # a step this short is the last. What is left after it is about its square
SEARCH_REACH = 20.0  # a rate of 5e8, or one within 2e-9 of -100%


class Op(IntEnum):
    """An instruction is a row (op, d, a, b, c, e, f, term): a destination, up to five operands, and a term for SUM.

    NaN marks an invalid sample, so every instruction passes it on, comparisons, MIN, MAX and POWER
    included. The exceptions are FINITE, and the branch that SELECT does not take.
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
    COPY = 20
    FLOOR = 21
    ROUND = 22  # to the nearest whole number, and a half to the even one
    COS = 23
    TANH = 24
    FINITE = 25  # 1 where a is finite, else 0
    # Several instructions in one pass over the tile. Each rounds exactly as they would one by one.
    SCALED_EXP2 = 26  # 2^(a·b) · c
    SCALED_EXP2_ADD = 27  # 2^(a·b) · c + e
    EXP2_GAP = 28  # 2^(a·b) - c
    SCALED_EXP2_GAP = 29  # (2^(a·b) - c) · e
    SCALED_EXP2_GAP_ADD = 30  # (2^(a·b) - c) · e + f
    ADD_ADD = 31  # (a + b) + c
    ADD_MULTIPLY = 32  # (a + b) · c
    SUBTRACT_MULTIPLY = 33  # (a - b) · c
    SUBTRACT_MULTIPLY_ADD = 34  # (a - b) · c + e
    MULTIPLY_THEN_ADD = 35  # (a · b) + c
    MULTIPLY_MULTIPLY = 36  # (a · b) · c
    GROW = 37  # (a·b + c) · e
    LOG2_GAP = 38  # log2(a) - b
    # The instructions above work lane by lane on registers alone.
    NORMAL_CDF = 39
    TABLE = 40  # the quantile a of tabulated distribution number b
    LOAD = 41  # row a of the inputs
    STORE = 42  # a into row d of the outputs
    SUM = 43  # with x = term(b, c, e, f), add Σx, Σx² and Σa·x to slot d, for each scramble
    FLAG = 44  # NaN into row d of the outputs wherever a or b is not finite
    CALL = 45  # routine number a, whose many operands and results are listed from word d of the calls


# (first, second): the instruction that does both. The first's result is the second's left operand.
FUSED: dict[tuple[int, int], Op] = {
    (Op.EXP2, Op.MULTIPLY): Op.SCALED_EXP2,
    (Op.SCALED_EXP2, Op.ADD): Op.SCALED_EXP2_ADD,
    (Op.EXP2, Op.SUBTRACT): Op.EXP2_GAP,
    (Op.EXP2_GAP, Op.MULTIPLY): Op.SCALED_EXP2_GAP,
    (Op.SCALED_EXP2_GAP, Op.ADD): Op.SCALED_EXP2_GAP_ADD,
    (Op.ADD, Op.ADD): Op.ADD_ADD,
    (Op.ADD, Op.MULTIPLY): Op.ADD_MULTIPLY,
    (Op.SUBTRACT, Op.MULTIPLY): Op.SUBTRACT_MULTIPLY,
    (Op.SUBTRACT_MULTIPLY, Op.ADD): Op.SUBTRACT_MULTIPLY_ADD,
    (Op.MULTIPLY, Op.ADD): Op.MULTIPLY_THEN_ADD,
    (Op.MULTIPLY, Op.MULTIPLY): Op.MULTIPLY_MULTIPLY,
    (Op.MULTIPLY_ADD, Op.MULTIPLY): Op.GROW,
    (Op.LOG2, Op.SUBTRACT): Op.LOG2_GAP,
}
TERMS = (Op.COPY, Op.SUBTRACT, Op.MULTIPLY, Op.SUBTRACT_MULTIPLY, Op.SCALED_EXP2_GAP)  # that SUM computes itself
