"""A head start for a run. Only a command takes it, since a library should not change how its caller's modules load."""

from mcl.engine.estimators import salib_import


def import_salib() -> None:
    """Call this before any thread is started."""
    salib_import.import_lightly()
