"""Private. Markets: cumulative production over time."""
