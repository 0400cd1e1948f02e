"""Private. Plants simulated hour by hour through a year."""
