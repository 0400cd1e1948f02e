"""Queue files and job scripts. Stand-ins for the commands record each script, or run it here on loopback.

test_slurm.py uses a real queue.
"""

import os
import signal
from pathlib import Path

import dask
import psutil
import pytest

import mcl
from mcl.engine.schedulers.queues import queue_file, session, supervisor
from tests.commands import table_bytes
from tests.examples import examples
from tests.runs.forks import command, until
from tests.runs.slurm import listening_addresses

pytestmark = pytest.mark.timeout(240)

LOCAL = "system: slurm\ncores: 1\nmemory: 2 GB\nhost: 127.0.0.1\n"
RECORD = 'cp "$1" job.sh; echo $$ | tee -a submitted'
EXECUTE = 'cp "$1" job$$.sh; setsid bash job$$.sh >job$$.log 2>&1 & echo $! | tee -a submitted'


def lines(name):
    return Path(name).read_text().split() if Path(name).exists() else []


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    (folder := tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")

    def install(submit, cancel="", status="exit 1"):
        cancel = f'echo "$1" >> cancelled; {cancel}'
        slurm = {"sbatch": submit, "scancel": cancel, "squeue": status, "scontrol": status}
        for name, body in (slurm | {"qsub": submit, "qdel": cancel, "qstat": status}).items():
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
    (text,) = [x.text for x in examples("docs/recipes/overnight.md") if x.language == "yaml" and x.run_by]
    with session.start_jobs(
        Path(write(text.replace("system: slurm", f"system: {system}") + "host: 127.0.0.1"))
    ) as started:
        address = started.cluster.scheduler_address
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
        (LOCAL + "jobs: 0", "q.yaml:5: jobs: give a whole number"),
        (LOCAL + "walltime: 8h", "q.yaml:5: walltime: write hours"),
        (LOCAL + "acount: x", "q.yaml:5: acount: unknown key `acount`. Did you mean `account`"),
        (LOCAL + "resource_spec: x", "q.yaml:5: resource_spec: unknown key"),
        (LOCAL + "job_cpu: many", "q.yaml:5: job_cpu: expected a whole number"),
        (LOCAL + "job_mem: lots", "q.yaml:5: job_mem: write a whole number with K"),
        (LOCAL + "job_name: my run", "q.yaml:5: job_name: a space would split"),
        (LOCAL + "account: $USER", r"q.yaml:5: account: `\$` would split"),
        (LOCAL + "python: $HOME/bin/python", "q.yaml:5: python: .* variables are not expanded"),
        (LOCAL + "local_directory: $TMPDIR", r"worker_extra_args: \[--local-directory, \$TMPDIR\]"),
        (LOCAL + "log_directory: 100%", "q.yaml:5: log_directory: slurm cannot take '%'"),
        (LOCAL.replace("slurm", "pbs") + "log_directory: my logs", "log_directory: pbs cannot take ' '"),
        (LOCAL + "shebang: #!/bin/bash", "q.yaml:5: shebang: write the whole line in quotes"),
    ],
)
def test_bad_queue_files(text, message, write):
    with pytest.raises(mcl.MclError, match=message):
        queue_file.read(Path(write(text, "q.yaml")))


def test_no_file_and_no_queue(write, monkeypatch, tmp_path):
    with pytest.raises(mcl.MclError, match="no such file"):
        queue_file.read(Path("q.yaml"))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(mcl.MclError, match="`sbatch` is not on the PATH"), session.start_jobs(Path(write(LOCAL))):
        pass


def test_a_refused_job_is_an_error_with_the_reason(stand_in, write):
    stand_in("echo invalid partition >&2; exit 1")
    message = "(?s)study.yaml: the jobs could not be started.*invalid partition"
    with pytest.raises(mcl.MclError, match=message), session.start_jobs(Path(write(LOCAL + "jobs: 2"))):
        pass


def test_with_no_host_the_scheduler_listens_only_on_the_default_route(stand_in, write, monkeypatch):
    stand_in(RECORD)
    monkeypatch.setattr(session, "get_ip", lambda: "127.0.0.1")
    with session.start_jobs(Path(write(LOCAL.replace("host: 127.0.0.1", "")))):
        assert listening_addresses([psutil.Process()]) == {"127.0.0.1"}


