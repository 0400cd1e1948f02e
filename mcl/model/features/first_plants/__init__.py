"""Private. Plants followed from the first of a kind to the Nth."""
