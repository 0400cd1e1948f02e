"""Private. Units: their symbols, and whether one converts to another."""
