"""Questions after the ranking: which option to choose, what to find out first, and what a new price changes."""
