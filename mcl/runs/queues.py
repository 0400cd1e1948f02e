"""Workers from a SLURM or PBS queue, through dask-jobqueue, as described in a small YAML file."""

import contextlib
import inspect
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import MclError, Place, Problems, refusal
from ..study import scalars, source
from ..study.document import Entry

_SYSTEMS = {"slurm": ("SLURMCluster", "sbatch"), "pbs": ("PBSCluster", "qsub")}
_WHOLE = ("jobs", "cores", "processes", "job_cpu", "death_timeout")
_LISTS = (
    "job_script_prologue",
    "job_script_epilogue",
    "job_extra_directives",
    "job_directives_skip",
    "worker_extra_args",
)
_OURS = ("self", "scheduler", "name", "config_name", "security", "nanny", "kwargs", "base_class_kwargs")


def _setting(key: str, entry: Entry) -> Any:
    if key in _WHOLE:
        if not 1 <= (number := scalars.whole(entry)) <= 100_000:
            raise refusal(entry.place, "give a whole number from 1 to 100,000.")
        return number
    if key == "memory" and scalars.size(entry) < 10**8:
        raise refusal(entry.place, "this is too little for a worker. Give the job's memory with its unit: 16 GB.")
    return [scalars.text(item) for item in scalars.items(entry)] if key in _LISTS else scalars.text(entry)


def read(path: Path) -> tuple[str, int, dict[str, Any]]:
    """The system, the number of jobs, and the arguments of its dask-jobqueue cluster."""
    try:
        import dask_jobqueue.core
    except ImportError:
        raise MclError('--queue needs dask-jobqueue. In the project\'s folder, run: pip install ".[queue]"') from None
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
        job = getattr(dask_jobqueue, _SYSTEMS[system][0]).job_cls
        names = {name for kind in (job, dask_jobqueue.core.Job) for name in inspect.signature(kind).parameters}
        known = sorted(names - set(_OURS) | {"jobs", "host"})
        for key, entry in entries.items():
            with problems:
                if key not in known:
                    raise refusal(entry.place, scalars.unknown_key(key, entry, known))
                settings[key] = _setting(key, entry)
    problems.raise_any()
    # The kernels release the GIL, so one process to a job is enough. No status page is served to the network.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    scheduler |= {"host": settings.pop("host")} if "host" in settings else {}
    return system, settings.pop("jobs", 1), {"processes": 1, "scheduler_options": scheduler} | settings


@contextlib.contextmanager
def start_jobs(path: Path) -> Iterator[Any]:
    """A cluster that keeps its jobs in the queue, replacing any that end, and cancels them on leaving."""
    system, jobs, settings = read(path)
    kind, submit = _SYSTEMS[system]
    if not shutil.which(submit):
        raise MclError(f"{path}: `{submit}` is not on the PATH. Run this where {system} jobs can be submitted.")
    import dask_jobqueue

    with contextlib.ExitStack() as stack:
        try:
            cluster = stack.enter_context(getattr(dask_jobqueue, kind)(**settings))
            cluster.scale(jobs=jobs)
            cluster.sync(cluster._correct_state)  # submit now, so that a refused job is an error and not a wait
        except (OSError, ValueError, RuntimeError) as error:
            raise MclError(f"{path}: the jobs could not be started. Correct this file.\n{error}") from None
        cluster.adapt(minimum_jobs=jobs, maximum_jobs=jobs)
        yield cluster
