"""The stored samples and design rows, which lie in the file that will become results.nc.

The checkpoint has the checksums of each block. Whatever a crash or a bad disk spoils is noticed and computed again.
"""

import math
import os
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import xxhash

from mcl.engine.blocks import BlockRows
from mcl.engine.row_file import Layout, RowFile, StoredBlock
from mcl.kernels.instructions import TILE

from . import durable
from .checkpoint import State, StoredBlocks
from .folder import Folder
from .netcdf import SparseFile

_FIRST_SAMPLES = 65536
_FLUSHED_BYTES = 2**26  # that are written before the disk is asked to take them
_RECENT = 60  # seconds, for which a block's check stands before it is published


def stored_counts(sample_bytes: dict[str, int], block: int, samples: int, budget: int) -> dict[str, int]:
    """Spend the budget on up to 65,536 `samples`, then on `design` in whole blocks, then on more `samples`."""

    def affordable(group: str, money: int, step: int) -> int:
        size = sample_bytes[group]
        return min(samples, money // size // step * step) if size else 0

    first = min(_FIRST_SAMPLES, affordable("samples", budget, TILE))
    design = affordable("design", budget - first * sample_bytes["samples"], min(block, samples))
    return {"samples": affordable("samples", budget - design * sample_bytes["design"], TILE), "design": design}


def gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{max(1, size / 1e6):,.0f} MB"


class StoredRows:
    """The rows lie in a draft, or in a finished results.nc, which is copied before anything is changed."""

    def __init__(self, folder: Folder, block: int, layout: Layout, state: State) -> None:
        self.folder, self.block, self.layout = folder, block, layout
        self.groups = state.stored
        self.sent_back = False  # whether some worker could not write its rows itself
        self._owner = state.identity.key + state.plan
        self._unflushed = 0  # bytes
        self._unchecked: list[StoredBlock] = []  # since they were written
        self._checked: dict[tuple[str, int], float] = {}  # when, by group and first sample
        self._background = durable.Background()  # so that little is left to do at the end
        is_published = not self._draft(layout).exists() and any(self._blocks())
        self.path = folder.results if is_published else self._draft(layout)

    def _draft(self, layout: Layout) -> Path:
        """Its name fixes its content, so a late write by a worker of an earlier attempt changes nothing."""
        return self.folder.work / f"rows-{xxhash.xxh3_64_hexdigest(f'{self._owner}{layout!r}'.encode())}"

    def _blocks(self) -> Iterator[StoredBlock]:
        for group in self.groups.values():
            yield from group.blocks.values()

    def _damaged(self, blocks: list[StoredBlock]) -> list[StoredBlock]:
        if not blocks or not self.path.exists():
            return blocks
        with self.path.open("rb") as file:
            return [block for block in blocks if self.layout.read_all(file, block) is None]

    def _flush_and_check(self, blocks: list[StoredBlock]) -> None:
        with self.path.open("r+b") as file:
            durable.sync(file)
            for block in blocks:
                if self.layout.read_all(file, block) is not None:
                    self._checked[block.group, block.first] = time.monotonic()
            for group, last in {block.group: block for block in blocks}.items():
                self.layout.uncache(file, group, last.first + last.count)

    def verify(self, threads: int, skip_recent: bool) -> int:
        """Check the blocks, forget those that are damaged, and say how many they were."""
        self._background.wait()
        since = time.monotonic() - _RECENT if skip_recent else math.inf
        blocks = [x for x in self._blocks() if self._checked.get((x.group, x.first), -math.inf) < since]
        with ThreadPoolExecutor(threads) as pool:
            parts = pool.map(self._damaged, [blocks[k::threads] for k in range(threads)])
            damaged = [block for part in parts for block in part]
        for block in damaged:
            del self.groups[block.group].blocks[block.first]
            self.groups[block.group].kernel_sums.pop(block.first, None)
        return len(damaged)

    def missing(self, samples: int) -> list[int]:
        """The blocks among the first `samples` whose rows should be stored, but are not."""
        firsts: set[int] = set()
        for group, count in self.layout.counts.items():
            firsts |= set(range(0, min(samples, count), self.block)) - self.groups[group].blocks.keys()
        return sorted(firsts)

    def bytes_needed(self, layout: Layout) -> int:
        """The further room on the disk that rows in this layout would take."""
        written = sum(8 * block.count * sum(self.layout.widths[block.group]) for block in self._blocks())
        stays_in_place = layout == self.layout and (self.path == self._draft(layout) or written == layout.bytes)
        return layout.bytes - written if stays_in_place else layout.bytes

    def move(self, layout: Layout) -> None:
        """Copy what is still wanted to a new draft. The old file stays until `tidy`."""
        self._background.wait()
        self._unchecked.clear()
        self._checked.clear()
        copied = {group: StoredBlocks() for group in layout.counts}
        source = self.path if self.path.exists() else Path(os.devnull)
        with durable.drafting(self.folder.work / "rows.new") as new, source.open("rb") as old:
            for block in self._blocks():
                is_wanted = block.count == min(self.block, layout.counts[block.group] - block.first)
                if is_wanted and (variables := self.layout.read_all(old, block)) is not None:
                    layout.write(new, block, variables)
                    copied[block.group].blocks[block.first] = block
        os.replace(self.folder.work / "rows.new", self._draft(layout))
        for name, group in copied.items():
            group.kernel_sums = {
                first: x for first, x in self.groups[name].kernel_sums.items() if first in group.blocks
            }
        self.layout, self.path = layout, self._draft(layout)
        self.groups.update(copied)

    def tidy(self) -> None:
        for path in self.folder.work.glob("rows*"):
            if path != self.path:
                path.unlink()

    def for_reading(self) -> RowFile:
        return RowFile.at(self.path, self.layout)

    def for_writing(self) -> RowFile:
        if self.path != self._draft(self.layout):
            self.move(self.layout)
        self.path.touch()
        return self.for_reading()

    def record(self, stored: list[BlockRows]) -> None:
        """Take note of a task's rows, and write those that its worker could not."""
        for rows in stored:
            block = rows.block
            if rows.unwritten is not None:
                self.sent_back = True
                with self.path.open("r+b") as file:
                    self.layout.write(file, block, rows.unwritten)
            self.groups[block.group].blocks[block.first] = block
            if rows.kernel_sums is not None:
                self.groups[block.group].kernel_sums[block.first] = rows.kernel_sums
            self._unflushed += 8 * block.count * sum(self.layout.widths[block.group])
            self._unchecked.append(block)

    def flush_beside_the_work(self, ranked: int) -> None:
        """Start to flush and check what has been written. SALib has yet to read the design past `ranked` samples."""
        if self._unflushed < _FLUSHED_BYTES or self._background.is_busy:
            return

        def is_awaited(block: StoredBlock) -> bool:
            return block.group == "design" and block.first >= ranked

        blocks = [block for block in self._unchecked if not is_awaited(block)]
        self._unchecked = [block for block in self._unchecked if is_awaited(block)]
        self._unflushed = 0
        self._background.start(partial(self._flush_and_check, blocks))

    def _holds(self, parts: list[tuple[int, bytes]], size: int) -> bool:
        with self.path.open("rb") as file:
            for offset, data in parts:
                file.seek(offset)
                if file.read(len(data)) != data:
                    return False
        return self.path.stat().st_size == size

    def finish(self, frame: SparseFile) -> Path:
        """Complete the file and flush it. Returns where it is: already results.nc, if nothing has changed.

        Every byte between the rows is written, so the file does not depend on what the draft held before.
        """
        assert frame.offsets == self.layout.offsets
        self._background.wait()
        parts = [(start, frame.overlay(start, bytes(end - start))) for start, end in self.layout.gaps(frame.size)]
        if self.path == self.folder.results and self._holds(parts, frame.size):
            return self.path
        self.for_writing()
        with self.path.open("r+b") as file:
            for offset, data in parts:
                file.seek(offset)
                file.write(data)
            file.truncate(frame.size)
            durable.sync(file)
        return self.path
