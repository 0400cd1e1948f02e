"""Private. What features are built with: names, values and rules, lowered to nodes of the graph."""
