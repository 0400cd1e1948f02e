"""Private. The command line. Each command reads its arguments, calls the API and prints the answer."""
