"""Private. What a study means: each feature lowers to the graph."""
