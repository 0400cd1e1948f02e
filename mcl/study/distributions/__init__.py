"""Private. Probability distributions, and the keys that state them."""
