"""A head start for a run. Only a command takes it, since a library should not start processes unasked."""

import contextlib
import sys

from mcl.engine.estimators import salib_process
from mcl.engine.schedulers.cores import given_cores


def loading_salib(ranks_here: bool, workers: int | None) -> contextlib.AbstractContextManager[None]:
    """Load SALib in a second process, if the run may rank on this machine and use more than one core."""
    if ranks_here and (workers or given_cores()) > 1 and salib_process.MODULE not in sys.modules:
        return salib_process.started()
    return contextlib.nullcontext()
