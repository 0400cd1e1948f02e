"""Private. The results folder: results.nc, the tables, the checkpoint and the lock."""
