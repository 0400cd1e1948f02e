"""Private. Cost history: harmonising, fitting and hindcasts."""
