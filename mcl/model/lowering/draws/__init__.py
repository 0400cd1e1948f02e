"""Private. Values that are drawn: distributions, once or in each year, and random processes."""
