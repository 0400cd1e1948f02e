"""The `mcl` command: how it starts, and how errors and signals end it. `commands.py` lists its subcommands."""

import contextlib
import gc
import logging
import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

import mcl

from .commands import LazyGroup

_YOUNG_OBJECTS = 100_000  # between searches for cycles. Imports and graphs make millions, and hardly any are garbage.

# The list of commands is plain text: loading rich to draw boxes around it would take as long as all the rest.
app = typer.Typer(
    cls=LazyGroup, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"mcl {mcl.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Monte Carlo uncertainty for technology costs: probability bands, and a ranking of what drives them."""


class _Interrupted(BaseException):
    """Ctrl-C, SIGTERM or SIGHUP. Typer would swallow a KeyboardInterrupt."""


def _stop_signals() -> list[signal.Signals]:
    """SIGHUP is among them unless it is ignored, as under nohup, or unknown, as on Windows."""
    hang_up = getattr(signal, "SIGHUP", None)
    if hang_up is None or signal.getsignal(hang_up) == signal.SIG_IGN:
        return [signal.SIGINT, signal.SIGTERM]
    return [signal.SIGINT, signal.SIGTERM, hang_up]


def _interrupt(number: int, _: object) -> NoReturn:
    for each in _stop_signals():  # a second one ends the process at once, which is safe too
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
        for number in _stop_signals():
            signal.signal(number, _interrupt)
        app(prog_name="mcl")
    except mcl.MclError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except _Interrupted as interruption:
        with contextlib.suppress(OSError):  # after SIGHUP there may be no terminal
            print("Interrupted. The same command carries on from here.", file=sys.stderr, flush=True)
        os._exit(128 + interruption.args[0])  # without waiting for tasks whose results are not wanted
    finally:
        gc.freeze()  # or Python spends half a second on a last search of every library for cycles