def test_the_scheduler_takes_an_interface_or_a_port(stand_in, write):
    stand_in(RECORD)
    loopback = next(name for name, found in psutil.net_if_addrs().items() if "127.0.0.1" in [x.address for x in found])
    with session.start_jobs(Path(write(LOCAL.replace("host: 127.0.0.1", f"interface: {loopback}")))) as started:
        address = started.cluster.scheduler_address.removeprefix("tcp://")
    assert address.startswith("127.0.0.1:")
    assert f"--interface {loopback}" in Path("job.sh").read_text()
    with session.start_jobs(Path(write(LOCAL.replace("127.0.0.1", address)))) as started:
        assert started.cluster.scheduler_address == f"tcp://{address}"
    unknown = write(LOCAL.replace("host: 127.0.0.1", "interface: nonesuch"))
    with pytest.raises(mcl.MclError, match=r"(?s)could not listen.*nonesuch"), session.start_jobs(Path(unknown)):
        pass


@pytest.mark.parametrize(
    ("address", "key", "warns"),
    [("192.0.2.1", "", True), ("192.0.2.1", "tls: false", False), ("127.0.0.1", "", False)],
)
def test_tls_is_offered_off_loopback(address, key, warns, write, caplog):
    """Only the address's text is looked at: nothing listens or connects."""
    session.warn_if_exposed(queue_file.read(Path(write(LOCAL + key))), f"tcp://{address}:8786")
    assert ("Add `tls: true`" in caplog.text) == warns


@pytest.mark.parametrize(
    ("qstat", "message"),
    [
        (
            r'printf "Job Id: $2.head\n    job_state = Q\n    comment = Can Never Run: too few\n\t cores\n"',
            r"is queued \(Can Never Run: too few cores\), and can never start",
        ),
        ('echo "qstat: $2.head Job has finished" >&2; exit 35', "is no longer in the queue"),
        (
            r'echo oh >$2.head.ER; printf "Job Id: $2.head\n    job_state = C\n    Error_Path = head:$PWD/\n"',
            r"is finished, and its worker never connected. Its log, .*head.ER, ends:\s+oh",
        ),
    ],
)
def test_hopeless_pbs_jobs_are_given_up(qstat, message, stand_in, write, monkeypatch):
    monkeypatch.setattr(supervisor, "_QUICKEST_POLL", 0.01)
    stand_in('echo "Welcome to cluster 7"; echo $$ >> submitted; echo $$.head', status=qstat)
    with pytest.raises(mcl.MclError, match=message):
        mcl.run("ishigami", queue=write(LOCAL.replace("slurm", "pbs")), report=False)
    assert lines("cancelled") == lines("submitted")
    assert len(lines("submitted")) == 3


def test_a_whole_run(stand_in, write):
    """With the command in docs/recipes/overnight.md."""
    stand_in(EXECUTE, 'kill -KILL -- -"$1"')
    write(LOCAL, "queue.yaml")
    (line,) = [x.text for x in examples("docs/recipes/overnight.md") if x.language == "sh" and "--queue" in x.text]
    said = command(*line.split()[1:]).stderr
    mcl.run("battery", out="threads", report=False).close()
    assert table_bytes("results/battery") == table_bytes("threads")
    assert "distributed" not in said and "Warning" not in said
    assert lines("cancelled") == lines("submitted") != []


def test_a_job_that_ends_is_replaced_and_all_listen_where_told(stand_in, write, monkeypatch):
    monkeypatch.setattr(supervisor, "_RETRY_SECONDS", 0)
    stand_in(EXECUTE, 'kill -KILL -- -"$1"')
    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "0.1s"}),
        session.start_jobs(Path(write(LOCAL))) as started,
    ):
        until(lambda: started.cluster.scheduler_info["workers"])
        job = psutil.Process(int(lines("submitted")[0]))
        sockets = [x for process in (psutil.Process(), job, *job.children(True)) for x in process.net_connections()]
        assert {x.laddr.ip for x in sockets if x.status == "LISTEN"} == {"127.0.0.1"}
        stand_in(f"if [ -e refused ]; then {RECORD}; else touch refused; exit 1; fi")
        os.killpg(job.pid, signal.SIGKILL)
        until(lambda: len(lines("submitted")) == 2)
    assert lines("cancelled") == lines("submitted")
