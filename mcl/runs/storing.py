"""Keeping the stored rows complete: making room for them, and computing again any that are missing or spoilt."""

import logging

from mcl.engine import blocks
from mcl.engine.row_file import Layout
from mcl.errors import MclError
from mcl.results.status import Stage

from . import disk
from .context import Run

_log = logging.getLogger("mcl")
_REPAIRS = 3


def arrange(run: Run, layout: Layout) -> None:
    """Put the rows into this layout, if the disk can hold it."""
    beside = disk.other_bytes(run.model, run.options)
    disk.check_room(run.folder.path, [disk.Need(run.rows.bytes_needed(layout), beside)])
    if layout != run.rows.layout:
        run.rows.move(layout)
    run.save()
    run.rows.tidy()


def store_missing(run: Run) -> None:
    """Evaluate blocks again for their stored rows alone."""
    missing = run.rows.missing(run.done)
    if not missing:
        return
    size = min(run.plan.block, run.done)
    stored = 0

    def absorb(evaluated: blocks.Evaluated) -> int:
        nonlocal stored
        run.rows.record(evaluated.rows)
        stored += size
        return stored

    file = run.rows.for_writing()
    spans = (blocks.Span(first, size, file) for first in missing)
    run.stage(Stage.STORING, blocks.evaluate, run.plan, spans, absorb, 0, size * len(missing))


def repair(run: Run, suspected: bool = False) -> None:
    """Store again whatever was spoilt since it was written, until every block is sound.

    A bad read that is not seen again (`suspected`) counts against the disk too, so no run goes round for ever.
    """
    while (damaged := run.verify_rows(skip_recent=not suspected)) or suspected:
        if run.repairs == _REPAIRS:
            raise MclError(f"{run.folder.path}: data keeps changing after it is written. Use --out on another disk.")
        _log.warning("%d stored blocks are damaged, and will be computed again.", max(1, damaged))
        run.repairs += 1
        suspected = False
        store_missing(run)
