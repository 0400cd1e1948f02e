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
_SWITCH_SECONDS = 2e-4  # that a worker waits between two kernels, while another thread runs Python
_SIGNS_OF_NO_MEMORY = (
    *("cannot allocate memory", "memory allocation failed", "bad_alloc", "paging file is too small"),
    *("failed to map segment", "cannot map zero-fill", "can't start new thread"),
)
_NO_MEMORY = (
    "mcl ran out of memory. A run needs about 500 MB, and about 2 GB of address space (ulimit -v); a large study "
    "needs more for each worker. Allow it more, or use fewer --workers. The same command then carries on."
)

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


def _is_lack_of_memory(error: BaseException | None) -> bool:
    """While libraries load or threads start, it comes as many kinds of error."""
    while error:
        if isinstance(error, MemoryError) or any(sign in str(error).lower() for sign in _SIGNS_OF_NO_MEMORY):
            return True
        error = error.__cause__ or error.__context__
    return False


def _tune_process() -> None:
    """Settings for the whole process, which only a command may choose."""
    gc.set_threshold(_YOUNG_OBJECTS)
    sys.setswitchinterval(_SWITCH_SECONDS)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads would spin and take memory, for no work


def main() -> None:
    _tune_process()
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
    except Exception as error:
        if not _is_lack_of_memory(error):
            raise
        print(_NO_MEMORY, file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # or Python spends half a second on a last search of every library for cycles
