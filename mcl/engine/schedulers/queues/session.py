"""A run's use of a queue: a scheduler in this process, and jobs whose workers connect to it."""

import contextlib
import ipaddress
import logging
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from distributed import LocalCluster, Security
from distributed.comm import get_address_host
from distributed.utils import get_ip

from mcl.errors import MclError

from . import queue_file, script
from .cleanup import Cleanup
from .queue_file import QueueFile
from .supervisor import Attendance, Supervisor
from .systems import SYSTEMS

_log = logging.getLogger("mcl")


@dataclass(frozen=True)
class Session:
    cluster: LocalCluster
    check: Callable[[], None]  # raises once no worker will ever come


def _new_keys() -> Security:
    try:
        return Security.temporary()
    except ImportError:
        raise MclError(f"tls: making keys needs the package cryptography. {script.INSTALL}") from None


def _share_keys(security: Security, folder: Path) -> list[str]:
    """Write the workers' keys, and return the arguments that name them."""
    contents = security.get_tls_config_for_role("worker")
    arguments = ["--protocol", "tls"]
    for part in ("ca_file", "cert", "key"):
        path = folder / f"{part}.pem"
        path.touch(mode=0o600)
        path.write_text(contents[part], encoding="ascii")
        arguments += [f"--tls-{part.replace('_', '-')}", str(path)]
    return arguments


def _start_scheduler(queue: QueueFile, security: Security | None, workers: Attendance) -> LocalCluster:
    """It listens on one address only: the one that the workers are told."""
    interface = None if queue.host else script.setting(queue, "interface")
    return LocalCluster(
        n_workers=0,
        host=None if interface else queue.host or get_ip(),
        interface=interface,
        protocol="tls" if security else "tcp",
        security=security,
        silence_logs=logging.CRITICAL,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False, "plugins": [workers], "port": _port_unless_in(queue.host)},
    )


def _port_unless_in(host: str | None) -> int | None:
    """Ask for any free port, unless the host names one."""
    return None if host and host.rpartition("]")[-1].count(":") == 1 else 0


def warn_if_exposed(queue: QueueFile, address: str) -> None:
    host = get_address_host(address)
    with contextlib.suppress(ValueError):  # a name, and not a number
        if ipaddress.ip_address(host).is_loopback:
            return
    if queue.tls is None:
        _log.warning(
            "Whoever can reach %s or the workers can run code as you. Add `tls: true` to %s to prevent that, "
            "or `tls: false` if you trust the network.",
            host,
            queue.path,
        )


@contextlib.contextmanager
def start_jobs(path: Path) -> Iterator[Session]:
    """Keep the file's jobs in the queue, and cancel them on leaving."""
    queue = queue_file.read(path)
    system = SYSTEMS[queue.system]()
    if not shutil.which(system.submit_command):
        remedy = f"Run this where {queue.system} jobs can be submitted."
        raise MclError(f"{path}: `{system.submit_command}` is not on the PATH. {remedy}")
    script.job_type(queue.system)  # loads dask-jobqueue's defaults, which only the main thread can do
    security = _new_keys() if queue.tls else None
    workers = Attendance()

    with contextlib.ExitStack() as stack:
        try:
            cluster = stack.enter_context(_start_scheduler(queue, security, workers))
        except (OSError, ValueError, RuntimeError) as error:
            cause = error.__cause__ or error
            raise MclError(f"{path}: the scheduler could not listen. Check `host` and `interface`.\n{cause}") from None
        warn_if_exposed(queue, cluster.scheduler_address)

        try:
            # The jobs start in the working folder, so it is the likeliest one to be shared with them.
            key_folder = Path(tempfile.mkdtemp(prefix=".mcl-keys-", dir=os.getcwd())) if security else None
            cleanup = stack.enter_context(contextlib.closing(Cleanup(system.cancel_command, key_folder)))
            tls_arguments = _share_keys(security, key_folder) if security and key_folder else []
        except OSError as error:
            raise MclError(f"{error.filename}: {error.strerror}. Run this in a folder that you can write to.") from None

        def script_for(name: str) -> str:
            return script.job_script(queue, cluster.scheduler_address, name, tls_arguments)

        supervisor = Supervisor(queue, system, script_for, workers, cleanup)
        stack.callback(supervisor.stop)
        supervisor.start()
        yield Session(cluster, supervisor.check)
