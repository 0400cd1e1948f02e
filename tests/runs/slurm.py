"""A real SLURM with one node, in a temporary folder, that listens on loopback only."""

import contextlib
import getpass
import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psutil

from tests.runs.forks import PATIENCE, until

_PATH = os.pathsep.join([os.environ["PATH"], "/usr/sbin"])
_PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch")
_NODE = socket.gethostname().split(".")[0]


def why_unavailable():
    if missing := [name for name in _PROGRAMS if not shutil.which(name, path=_PATH)]:
        return f"SLURM is not installed: there is no {missing[0]}"
    with contextlib.suppress(OSError):
        if socket.gethostbyname(socket.gethostname()).startswith("127."):
            return None
    return "SLURM listens on the address of the machine's name, which is not loopback here"


def listening_addresses(processes):
    addresses = set()
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            addresses |= {x.laddr.ip for x in process.net_connections() if x.status == psutil.CONN_LISTEN}
    return addresses


def _configuration(folder):
    address = socket.gethostbyname(socket.gethostname())
    with socket.create_server((address, 0)) as first, socket.create_server((address, 0)) as second:
        ports = first.getsockname()[1], second.getsockname()[1]
    settings = {
        "ClusterName": "mcl",
        "SlurmctldHost": f"{_NODE}({address})",
        "SlurmctldPort": ports[0],
        "SlurmdPort": ports[1],
        "CommunicationParameters": "NoCtldInAddrAny,NoInAddrAny",
        "SlurmUser": getpass.getuser(),
        "SlurmdUser": getpass.getuser(),
        "AuthInfo": f"socket={folder}/munge.socket",
        "StateSaveLocation": folder,
        "SlurmdSpoolDir": folder,
        "SlurmctldPidFile": folder / "slurmctld.pid",
        "SlurmdPidFile": folder / "slurmd.pid",
        "ProctrackType": "proctrack/linuxproc",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU",
        "SchedulerParameters": "batch_sched_delay=0,sched_min_interval=0,sched_interval=1",
        "SlurmdParameters": "config_overrides",
        "KillWait": 1,
        "NodeName": f"{_NODE} NodeAddr={address} CPUs=8 RealMemory=64000",
        "PartitionName": "compute Nodes=ALL Default=YES MaxTime=12:00:00",
    }
    return "".join(f"{key}={value}\n" for key, value in settings.items())


class Slurm:
    def __init__(self, folder):
        self.folder = folder
        self.environment = {"SLURM_CONF": str(folder / "slurm.conf")}
        self.daemons = []

    def call(self, *command):
        environment = os.environ | self.environment
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=PATIENCE).stdout

    def jobs(self):
        """The ids of those that are waiting or running."""
        return self.call("squeue", "--noheader", "--states=PENDING,RUNNING", "--format=%i").split()

    def processes_of(self, job):
        rows = self.call("scontrol", "listpids", job).splitlines()[1:]
        return [psutil.Process(int(row.split()[0])) for row in rows]

    def clear(self):
        self.call("scancel", f"--user={getpass.getuser()}")
        until(lambda: not self.call("squeue", "--noheader"))

    def start_daemon(self, name, *arguments):
        command = [shutil.which(name, path=_PATH), *arguments]
        with (self.folder / f"{name}.log").open("w") as log:
            self.daemons.append(psutil.Popen(command, env=os.environ | self.environment, stdout=log, stderr=log))

    def wait_until(self, ready):
        until(lambda: ready() or any(daemon.poll() is not None for daemon in self.daemons))
        assert ready(), [log.read_text() for log in self.folder.glob("*.log")]


@contextlib.contextmanager
def running():
    with tempfile.TemporaryDirectory() as name:  # a short path, as a socket needs
        folder = Path(name)
        (folder / "slurm.conf").write_text(_configuration(folder))
        (folder / "munge.key").touch(mode=0o600)
        (folder / "munge.key").write_bytes(secrets.token_bytes(128))
        files = {"key-file": "key", "socket": "socket", "pid-file": "pid", "seed-file": "seed"}
        slurm = Slurm(folder)
        try:
            slurm.start_daemon("munged", "-F", "--force", *(f"--{x}={folder}/munge.{end}" for x, end in files.items()))
            slurm.wait_until((folder / "munge.socket").exists)
            slurm.start_daemon("slurmctld", "-D")
            slurm.start_daemon("slurmd", "-D")
            slurm.wait_until(lambda: slurm.call("sinfo", "--noheader", "--format=%T").strip() == "idle")
            assert all(address.startswith("127.") for address in listening_addresses(slurm.daemons))
            yield slurm
        finally:
            for daemon in reversed(slurm.daemons):
                with contextlib.suppress(psutil.NoSuchProcess):
                    for process in [daemon, *daemon.children(recursive=True)]:
                        process.kill()
                daemon.wait(PATIENCE)
