"""Private. Figures, on matplotlib axes."""
