"""Saving and restoring all that a run has computed, other than its stored rows.

A checkpoint is a NumPy archive, sealed with a checksum; the one before it is kept to fall back on. It
holds arrays and JSON, never pickles, so opening someone else's folder cannot run their code.
"""

import contextlib
import dataclasses
import io
import json
import logging
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
import xxhash

from mcl.arrays import Floats
from mcl.engine.estimators.salib import SobolSums
from mcl.engine.histograms import Bins, Histograms
from mcl.engine.options import Options
from mcl.engine.pilot import Pilot
from mcl.engine.row_file import Layout, StoredBlock
from mcl.engine.totals import Invalid, Totals
from mcl.model.model import Model

from . import durable

_log = logging.getLogger("mcl")
_CURRENT, _PREVIOUS, _ASIDE = "checkpoint", "checkpoint.old", "aside"


class OtherVersion(Exception):
    """The checkpoint is undamaged, but this version of mcl cannot read it."""


@dataclass(frozen=True)
class Identity:
    """Work can be carried on only by a run that agrees on all of this."""

    fingerprint: str
    seed: int
    ranked_steps: list[int]
    design_rows: int
    levels: list[float]

    @classmethod
    def of(cls, model: Model, options: Options) -> "Identity":
        rows = options.evaluations(len(model.factors))
        return cls(model.fingerprint, options.seed, list(options.ranked_steps), rows, list(options.levels))

    @property
    def key(self) -> str:
        """A short key for this identity, used in the names of files."""
        return xxhash.xxh3_64_hexdigest(repr(self).encode())


@dataclass
class Refinement:
    """A pass over the samples with finer bins."""

    bins: Bins
    histograms: Histograms
    samples: int = 0


@dataclass
class StoredBlocks:
    """The blocks of one group that have been written, by their first sample."""

    blocks: dict[int, StoredBlock] = field(default_factory=dict)
    kernel_sums: dict[int, Floats] = field(default_factory=dict)  # for the design


@dataclass
class State:
    identity: Identity
    plan: str  # its checksum
    pilot: Pilot
    totals: Totals
    stored: dict[str, StoredBlocks]  # by group
    layout: Layout | None = None
    refinements: list[Refinement] = field(default_factory=list)
    salib: SobolSums | None = None
    seconds: float = 0  # of evaluating, over all attempts
    outcome: Literal["unfinished", "finished", "invalid"] = "unfinished"


_RECORDS = (State, Identity, Refinement, Pilot, Totals, Invalid, Histograms, Bins, Layout, SobolSums)
_KINDS = {kind.__name__: kind for kind in _RECORDS}


def _narrowed(array: np.ndarray) -> np.ndarray:
    """Counts rarely need 64 bits."""
    if array.dtype.kind in "iu" and array.size > 4096 and array.min() >= 0:
        return array.astype(np.min_scalar_type(array.max()))
    return array


def _encode(value: Any, arrays: dict[str, np.ndarray]) -> Any:
    """Convert a value to JSON data. Each array is put into `arrays`, and named in its place."""
    if isinstance(value, np.ndarray):
        name = str(len(arrays))
        arrays[name] = _narrowed(value)
        return {"kind": "array", "value": name}
    if isinstance(value, StoredBlocks):  # thousands of small arrays would be slow to save one by one
        blocks = [[x.group, x.first, x.count, x.checksums] for x in value.blocks.values()]
        sums = _encode(np.array(list(value.kernel_sums.values())), arrays)
        return {"kind": "StoredBlocks", "value": [blocks, list(value.kernel_sums), sums]}
    if dataclasses.is_dataclass(value):
        fields = {each.name: _encode(getattr(value, each.name), arrays) for each in dataclasses.fields(value)}
        return {"kind": type(value).__name__, "value": fields}
    if isinstance(value, dict):
        return {"kind": "dict", "value": {key: _encode(x, arrays) for key, x in value.items()}}
    return [_encode(x, arrays) for x in value] if isinstance(value, list) else value


def _decode(data: Any, arrays: Any) -> Any:
    if not isinstance(data, dict):
        return [_decode(x, arrays) for x in data] if isinstance(data, list) else data
    kind, value = data["kind"], data["value"]
    if kind == "array":
        array = arrays[value]
        return array.astype(np.int64) if array.dtype.kind == "u" else array
    if kind == "StoredBlocks":
        rows, firsts, sums = _decode(value, arrays)
        blocks = [StoredBlock(*row) for row in rows]
        return StoredBlocks({block.first: block for block in blocks}, dict(zip(firsts, sums, strict=True)))
    parts = {key: _decode(x, arrays) for key, x in value.items()}
    return parts if kind == "dict" else _KINDS[kind](**parts)


def pack(state: State) -> bytes:
    arrays: dict[str, Any] = {}
    text = json.dumps(_encode(state, arrays))
    archive = io.BytesIO()
    np.savez(archive, state=np.frombuffer(text.encode(), np.uint8), **arrays)
    return archive.getvalue()  # not `getbuffer`, whose view crashes Python 3.12.1 if it is collected with a traceback


def save(work: Path, packed: bytes) -> None:
    with durable.drafting(work / "checkpoint.new") as file:
        file.writelines([packed, durable.seal(packed)])
    if (work / _CURRENT).exists():
        os.replace(work / _CURRENT, work / _PREVIOUS)
    os.replace(work / "checkpoint.new", work / _CURRENT)
    durable.sync_folder(work)


def _read(path: Path) -> State | None:
    """Being unable to read a file is an error, not damage: it may well be readable later."""
    archive = durable.unsealed(path)
    if archive is None:
        _log.warning("%s is damaged. What only it held will be computed again.", path)
        path.unlink()  # or the next save would put it in the place of a good one
        return None
    try:
        with np.load(io.BytesIO(archive), allow_pickle=False) as arrays:
            state: State = _decode(json.loads(arrays["state"].tobytes()), arrays)
            return state
    except (KeyError, TypeError, ValueError):
        raise OtherVersion from None


def load(work: Path) -> State | None:
    for path in (work / _CURRENT, work / _PREVIOUS):
        if path.exists() and (state := _read(path)):
            return state
    return None


def set_aside(work: Path, state: State | None) -> None:
    """Make way for another run, but keep this checkpoint until that run has its results.

    `state` is what it holds, or None if that cannot be read.
    """
    name = f"{_ASIDE}-{state.identity.key}-{state.totals.samples}" if state else f"{_ASIDE}-unreadable"
    for path in (work / _PREVIOUS, work / _CURRENT):
        if path.exists():
            os.replace(path, work / name)


def find_aside(work: Path, identity: Identity, most_samples: int) -> tuple[Path, State] | None:
    """The longest of this run's checkpoints that were set aside."""
    paths = {int(path.name.rpartition("-")[2]): path for path in work.glob(f"{_ASIDE}-{identity.key}-[0-9]*")}
    for samples, path in sorted(paths.items(), reverse=True):
        with contextlib.suppress(OtherVersion):
            if samples <= most_samples and (state := _read(path)):
                return path, state
    return None


def restore(aside: Path) -> None:
    os.replace(aside, aside.with_name(_CURRENT))


def discard_aside(work: Path) -> None:
    for path in work.glob(f"{_ASIDE}-*"):
        path.unlink()
