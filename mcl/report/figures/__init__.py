"""Private. Each kind of figure, as a function from results to the description of a chart."""
