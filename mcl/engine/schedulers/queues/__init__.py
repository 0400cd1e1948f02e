"""Private. Workers from a SLURM or PBS queue, as a small YAML file describes them. Start at `session.py`."""
