"""Private. Technologies: trees of components whose costs fall as production grows."""
