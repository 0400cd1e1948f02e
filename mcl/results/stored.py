"""The stored samples and design rows, which lie in the file that will become results.nc.

Each block has a receipt with its checksum, and is checked whenever it is read. So no write needs to be
ordered or flushed during a run: whatever a crash or a bad disk spoils is noticed and computed again.
"""

import contextlib
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
import xxhash

from mcl.arrays import Floats
from mcl.engine.blocks import Receipt, Rows, checksum
from mcl.engine.plan import Plan
from mcl.errors import MclError
from mcl.kernels.instructions import TILE

from . import durable
from .folder import Folder
from .netcdf import Frame

_FIRST_SAMPLES = 65536
Receipts = dict[str, dict[int, Receipt]]


def sample_bytes(plan: Plan) -> dict[str, int]:
    return {group: 8 * sum(map(len, variables)) for group, variables in plan.groups.items()}


def stored_counts(plan: Plan, samples: int, budget: int) -> dict[str, int]:
    """Spend the budget on up to 65,536 `samples`, then on `design` in whole blocks, then on more `samples`."""
    size = sample_bytes(plan)

    def affordable(group: str, money: int, step: int) -> int:
        return min(samples, money // size[group] // step * step) if size[group] else 0

    first = min(_FIRST_SAMPLES, affordable("samples", budget, TILE))
    design = affordable("design", budget - first * size["samples"], min(plan.block, samples))
    return {"samples": affordable("samples", budget - design * size["design"], TILE), "design": design}


@dataclass(frozen=True)
class Layout:
    counts: dict[str, int]
    offsets: dict[str, list[int]]
    widths: dict[str, list[int]]  # values for each sample

    @property
    def name(self) -> str:
        return f"rows-{xxhash.xxh3_64_hexdigest(repr(self).encode())}"

    @property
    def bytes(self) -> int:
        return sum(8 * count * sum(self.widths[group]) for group, count in self.counts.items())

    def stretches(self, group: str, first: int) -> Iterator[tuple[int, int]]:
        for offset, width in zip(self.offsets[group], self.widths[group], strict=True):
            yield offset + 8 * first * width, width

    def gaps(self, size: int) -> Iterator[tuple[int, int]]:
        """The start and end of each part of a file of this size that holds no rows."""
        taken = [
            (x, 8 * count * width) for group, count in self.counts.items() for x, width in self.stretches(group, 0)
        ]
        start = 0
        for offset, length in [*sorted(x for x in taken if x[1]), (size, 0)]:
            if offset > start:
                yield start, offset
            start = offset + length

    def read(self, file: BinaryIO, group: str, first: int, receipt: Receipt) -> list[Floats] | None:
        """A block's variables, or None if they are not as they were written."""
        variables = []
        for offset, width in self.stretches(group, first):
            variables.append(values := np.empty((receipt.count, width)))
            file.seek(offset)
            if values.size and file.readinto(values.data.cast("B")) != values.nbytes:  # type: ignore[attr-defined]
                return None
        return variables if checksum(variables) == receipt.checksum else None

    def write(self, file: BinaryIO, group: str, first: int, variables: list[Floats]) -> None:
        for (offset, _), values in zip(self.stretches(group, first), variables, strict=True):
            if values.size:
                file.seek(offset)
                file.write(values.data)


def gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{max(1, size / 1e6):,.0f} MB"


class StoredRows:
    """The rows lie in a draft, or in a finished results.nc, which is copied before anything is changed."""

    def __init__(self, folder: Folder, block: int, layout: Layout, receipts: Receipts) -> None:
        self.folder, self.block, self.layout, self.receipts = folder, block, layout, receipts
        self.path = self._draft if self._draft.exists() or not any(receipts.values()) else folder.results

    @property
    def _draft(self) -> Path:
        return self.folder.work / self.layout.name

    def _verified(self) -> Iterator[tuple[str, int, list[Floats]]]:
        """Each sound block. The receipts of the others are torn up."""
        with self.path.open("rb") if self.path.exists() else open(os.devnull, "rb") as file:
            for group, receipts in self.receipts.items():
                for first, receipt in list(receipts.items()):
                    if (variables := self.layout.read(file, group, first, receipt)) is None:
                        del receipts[first]
                    else:
                        yield group, first, variables

    def verify(self) -> int:
        """Check every block, and say how many were damaged."""
        return sum(map(len, self.receipts.values())) - sum(1 for _ in self._verified())

    def missing(self, samples: int) -> list[int]:
        """The blocks among the first `samples` whose rows should be stored, but are not."""
        wanted = {group: range(0, min(samples, count), self.block) for group, count in self.layout.counts.items()}
        return sorted({first for group in wanted for first in wanted[group] if first not in self.receipts[group]})

    def check_room(self, layout: Layout, beside: int) -> None:
        """Refuse a layout that the disk cannot hold, together with `beside` bytes of other files."""
        size = sum(
            8 * x.count * sum(self.layout.widths[group])
            for group in self.receipts
            for x in self.receipts[group].values()
        )
        kept = layout == self.layout and (self.path == self._draft or size == layout.bytes)
        needed, free = layout.bytes - size * kept + beside, shutil.disk_usage(self.folder.work).free
        if needed > free:
            raise MclError(
                f"{self.folder.path}: this run needs {gigabytes(needed)} of disk, and {gigabytes(free)} is free. "
                "Free some space, use --out on another disk, or store less, as with --set run.store=100MB."
            )

    def move(self, layout: Layout) -> None:
        """Copy what is still wanted to a new draft. The old file stays until `tidy`."""
        copied: Receipts = {group: {} for group in layout.counts}
        with durable.drafting(self.folder.work / "rows.new") as file:
            for group, first, variables in self._verified():
                receipt = self.receipts[group][first]
                if receipt.count == min(self.block, layout.counts[group] - first):
                    layout.write(file, group, first, variables)
                    copied[group][first] = receipt
        os.replace(self.folder.work / "rows.new", self.folder.work / layout.name)
        self.layout, self.path = layout, self.folder.work / layout.name
        self.receipts.update(copied)

    def tidy(self) -> None:
        for path in self.folder.work.glob("rows*"):
            if path != self.path:
                path.unlink()

    @contextlib.contextmanager
    def _writing(self) -> Iterator[BinaryIO]:
        if self.path != self._draft:
            self.move(self.layout)
        with open(os.open(self.path, os.O_RDWR | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o666), "r+b") as file:
            yield file

    def write(self, blocks: list[Rows]) -> None:
        if blocks:
            with self._writing() as file:
                for rows in blocks:
                    self.layout.write(file, rows.group, rows.first, rows.variables)
            for rows in blocks:
                self.receipts[rows.group][rows.first] = rows.receipt

    def design(self, first: int, end: int) -> list[Floats] | None:
        """The design of samples `first` to `end`, or None if some of it is damaged."""
        with self.path.open("rb") as file:
            receipts = self.receipts["design"]
            blocks = [self.layout.read(file, "design", x, receipts[x]) for x in range(first, end, self.block)]
        return None if None in blocks else [np.concatenate(parts) for parts in zip(*blocks, strict=True)]

    def _has(self, parts: list[tuple[int, bytes]], size: int) -> bool:
        with self.path.open("rb") as file:
            same = all(file.seek(offset) == offset and file.read(len(data)) == data for offset, data in parts)
        return same and self.path.stat().st_size == size

    def finish(self, frame: Frame) -> Path:
        """Complete the file and flush it. Returns where it is: already results.nc, if nothing has changed.

        Every byte between the rows is written, so the file does not depend on what the draft held before.
        """
        assert frame.offsets == self.layout.offsets
        parts = [(start, frame.overlay(start, bytes(end - start))) for start, end in self.layout.gaps(frame.size)]
        if self.path == self._draft or not self._has(parts, frame.size):
            with self._writing() as file:
                for offset, data in parts:
                    file.seek(offset)
                    file.write(data)
                file.truncate(frame.size)
                durable.sync(file)
        return self.path
