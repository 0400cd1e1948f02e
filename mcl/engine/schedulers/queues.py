"""Workers from a SLURM or PBS queue, through dask-jobqueue, as described in a small YAML file."""

import contextlib
import logging
import re
import shutil
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mcl.errors import MclError, Place, Problems, refusal
from mcl.study import scalars, source
from mcl.study.document import Entry

_SYSTEMS = {"slurm": ("SLURMCluster", "sbatch"), "pbs": ("PBSCluster", "qsub")}
_WHOLE = ("jobs", "cores", "death_timeout")
_LISTS = ("job_script_prologue", "job_extra_directives", "job_directives_skip", "worker_extra_args")
_TEXTS = ("memory", "walltime", "queue", "account", "job_name", "interface", "host", "python", "shebang")
_FOLDERS = ("log_directory", "local_directory")
_ONLY = {"slurm": ("job_cpu", "job_mem"), "pbs": ("resource_spec",)}
_RETRY_SECONDS = 60
_NO_STATUS_PAGE = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def _setting(key: str, entry: Entry) -> Any:
    if key in _WHOLE:
        if not 1 <= (number := scalars.whole(entry)) <= 100_000:
            raise refusal(entry.place, "give a whole number from 1 to 100,000.")
        return number
    if key == "memory":
        if (size := scalars.size(entry)) < 10**8:
            raise refusal(entry.place, "this is too little for a worker. Give the job's memory with its unit: 16 GB.")
        return f"{size}B"
    if key == "walltime" and not re.fullmatch(r"([0-9]+-)?[0-9]+:[0-9]{2}:[0-9]{2}", scalars.text(entry)):
        raise refusal(entry.place, "write hours, minutes and seconds, such as 08:00:00.")
    return [scalars.text(item) for item in scalars.items(entry)] if key in _LISTS else scalars.text(entry)


def read(path: Path) -> tuple[str, int, dict[str, Any]]:
    """The system, the number of jobs, and the arguments of its dask-jobqueue cluster."""
    if not path.is_file():
        raise MclError(f"{path}: no such file. A queue file gives `system`, `jobs`, `cores` and `memory`.")
    problems, settings, text = Problems(), {}, source.find(path)
    with problems:
        entries = dict(scalars.mapping(source.parse_yaml(text, problems)))
        if missing := [key for key in ("system", "cores", "memory") if key not in entries]:
            raise refusal(
                Place(text.label, 1),
                f"`{missing[0]}` is missing. Give system: slurm, cores: 8, memory: 16 GB.",
            )
        if (system := scalars.text(entry := entries.pop("system")).lower()) not in _SYSTEMS:
            raise refusal(entry.place, f"unknown system `{system}`. Write slurm or pbs.")
        known = [*_WHOLE, *_TEXTS, *_FOLDERS, *_LISTS, *_ONLY[system]]
        for key, entry in entries.items():
            with problems:
                if key not in known:
                    raise refusal(entry.place, scalars.unknown_key(key, entry, known))
                settings[key] = _setting(key, entry)
    problems.raise_any()
    # The kernels release the GIL, so one process to a job is enough. No status page is served to the network.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    scheduler |= {"host": settings.pop("host")} if "host" in settings else {}
    settings["worker_extra_args"] = [*_NO_STATUS_PAGE, *settings.get("worker_extra_args", [])]
    return system, settings.pop("jobs", 1), {"processes": 1, "scheduler_options": scheduler} | settings


def _job_type(base: Any, refusals: list[str]) -> Any:
    from distributed.core import Status

    class Job(base):
        """Notes a refusal, which dask would raise in a background task where nobody sees it."""

        async def start(self) -> None:
            try:
                await super().start()
            except (OSError, ValueError, RuntimeError) as error:
                refusals.append(str(error))
                self.status = Status.running

        async def close(self) -> None:
            await super().close()
            self.status = Status.closed  # or closing the cluster fails while anything still refers to the job

    return Job


def _replace_ended_jobs(cluster: Any, jobs: int, refusals: list[str], leaving: threading.Event) -> None:
    """`cluster.adapt` would not: it counts a job that has ended as one still to come."""

    async def forget_refused() -> None:
        for name in [name for name, job in cluster.workers.items() if job.job_id is None]:
            await cluster.workers.pop(name).close()

    while not leaving.wait(1):
        if refusals:
            logging.getLogger("mcl").warning(
                "The queue refused a job. It will be tried again in a minute.\n%s", refusals[0].strip()
            )
            leaving.wait(_RETRY_SECONDS)
            refusals.clear()
            cluster.sync(forget_refused)
        else:
            cluster.scale(jobs=jobs)


@contextlib.contextmanager
def start_jobs(path: Path) -> Iterator[Any]:
    """A cluster that keeps its jobs in the queue, replacing any that end, and cancels them on leaving."""
    system, jobs, settings = read(path)
    kind, submit = _SYSTEMS[system]
    if not shutil.which(submit):
        raise MclError(f"{path}: `{submit}` is not on the PATH. Run this where {system} jobs can be submitted.")
    try:
        import dask_jobqueue
    except ImportError:
        raise MclError('--queue needs dask-jobqueue. In the project\'s folder, run: pip install ".[queue]"') from None

    cluster_type, refusals, leaving = getattr(dask_jobqueue, kind), list[str](), threading.Event()
    with contextlib.ExitStack() as stack:
        try:
            cluster = stack.enter_context(cluster_type(job_cls=_job_type(cluster_type.job_cls, refusals), **settings))
            cluster.scale(jobs=jobs)
            cluster.sync(cluster._correct_state)  # submit now, so that a refused job is an error and not a wait
        except (OSError, ValueError, RuntimeError) as error:
            refusals.append(str(error))
        if refusals:
            raise MclError(f"{path}: the jobs could not be started. Correct this file.\n{refusals[0].strip()}")
        keeper = threading.Thread(target=_replace_ended_jobs, args=(cluster, jobs, refusals, leaving), daemon=True)
        keeper.start()
        stack.callback(keeper.join)
        stack.callback(leaving.set)
        yield cluster
