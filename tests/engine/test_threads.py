import itertools
import os
import threading

import pytest

from mcl.engine.schedulers.cores import usable_cores
from mcl.engine.schedulers.threads import Threads

pytestmark = pytest.mark.timeout(120)


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("count", [0, 1, 6, 18, 500])
def test_results_come_in_order_with_few_in_flight(workers, count):
    results = []

    def jobs():
        for job in range(count):
            assert job - len(results) <= 3 * workers
            yield job

    Threads(workers).run(lambda shared, job: shared * job, 2, jobs(), results.append)
    assert results == [2 * job for job in range(count)]


def test_tasks_run_side_by_side_and_a_slow_one_keeps_its_place():
    second_ran, results = threading.Event(), []

    def task(_, job):
        assert second_ran.wait(60) if job == 0 else not second_ran.set()
        return job

    Threads(2).run(task, None, iter(range(4)), results.append)
    assert results == [0, 1, 2, 3]


@pytest.mark.parametrize("failing", ["task", "jobs", "consume"])
def test_an_error_ends_an_endless_stream(failing):
    results = []

    def passed(place, job):
        if (place, job) == (failing, 20):
            raise ValueError(place)
        return job

    jobs = (passed("jobs", job) for job in itertools.count())
    with pytest.raises(ValueError, match=failing):
        Threads(2).run(passed, "task", jobs, lambda job: results.append(passed("consume", job)))
    assert 14 <= len(results) <= 20
    assert results == list(range(len(results)))


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="no CPU affinity here")
def test_only_allotted_cores_are_used():
    allotted = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(allotted)])
    try:
        assert usable_cores() == 1
    finally:
        os.sched_setaffinity(0, allotted)


@pytest.mark.parametrize("variable", ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN"])
def test_a_batch_job_uses_the_cores_that_it_asked_for(monkeypatch, variable):
    unlimited = usable_cores()
    for value, expected in (("1", 1), ("100000", unlimited), ("0", unlimited), ("2(x3)", unlimited)):
        monkeypatch.setenv(variable, value)
        assert usable_cores() == expected
