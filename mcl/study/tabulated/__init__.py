"""Private. The parts of a study that are kept in tables."""
