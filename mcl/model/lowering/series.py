"""What a value is lowered to: a node of the graph for each year, and perhaps a unit."""

from collections.abc import Callable
from typing import NamedTuple

from mcl.model.graph.graph import Node
from mcl.units.unit import Unit

Series = list[Node]  # one node for each year, or a single one if there is no time axis


class Measure(NamedTuple):
    series: Series
    unit: Unit


Lowering = Callable[[], Measure]  # it is called when the value is first needed, once all names are declared
