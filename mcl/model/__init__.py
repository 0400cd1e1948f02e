"""Private. A whole study, checked and lowered; and why a sample of it is invalid."""
