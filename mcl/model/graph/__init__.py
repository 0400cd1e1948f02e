"""Private. The arithmetic graph that every feature lowers to, and its assembly into a program."""
