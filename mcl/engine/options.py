"""The options of one run, checked and complete. They travel together, from the caller to the results file."""

from dataclasses import dataclass, replace

from . import levels
from .design_rows import DesignRows

_FIRST_TEST = 4096  # base samples before error bars are trusted to stop a run


@dataclass(frozen=True, kw_only=True)
class Options:
    samples: int  # a power of two; with `precision`, the most that may be used
    seed: int
    ranked_steps: tuple[int, ...] = ()  # positions on the axis. Empty for bands alone
    second_order: bool = False
    levels: tuple[float, ...] = levels.STANDARD  # of the quantiles, in the order of a table's columns
    store: int = 0  # the budget for stored samples, in bytes
    drop_invalid: bool = False
    precision: float | None = None
    force: bool = False
    warnings: tuple[str, ...] = ()  # about how the caller's choices were read

    @property
    def matrices(self) -> int:
        """A and B for a ranking, or A alone."""
        return 2 if self.ranked_steps else 1

    def design_rows(self, factors: int) -> DesignRows:
        return DesignRows(factors if self.ranked_steps else 0, self.second_order)

    def evaluations(self, factors: int) -> int:
        """How often the model is evaluated for one base sample."""
        return self.design_rows(factors).count if self.ranked_steps else 1

    def first_goal(self, at_least: int = 0) -> int:
        """The base samples to evaluate before a precision is first tested."""
        if self.precision is None:
            return self.samples
        return min(self.samples, 1 << (max(_FIRST_TEST, at_least) - 1).bit_length())

    def without_ranking(self) -> "Options":
        return replace(self, ranked_steps=(), second_order=False)
