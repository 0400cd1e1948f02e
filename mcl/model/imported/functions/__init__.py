"""Private. Python functions as parts of a study: traced into the graph, or else called as they are."""
