"""No real queue is used: stand-ins for its commands record each job script, or run it here on loopback."""

import os
import signal
from pathlib import Path

import dask
import psutil
import pytest

import mcl
from mcl.engine.schedulers import queues
from tests.commands import table_bytes
from tests.examples import examples
from tests.runs.forks import command, until

pytestmark = pytest.mark.timeout(240)

LOCAL = "system: slurm\ncores: 1\nmemory: 2 GB\nhost: 127.0.0.1\nworker_extra_args: [--host, 127.0.0.1]\n"
RECORD = 'cp "$1" job.sh; echo $$ | tee -a submitted'
EXECUTE = 'cp "$1" job$$.sh; setsid bash job$$.sh >job$$.log 2>&1 & echo $! | tee -a submitted'


def lines(name):
    return Path(name).read_text().split() if Path(name).exists() else []


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    (folder := tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")

    def install(submit, cancel=""):
        cancel = f'echo "$1" >> cancelled; {cancel}'
        for name, body in {"sbatch": submit, "qsub": submit, "scancel": cancel, "qdel": cancel}.items():
            (folder / name).write_text(f"#!/bin/bash\n{body}\n")
            (folder / name).chmod(0o755)

    return install


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        ("slurm", ["#SBATCH -p compute", "#SBATCH -A energy", "--cpus-per-task=16", "--mem=15G", "-t 08:00:00"]),
        ("pbs", ["#PBS -q compute", "#PBS -A energy", "select=1:ncpus=16:mem=15", "#PBS -l walltime=08:00:00"]),
    ],
)
def test_the_job_script_from_the_manual(system, expected, stand_in, write):
    stand_in(RECORD)
    (text,) = [x.text for x in examples("docs/clusters.md") if x.language == "yaml"]
    with queues.start_jobs(
        Path(write(text.replace("system: slurm", f"system: {system}") + "host: 127.0.0.1"))
    ) as cluster:
        address = cluster.scheduler_address
    script = Path("job.sh").read_text()
    for part in [*expected, "\nmodule load python\n", f"dask_worker {address} ", "--nthreads 16", "--no-dashboard"]:
        assert part in script
    assert len(lines("submitted")) == 4
    assert sorted(lines("cancelled")) == sorted(lines("submitted"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "q.yaml:1: `system` is missing"),
        ("- slurm", "q.yaml:1: expected `name: value`"),
        (LOCAL.replace("slurm", "lsf"), "q.yaml:1: system: unknown system"),
        (LOCAL.replace("2 GB", "16"), "q.yaml:3: memory: this is too little"),
        (LOCAL + "jobs: 0", "q.yaml:6: jobs: give a whole number"),
        (LOCAL + "walltime: 8h", "q.yaml:6: walltime: write hours"),
        (LOCAL + "acount: x", "q.yaml:6: acount: unknown key `acount`. Did you mean `account`"),
        (LOCAL + "resource_spec: x", "q.yaml:6: resource_spec: unknown key"),
    ],
)
def test_bad_queue_files(text, message, write):
    with pytest.raises(mcl.MclError, match=message):
        queues.read(Path(write(text, "q.yaml")))


def test_no_file_and_no_queue(write, monkeypatch, tmp_path):
    with pytest.raises(mcl.MclError, match="no such file"):
        queues.read(Path("q.yaml"))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(mcl.MclError, match="`sbatch` is not on the PATH"), queues.start_jobs(Path(write(LOCAL))):
        pass


def test_a_refused_job_is_an_error_with_the_reason(stand_in, write):
    stand_in("echo invalid partition >&2; exit 1")
    message = "(?s)study.yaml: the jobs could not be started.*invalid partition"
    with pytest.raises(mcl.MclError, match=message), queues.start_jobs(Path(write(LOCAL + "jobs: 2"))):
        pass


def test_a_whole_run(stand_in, write):
    """With the command in docs/clusters.md."""
    stand_in(EXECUTE, 'kill -KILL -- -"$1"')
    write(LOCAL, "queue.yaml")
    (line,) = [x.text for x in examples("docs/clusters.md") if x.language == "sh" and "--queue" in x.text]
    said = command(*line.split()[1:]).stderr
    mcl.run("battery", out="threads", report=False).close()
    assert table_bytes("results/battery") == table_bytes("threads")
    assert "distributed" not in said and "Warning" not in said
    assert lines("cancelled") == lines("submitted") != []


def test_a_job_that_ends_is_replaced_and_all_listen_where_told(stand_in, write, monkeypatch):
    monkeypatch.setattr(queues, "_RETRY_SECONDS", 0)
    stand_in(EXECUTE, 'kill -KILL -- -"$1"')
    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "0.1s"}),
        queues.start_jobs(Path(write(LOCAL))) as cluster,
    ):
        until(lambda: cluster.scheduler_info["workers"])
        job = psutil.Process(int(lines("submitted")[0]))
        sockets = [x for process in (psutil.Process(), job, *job.children(True)) for x in process.net_connections()]
        assert {x.laddr.ip for x in sockets if x.status == "LISTEN"} == {"127.0.0.1"}
        stand_in(f"if [ -e refused ]; then {RECORD}; else touch refused; exit 1; fi")
        os.killpg(job.pid, signal.SIGKILL)
        until(lambda: len(lines("submitted")) == 2)
    assert lines("cancelled") == lines("submitted")
