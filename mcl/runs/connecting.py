"""Connecting to a dask cluster that is given in any of the usual ways."""

import asyncio
import contextlib
import json
import logging
import re
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import dask.config
import dask.utils
from distributed import Client, Security
from distributed.comm import connect

from mcl.engine.schedulers.cluster import Cluster
from mcl.engine.schedulers.queues.session import start_jobs
from mcl.errors import MclError

_NOISY = ("distributed", "distributed.client", "tornado.application")


def _patience() -> float:
    """Seconds to wait for a scheduler. Dask's default of 30 is long for a typo, but a user's own value is kept."""
    configured = dask.config.get("distributed.comm.timeouts.connect")
    return 10 if configured == "30s" else float(dask.utils.parse_timedelta(configured))


def _address_in(path: Path) -> str:
    """A job script starts the scheduler just before the run, so its file may take a moment to appear."""
    end = time.monotonic() + _patience()
    while True:
        try:
            return str(json.loads(path.read_bytes())["address"])
        except (OSError, ValueError, KeyError, TypeError) as error:
            if time.monotonic() > end:
                fault = error.strerror if isinstance(error, OSError) else "This is not a scheduler's file"
                raise MclError(f"{path}: {fault}. Start `dask scheduler --scheduler-file FILE` first.") from None
        time.sleep(0.1)


async def _shake_hands(address: str) -> None:
    """A Client would wait for ever at a port that accepts the connection and then says nothing."""
    arguments = Security().get_connection_args("client")
    try:
        comm = await asyncio.wait_for(connect(address, _patience(), **arguments), _patience())
    except TimeoutError:
        raise OSError(f"nothing came in {_patience():g} s") from None
    await comm.close()


def _connect(scheduler: Any) -> Any:
    address = getattr(scheduler, "scheduler_address", scheduler)
    remedy = "Start one with `dask scheduler`, and give the address that it prints, such as tcp://127.0.0.1:8786."
    if not isinstance(address, str) or not re.fullmatch(r"inproc://.+|\S+:[0-9]{1,5}/?", address):
        raise MclError(f"scheduler: {scheduler!r} is not the HOST:PORT of a dask scheduler. {remedy}")
    try:
        if isinstance(scheduler, str) and not address.startswith("inproc:"):
            thread = ThreadPoolExecutor(1)  # this one may have an event loop already, as in a notebook
            thread.submit(asyncio.run, _shake_hands(address)).result()
            thread.shutdown()
        return Client(scheduler, set_as_default=False, timeout=_patience())
    except Exception as error:  # whatever else listens on that port can make dask raise anything
        raise MclError(f"{address}: no dask scheduler answers there ({error}). {remedy}") from None


@contextlib.contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Dask logs a traceback for each lost connection. What matters is raised, with its remedy."""
    loggers = [logging.getLogger(name) for name in _NOISY]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


@contextlib.contextmanager
def open_cluster(scheduler: Any, scheduler_file: Path | None, queue: Path | None, deadline: float) -> Iterator[Cluster]:
    check_queue = None
    with contextlib.ExitStack() as stack:
        if not isinstance(scheduler, Client):
            stack.enter_context(_without_dask_logs())
            if queue:
                session = stack.enter_context(start_jobs(queue))
                scheduler, check_queue = session.cluster, session.check
            scheduler = stack.enter_context(_connect(_address_in(scheduler_file) if scheduler_file else scheduler))
        elif scheduler.asynchronous or scheduler.status != "running":
            raise MclError("scheduler: this Client is closed or asynchronous. Give an open, ordinary one.")
        yield Cluster(scheduler, deadline, check_queue)
