"""Private. The arithmetic graph that every model feature lowers to, and its assembly into a program."""
