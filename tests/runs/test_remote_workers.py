"""Workers on other machines send their rows back, and the results are the same."""

from dataclasses import replace
from pathlib import Path

import pytest

from mcl.engine.row_file import RowFile
from mcl.engine.tasks import Task
from mcl.model.build import build
from mcl.runs import driver
from mcl.runs.progress import Progress
from mcl.study.source import Source
from tests.runs.studies import PLAIN, chosen, differing, files, fresh


class Elsewhere:
    """One worker, which runs each job as if the file were on another machine."""

    workers, shortest_task = 1, 0

    def __init__(self, sees_the_folder):
        self.sees_the_folder = sees_the_folder
        self.rows_sent = self.chunks_ranked = 0

    def _moved(self, job):
        if isinstance(job, Task):
            return Task(self._moved(job.span), [self._moved(chunk) for chunk in job.chunks])
        path = job.file.path if self.sees_the_folder else "nowhere"
        return replace(job, file=RowFile(path, job.file.layout, ("another-node", 0, 0)))

    def run(self, task, shared, jobs, consume):
        for job in jobs:
            result = task(shared, self._moved(job))
            if isinstance(job, Task):
                self.rows_sent += sum(rows.block.count for rows in result.evaluated.rows if rows.unwritten)
            self.chunks_ranked += sum(map(bool, result.ranked if isinstance(job, Task) else [result]))
            consume(result)


@pytest.mark.parametrize("sees_the_folder", [True, False])
def test_the_files_are_those_of_a_local_run(sees_the_folder):
    model, worker = build(Source("study.yaml", PLAIN)), Elsewhere(sees_the_folder)
    driver.run(model, chosen(model, 2**17), Path("out"), worker, Progress())
    assert worker.rows_sent == 2 * 2**17
    assert worker.chunks_ranked == (4 if sees_the_folder else 0)
    assert not differing(files(), fresh(PLAIN, samples=2**17))
