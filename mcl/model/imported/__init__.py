"""Private. Models that users already have, compiled to the graph: Excel workbooks and Python functions."""
