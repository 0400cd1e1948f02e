"""The file of stored rows, as workers see it: plain arrays at known offsets, and a checksum for each block.

A block is checked whenever it is read. So no write needs to be ordered or flushed, and workers write side by side.
"""

import os
import socket
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
import xxhash

from mcl.arrays import Floats


def checksum(values: Floats) -> int:
    return xxhash.xxh3_64_intdigest(values.data)


@dataclass(frozen=True)
class StoredBlock:
    """What is remembered about one block's rows in one group."""

    group: str
    first: int  # sample
    count: int
    checksums: list[int]  # of each variable


@dataclass(frozen=True)
class Layout:
    """Where the variables of each group lie. Each is an array (sample, value)."""

    counts: dict[str, int]  # of samples
    offsets: dict[str, list[int]]  # in bytes
    widths: dict[str, list[int]]  # values for each sample

    @property
    def bytes(self) -> int:
        return sum(8 * count * sum(self.widths[group]) for group, count in self.counts.items())

    def gaps(self, size: int) -> Iterator[tuple[int, int]]:
        """The start and end of each part of a file of this size that holds no rows."""
        taken = [
            (offset, 8 * count * width)
            for group, count in self.counts.items()
            for offset, width in zip(self.offsets[group], self.widths[group], strict=True)
            if count * width
        ]
        start = 0
        for offset, length in [*sorted(taken), (size, 0)]:
            if offset > start:
                yield start, offset
            start = offset + length

    def _seek(self, file: BinaryIO, block: StoredBlock, variable: int) -> None:
        file.seek(self.offsets[block.group][variable] + 8 * block.first * self.widths[block.group][variable])

    def read(self, file: BinaryIO, block: StoredBlock, variable: int) -> Floats | None:
        """One variable of a block, or None if it is not as it was written."""
        values = np.empty((block.count, self.widths[block.group][variable]))
        if values.size:
            self._seek(file, block, variable)
            if file.readinto(values.data.cast("B")) != values.nbytes:  # type: ignore[attr-defined]
                return None
        return values if checksum(values) == block.checksums[variable] else None

    def read_all(self, file: BinaryIO, block: StoredBlock) -> list[Floats] | None:
        variables = []
        for variable in range(len(block.checksums)):
            if (values := self.read(file, block, variable)) is None:
                return None
            variables.append(values)
        return variables

    def uncache(self, file: BinaryIO, group: str, samples: int) -> None:
        """Let the system reuse the memory that holds a group's first samples. New memory is slow to touch."""
        for offset, width in zip(self.offsets[group], self.widths[group], strict=True):
            if width and hasattr(os, "posix_fadvise"):
                os.posix_fadvise(file.fileno(), offset, 8 * samples * width, os.POSIX_FADV_DONTNEED)

    def write(self, file: BinaryIO, block: StoredBlock, variables: list[Floats]) -> None:
        for variable, values in enumerate(variables):
            if values.size:
                self._seek(file, block, variable)
                file.write(values.data)


def _identify(descriptor: int) -> tuple[str, int, int]:
    status = os.fstat(descriptor)
    return socket.gethostname(), status.st_dev, status.st_ino


@dataclass(frozen=True)
class RowFile:
    """A reference to the file, small enough to travel with each task."""

    path: str
    layout: Layout
    identity: tuple[str, int, int]  # the machine, device and inode, as the driver sees them

    @classmethod
    def at(cls, path: os.PathLike[str], layout: Layout) -> "RowFile":
        with open(path, "rb") as file:
            return cls(os.path.abspath(path), layout, _identify(file.fileno()))

    def try_to_write(self, block: StoredBlock, variables: list[Floats]) -> bool:
        """False if the rows must go to the driver instead, which also reports any trouble with the disk.

        Only workers on the driver's machine write. Some network file systems lose bytes when two machines write
        to one page.
        """
        try:
            with open(self.path, "r+b") as file:
                if _identify(file.fileno()) != self.identity:
                    return False
                self.layout.write(file, block, variables)
        except OSError:
            return False
        return True
