"""The `mcl` command: its subcommands, and how errors and signals end it."""

import contextlib
import gc
import logging
import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

from mcl._version import VERSION
from mcl.errors import MclError

from . import base_case, catalogue, exports, history, papers, reports, running, salib, studies

_YOUNG_OBJECTS = 100_000  # between searches for cycles. Imports and graphs make millions, and hardly any are garbage.

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command("run")(running.run)
app.command("eval")(base_case.evaluate)
app.command("tornado")(base_case.tornado)
app.command("check")(studies.check)
app.command("status")(running.status)
app.command("analyze")(salib.analyze)
app.command("convert")(salib.convert)
app.command("reproduce")(papers.reproduce)
app.command("list")(studies.list_bundled)
app.command("init")(studies.init)
app.command("schema")(studies.schema)
for module in (reports, exports, history, catalogue):
    app.add_typer(module.app)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"mcl {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Monte Carlo uncertainty for technology costs: probability bands, and a ranking of what drives them."""


class _Interrupted(BaseException):
    """Ctrl-C or SIGTERM. Typer would swallow a KeyboardInterrupt."""


def _interrupt(number: int, _: object) -> NoReturn:
    for each in (signal.SIGINT, signal.SIGTERM):  # a second one ends the process at once, which is safe too
        signal.signal(each, signal.SIG_DFL)
    raise _Interrupted(number)


class _Notices(logging.Handler):
    """Each warning once, to whatever standard error is at the time: the progress bar takes it over."""

    def __init__(self) -> None:
        super().__init__()
        self._seen: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._seen:
            with contextlib.suppress(OSError):  # a closed log must not end the night's run
                print(message, file=sys.stderr, flush=True)
        if record.levelno == logging.WARNING:
            self._seen.add(message)


def main() -> None:
    gc.set_threshold(_YOUNG_OBJECTS)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    log = logging.getLogger("mcl")
    log.addHandler(_Notices())
    log.setLevel(logging.INFO)
    log.propagate = False
    try:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, _interrupt)
        app(prog_name="mcl")
    except MclError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except _Interrupted as interruption:
        print("Interrupted. The same command carries on from here.", file=sys.stderr, flush=True)
        os._exit(128 + interruption.args[0])  # without waiting for tasks whose results are not wanted
    finally:
        gc.freeze()  # or Python spends half a second on a last search of every library for cycles
