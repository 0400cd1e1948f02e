"""Private. Plants: the levelised cost of a product, alone or along a chain."""
