"""Private. The model features. Each has a folder with its keys, equations and checks."""
