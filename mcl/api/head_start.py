"""A head start for a run. Only a command takes it, since a library should not start processes unasked."""

import contextlib
import sys

from .batches import RunRequest


def loading_salib(request: RunRequest) -> contextlib.AbstractContextManager[None]:
    """Load SALib in a second process, if the run will rank on this machine and may use more than one core."""
    from mcl.engine.estimators import salib, salib_process
    from mcl.engine.schedulers.threads import usable_cores

    is_local = request.scheduler is None and request.scheduler_file is None and request.queue is None
    will_import = request.sensitivity is not False and salib.MODULE not in sys.modules
    if is_local and will_import and (request.workers or usable_cores()) > 1:
        return salib_process.started()
    return contextlib.nullcontext()
