"""The options of one run, checked and complete. They travel together, from the caller to the results file."""

from dataclasses import dataclass, replace

from . import levels


@dataclass(frozen=True, kw_only=True)
class Options:
    samples: int  # a power of two; with `precision`, the most that may be used
    seed: int
    ranked_steps: tuple[int, ...] = ()  # positions on the axis. None for bands alone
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

    def rows(self, factors: int) -> int:
        """How often the model is evaluated for one base sample."""
        if not self.ranked_steps:
            return 1
        return 2 + factors * (2 if self.second_order else 1)

    def without_ranking(self) -> "Options":
        return replace(self, ranked_steps=(), second_order=False)
