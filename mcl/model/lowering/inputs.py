"""The uncertain inputs that a study's values and features declare."""

from dataclasses import dataclass, field
from functools import cached_property

from mcl.study.distributions.reading import UncertainInput


@dataclass
class Inputs:
    uncertain: dict[str, UncertainInput] = field(default_factory=dict)
    fixed: list[str] = field(default_factory=list)  # distributions of no width, which keep a place in the sequence
    simplexes: dict[str, list[str]] = field(default_factory=dict)  # inputs that are rescaled together to sum to 1
    bundles: dict[str, list[str]] = field(default_factory=dict)  # independent inputs that are ranked as one

    @property
    def names(self) -> list[str]:
        """All that have a place in the Sobol' sequence."""
        return [*self.uncertain, *self.fixed]

    @cached_property
    def rows(self) -> dict[str, int]:
        """The graph's input row for each name. Ask only once all have been declared."""
        return {name: row for row, name in enumerate(sorted(self.uncertain))}

    @cached_property
    def by_row(self) -> list[UncertainInput]:
        return [self.uncertain[name] for name in self.rows]
