"""How much disk a run or a batch needs, and what to advise when it has too little."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from mcl.engine import mixing, plan, series
from mcl.engine.options import Options
from mcl.errors import MclError
from mcl.kernels.instructions import BINS, SCRAMBLES, SEGMENTS
from mcl.model.model import Model
from mcl.results.folder import Folder
from mcl.results.stored import gigabytes

_CHECKPOINTS = 3  # the current one, the one before and the one being written
_SUBTREES = 12  # of sums in a checkpoint, in a long run
_BYTES_PER_FIGURE = 250  # in the tables and the file together, for a row of indices
_SMALL_FILES = 10**6


class Need(NamedTuple):
    """The bytes that one run has yet to write."""

    rows: int
    other: int


def other_bytes(model: Model, options: Options) -> int:
    """An upper estimate of the disk needed beside the stored rows: the checkpoints, and the statistics."""
    rows = options.design_rows(len(model.factors))
    quantities = len(series.quantities(model))
    every = quantities * model.steps
    histograms = len(model.series) * -(-len(options.levels) // SEGMENTS)
    factors = mixing.factor_masks(model)
    changing = sum(factors[node].bit_count() for node in set(series.nodes(model))) if rows.factors else 0
    pairs = quantities * len(options.ranked_steps) * (rows.pair_count + rows.mirrored)
    slots = 3 * every + changing + pairs + 2 * len(model.reached)
    checkpoint = 4 * BINS * histograms + 8 * 3 * SCRAMBLES * _SUBTREES * slots
    figures = every * (3 + rows.factors) + pairs
    attached = sum(map(len, model.source.files.values()))
    return _CHECKPOINTS * checkpoint + _BYTES_PER_FIGURE * figures + attached + _SMALL_FILES


def row_bytes(model: Model, options: Options) -> int:
    """The most that the stored rows take. With a precision, that is only until it is first tested."""
    each = sum(plan.sample_bytes(plan.stored_groups(model, options)).values())
    return min(options.store, each * options.first_goal())


def _nearest_folder(path: Path) -> Path:
    """A run's folder may not exist yet."""
    return next(folder for folder in (path, *path.absolute().parents) if folder.exists())


def _store_that_fits(needs: Sequence[Need], free: int) -> str | None:
    """A budget for each run that leaves a tenth of the room spare."""
    spare = free - sum(need.other for need in needs)
    if spare < 0:
        return None
    megabytes = int(0.9 * spare / len(needs) / 1e6)
    return f"{megabytes}MB" if megabytes else "0"


def check_room(folder: Path, needs: Sequence[Need]) -> None:
    """Refuse runs that the disk of this folder cannot hold together."""
    needed = sum(need.rows + need.other for need in needs)
    free = shutil.disk_usage(_nearest_folder(folder)).free
    if needed <= free:
        return
    subject = "this run needs" if len(needs) == 1 else f"these {len(needs):,} runs need"
    remedy = "Free some space, or use --out on another disk."
    if store := _store_that_fits(needs, free):
        remedy = f"Free some space, use --out on another disk, or store less with --set run.store={store}."
    raise MclError(f"{folder}: {subject} {gigabytes(needed)} of disk, and {gigabytes(free)} is free. {remedy}")


def _already_taken(folder: Folder) -> int:
    """The room that an earlier attempt has taken. A sparse draft counts only for what has been written."""
    files = [path.stat() for path in (folder.results, *folder.work.glob("*")) if path.is_file()]
    return sum(min(file.st_size, 512 * getattr(file, "st_blocks", file.st_size)) for file in files)


def check_batch(runs: Sequence[tuple[Model, Options, Path]]) -> None:
    """Refuse a batch at its start if its last runs would find the disk full. Each run also checks for itself."""
    if len(runs) < 2:
        return
    needs = []
    for model, options, path in runs:
        taken = _already_taken(Folder(path))
        rows = max(0, row_bytes(model, options) - taken)
        needs.append(Need(rows, 0 if taken else other_bytes(model, options)))
    check_room(Path(os.path.commonpath([path.absolute() for _, _, path in runs])), needs)
