"""Private. The model features. Each declares its names in a scope, and lowers them to the graph."""
