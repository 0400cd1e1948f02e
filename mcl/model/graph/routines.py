"""Routines: steps with too many operands or results for one instruction, such as a plant's simulation."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from mcl.arrays import Floats
from mcl.errors import MclError


class MissingRoutine(MclError):
    """Stored results name a routine in Python that they do not hold."""


class Routine(ABC):
    """What a CALL node computes. Equal routines on equal operands are computed once."""

    results: int

    @property
    @abstractmethod
    def cost(self) -> int:
        """The cost of one sample, in the time of a plain instruction."""

    @property
    def rounding(self) -> float:
        """How far a result may be out, in units of its last bit."""
        return 1

    @abstractmethod
    def evaluate(self, *operands: float) -> Sequence[float]:
        """The results for one sample, without Numba."""

    def why_invalid(self, *operands: float) -> str:
        """What a result is, when these finite operands leave it without a value."""
        return "too large to represent"


class Compiled(Routine):
    """A routine with a kernel of its own, which the tile machine calls by its address."""

    @property
    @abstractmethod
    def data(self) -> Floats:
        """(row, column): the constants that the kernel reads."""

    @abstractmethod
    def address(self) -> int:
        """The kernel's address in this process. The kernel is compiled or loaded when first asked for."""


class External(Routine):
    """A routine in Python. The machine stops for it, and hands it a whole block of samples."""

    @abstractmethod
    def evaluate_block(self, operands: Floats, results: Floats) -> None:
        """Fill `results` (result, sample) from `operands` (operand, sample)."""

    @abstractmethod
    def check_ready(self) -> None:
        """Refuse to begin a run, if the routine is missing or is no longer what the study was built with."""


class CallResult(NamedTuple):
    """The detail of a CALL node. Nodes that differ only in `position` are computed together."""

    routine: Routine
    position: int

    def fold(self, *operands: float) -> float:
        return float(self.routine.evaluate(*operands)[self.position])
