"""The cores that this process may use."""

import os

from dask.system import cpu_count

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


def usable_cores() -> int:
    """The fewest that its affinity, a container's quota and a batch system allow."""
    cores = int(cpu_count())
    return min(cores, _allotted_cores() or cores)
