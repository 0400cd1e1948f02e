"""A job's script. Dask-jobqueue writes it, and pastes in values as they come, so they are quoted here."""

import os
import re
import shlex
import signal
import sys
import threading
from collections.abc import Sequence
from typing import Any

import dask.config

from mcl.errors import MclError

from .queue_file import QueueFile

INSTALL = 'In the project\'s folder, run: pip install ".[queue]"'
_NO_STATUS_PAGE = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def job_type(system: str) -> Any:
    """Import dask-jobqueue, and undo its replacement of the handler for Ctrl-C with one that exits with 0."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread and "dask_jobqueue" not in sys.modules:
        raise MclError("queue: dask-jobqueue can be loaded only by the main thread. Import dask_jobqueue there first.")
    handler = signal.getsignal(signal.SIGINT)
    try:
        from dask_jobqueue.pbs import PBSJob
        from dask_jobqueue.slurm import SLURMJob
    except ImportError:
        raise MclError(f"--queue needs dask-jobqueue. {INSTALL}") from None
    finally:
        if in_main_thread and handler is not None:
            signal.signal(signal.SIGINT, handler)
    return {"slurm": SLURMJob, "pbs": PBSJob}[system]


def setting(queue: QueueFile, key: str) -> Any:
    """A key of the queue file, or else the default in dask's configuration, where a site may have put its own."""
    if key in queue.job_settings:
        return queue.job_settings[key]
    return dask.config.get(f"jobqueue.{queue.system}.{key}", None)


def job_script(queue: QueueFile, scheduler_address: str, worker_name: str, tls_arguments: Sequence[str]) -> str:
    settings = dict(queue.job_settings)
    if "local_directory" in settings:
        settings["local_directory"] = shlex.quote(settings["local_directory"])
    configured_python = dask.config.get(f"jobqueue.{queue.system}.python", None)  # shell text, as dask documents
    if "python" in settings or not configured_python:
        settings["python"] = shlex.quote(settings.get("python", sys.executable))
    python = settings.get("python", configured_python)
    prologue = setting(queue, "job_script_prologue") or []
    settings["job_script_prologue"] = [*prologue, f"{python} --version 1>&2"]
    own_arguments = [*_NO_STATUS_PAGE, *map(shlex.quote, tls_arguments)]
    settings["worker_extra_args"] = [*own_arguments, *settings.get("worker_extra_args", [])]

    job = job_type(queue.system)(
        scheduler_address,
        name=worker_name,
        processes=1,  # enough, since the kernels release the GIL
        worker_command=f"{__package__}.dask_worker",
        **settings,
    )
    log_folder = os.fspath(job.log_directory or "")
    if queue.system == "slurm" and shlex.quote(log_folder) != log_folder:
        log_directive = rf"(?m)^(#SBATCH -[eo]) ({re.escape(log_folder)}/.*-%J\.(?:err|out))$"
        job.job_header = re.sub(log_directive, r'\1 "\2"', job.job_header)
    return str(job.job_script())
