"""The uncertain inputs that a study's values and features declare."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

from mcl import limits
from mcl.errors import Place, refusal
from mcl.model.graph.graph import Graph, Node
from mcl.study.distributions.reading import UncertainInput


@dataclass
class Inputs:
    uncertain: dict[str, UncertainInput] = field(default_factory=dict)
    fixed: list[str] = field(default_factory=list)  # distributions of no width, which keep a place in the sequence
    simplexes: dict[str, list[str]] = field(default_factory=dict)  # inputs that are rescaled together to sum to 1
    yearly: dict[str, dict[float, str]] = field(default_factory=dict)  # what is drawn each year, and its inputs
    without_effect: set[str] = field(default_factory=set)  # inputs whose width proved to be 0 once it was computed

    @property
    def names(self) -> list[str]:
        """All that have a place in the Sobol' sequence."""
        return [*self.uncertain, *self.fixed]

    @property
    def bundles(self) -> dict[str, list[str]]:
        """Independent inputs that are ranked as one."""
        drawn = {name: [x for x in by_year.values() if x in self.uncertain] for name, by_year in self.yearly.items()}
        return {name: members for name, members in drawn.items() if members}

    def add_yearly(self, name: str, by_year: dict[float, str], place: Place) -> None:
        """Rank the inputs of these years as one, under `name`."""
        if len(self.uncertain) + len(self.fixed) + len(by_year) > limits.INPUTS:
            message = f"with a draw for each year, the study is past the limit of {limits.INPUTS:,} uncertain inputs. "
            raise refusal(place, message + "Use fewer years, or split the study.")
        self.yearly[name] = by_year

    def fix(self, names: Collection[str]) -> None:
        """Stop drawing these inputs. Do so before anything is lowered."""
        for name in sorted(names):
            del self.uncertain[name]
            self.fixed.append(name)

    @cached_property
    def rows(self) -> dict[str, int]:
        """The graph's input row for each name. Ask only once all have been declared."""
        return {name: row for row, name in enumerate(sorted(self.uncertain))}

    @property
    def by_row(self) -> list[UncertainInput]:
        return [self.uncertain[name] for name in self.rows]

    def node(self, graph: Graph, name: str) -> Node:
        return graph.input(self.rows[name])
