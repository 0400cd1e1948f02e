"""Private. Driving a run, or a batch of runs, from its options to its results folder."""
