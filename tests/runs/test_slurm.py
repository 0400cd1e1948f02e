"""`--queue` on a real SLURM."""

import os
import re
import signal
import sys
from pathlib import Path

import psutil
import pytest
from distributed import Client

import mcl
from mcl.engine.schedulers.queues.session import start_jobs
from tests.commands import table_bytes
from tests.runs import slurm as one_node
from tests.runs.forks import command, start, until

pytestmark = pytest.mark.timeout(240)

LOCAL = "system: slurm\ncores: 1\nmemory: 2 GB\nhost: 127.0.0.1\n"
HELD = LOCAL + "job_extra_directives: [--hold]\n"


@pytest.fixture(scope="module")
def daemons():
    if reason := one_node.why_unavailable():
        (pytest.fail if os.environ.get("MCL_REQUIRE_SLURM") else pytest.skip)(reason)
    with one_node.running() as running:
        yield running


@pytest.fixture
def slurm(daemons, monkeypatch):
    for name, value in daemons.environment.items():
        monkeypatch.setenv(name, value)
    yield daemons
    daemons.clear()


def test_a_job_with_every_key_gives_local_results_over_tls_and_is_replaced(slurm, write):
    odd = Path("my $files").absolute()
    odd.mkdir()
    (odd / "python").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    (odd / "python").chmod(0o755)
    keys = f"""
        tls: true
        job_cpu: 3
        job_mem: 3 GB
        walltime: 01:00:00
        queue: compute
        account: energy
        job_name: costs
        death_timeout: 100
        shebang: "#!/bin/sh"
        job_script_prologue: [echo prologue ran]
        job_directives_skip: [-n 1]
        worker_extra_args: [--no-nanny]
        python: {odd}/python
        log_directory: {odd}
        local_directory: {odd}
    """
    with start_jobs(Path(write(LOCAL + keys.replace("\n        ", "\n")))) as session:
        with Client(session.cluster, set_as_default=False) as client:
            mcl.run("ishigami", samples=1024, scheduler=client, out="queued", report=False).close()
        (job,) = slurm.jobs()
        assert slurm.call("squeue", "--noheader", "--format=%C %m %j %a %l") == "3 3G costs energy 1:00:00\n"
        assert one_node.listening_addresses([psutil.Process(), *slurm.processes_of(job)]) == {"127.0.0.1"}
        assert session.cluster.scheduler_address.startswith("tls://")
        assert (odd / f"costs-{job}.out").read_text() == "prologue ran\n"
        assert (odd / "dask-scratch-space").is_dir()
        (keys,) = Path().glob(".mcl-keys-*")
        assert not any(path.stat().st_mode & 0o077 for path in [keys, *keys.iterdir()])

        (odd / "python").write_text("#!/bin/sh\nsleep 100\n")  # the replacement need not spend time on starting
        slurm.call("scancel", job)
        until(lambda: slurm.jobs() not in ([], [job]))
    assert slurm.jobs() == []
    assert not keys.exists()
    mcl.run("ishigami", samples=1024, out="local", report=False).close()
    assert table_bytes("queued") == table_bytes("local")


@pytest.mark.parametrize(
    ("signals", "codes"),
    [
        ([signal.SIGINT], {130}),
        ([signal.SIGHUP], {129}),
        ([signal.SIGTERM] * 200, {143, -signal.SIGTERM}),
        ([signal.SIGKILL], {-signal.SIGKILL}),
    ],
    ids=["Ctrl-C", "SIGHUP", "SIGTERM again and again", "SIGKILL"],
)
def test_jobs_are_cancelled_however_the_run_ends(signals, codes, slurm, write):
    with start("run", "ishigami", "--queue", write(HELD + "jobs: 2")) as run:
        assert run.until(lambda: re.search(r"Jobs \d+, \d+ are PENDING \(JobHeldUser\)", run.stderr)), run.stderr
        for number in signals:
            if run.code is None:
                os.kill(run.pid, number)
        assert run.wait() in codes
    assert run.code < 0 or "Interrupted" in run.stderr
    until(lambda: not slurm.jobs())


def test_jobs_that_die_at_once_are_shown_with_their_log_and_given_up(slurm, write):
    queue = write(LOCAL + "job_script_prologue: [echo no such module >&2, exit 3]\nlog_directory: logs")
    with pytest.raises(mcl.MclError, match="3 jobs in a row gave no worker") as raised:
        mcl.run("ishigami", queue=queue, report=False)
    assert re.search(r"Job (\d+) is FAILED \(NonZeroExitCode\).*-\1\.err, ends:\s+no such module", str(raised.value))
    assert len(list(Path("logs").glob("*.err"))) == 3


def test_jobs_that_can_never_start_are_given_up(slurm, write):
    reason = "Partition(TimeLimit|Config)"  # SLURM gives either
    with pytest.raises(mcl.MclError, match=rf"Job \d+ is PENDING \({reason}\), and can never start"):
        mcl.run("ishigami", queue=write(LOCAL + "walltime: 13:00:00"), report=False)
    assert slurm.jobs() == []


def test_a_job_cancelled_while_pending_is_replaced(slurm, write, caplog):
    with start_jobs(Path(write(HELD))):
        (job,) = slurm.jobs()
        slurm.call("scancel", job)
        until(lambda: slurm.jobs() not in ([], [job]))
    assert f"Job {job} is CANCELLED" in caplog.text


def test_a_refusal_is_an_error_with_the_reason(slurm, write):
    assert "invalid partition" in command("run", "ishigami", "--queue", write(LOCAL + "queue: x"), expect=2).stderr
