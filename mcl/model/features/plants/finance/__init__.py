"""Private. A plant's tax, credits, debt and replacements, and what it earns at a price."""
