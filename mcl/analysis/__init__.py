"""Private. Questions put to a study or its results."""
