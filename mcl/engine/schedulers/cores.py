"""The cores that this process was given."""

import os

# Where SLURM, PBS, LSF and Grid Engine tell a job its cores. For each, the most exact comes first.
_ALLOTMENTS = (
    *("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"),
    *("NCPUS", "PBS_NCPUS", "PBS_NUM_PPN", "PBS_NP"),
    *("LSB_DJOB_NUMPROC", "NSLOTS"),
)


def _allotted_cores() -> int | None:
    """What a batch system says it has given this job. Many do not hold a job to it."""
    for name in _ALLOTMENTS:
        value = os.environ.get(name, "")
        if value.isdecimal() and int(value) > 0:
            return int(value)
    return None


def given_cores() -> int:
    """By a batch system, or by the process's affinity. A container's quota may allow fewer."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _allotted_cores() or cores)
