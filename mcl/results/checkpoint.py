"""Saving and restoring all that a run has computed, other than its stored rows.

A checkpoint is a NumPy archive, sealed with a checksum; the one before it is kept to fall back on. It
holds arrays and JSON, never pickles, so opening someone else's folder cannot run their code.
"""

import dataclasses
import io
import json
import logging
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from mcl.engine.blocks import Receipt
from mcl.engine.estimators.salib import Answer
from mcl.engine.histograms import Rulers, Tallies
from mcl.engine.pilot import Pilot
from mcl.engine.totals import Totals

from . import durable
from .stored import Layout

_log = logging.getLogger("mcl")


class OtherVersion(Exception):
    """The checkpoint is undamaged, but this version of mcl cannot read it."""


@dataclass(frozen=True)
class Identity:
    """Work can be carried on only by a run that agrees on all of this."""

    fingerprint: str
    seed: int
    ranked_steps: list[int]
    second_order: bool


@dataclass
class Recount:
    """A pass over the samples with finer bins."""

    rulers: Rulers
    tallies: Tallies
    samples: int = 0


@dataclass
class State:
    identity: Identity
    plan: str  # its digest
    pilot: Pilot
    totals: Totals
    layout: Layout | None = None
    receipts: dict[str, dict[int, Receipt]] = field(default_factory=dict)  # by group and first sample
    recounts: list[Recount] = field(default_factory=list)
    answer: Answer | None = None
    seconds: float = 0  # of evaluating, over all attempts
    outcome: str = ""  # "finished", "invalid" or, if it was cut short, nothing


_KINDS = {kind.__name__: kind for kind in (State, Identity, Recount, Pilot, Totals, Tallies, Rulers, Layout, Answer)}


def _encode(value: Any, arrays: dict[str, np.ndarray]) -> Any:
    if isinstance(value, np.ndarray):
        if value.dtype.kind in "iu" and value.size > 4096:  # counts, which rarely need 64 bits
            value = value.astype(np.min_scalar_type(value.max())) if value.min() >= 0 else value
        arrays[name := str(len(arrays))] = value
        return {"kind": "array", "value": name}
    if dataclasses.is_dataclass(value):
        return {
            "kind": type(value).__name__,
            "value": {k: _encode(x, arrays) for k, x in vars(value).items()},
        }
    if isinstance(value, dict) and value and isinstance(next(iter(value.values())), Receipt):
        rows = [[first, x.count, x.checksum] for first, x in value.items()]
        return {
            "kind": "receipts",
            "value": [rows, _encode(np.array([x.sums for x in value.values()]), arrays)],
        }
    if isinstance(value, dict):
        return {"kind": "dict", "value": {key: _encode(x, arrays) for key, x in value.items()}}
    return [_encode(x, arrays) for x in value] if isinstance(value, list) else value


def _decode(data: Any, arrays: Any) -> Any:
    if not isinstance(data, dict):
        return [_decode(x, arrays) for x in data] if isinstance(data, list) else data
    kind, value = data["kind"], data["value"]
    if kind == "array":
        return array.astype(np.int64) if (array := arrays[value]).dtype.kind == "u" else array
    if kind == "receipts":
        rows, sums = value[0], _decode(value[1], arrays)
        return {first: Receipt(count, checksum, x) for (first, count, checksum), x in zip(rows, sums, strict=True)}
    parts = {key: _decode(x, arrays) for key, x in value.items()}
    return parts if kind == "dict" else _KINDS[kind](**parts)


def save(work: Path, state: State) -> None:
    arrays: dict[str, Any] = {}
    text = json.dumps(_encode(state, arrays))
    np.savez(archive := io.BytesIO(), state=np.frombuffer(text.encode(), np.uint8), **arrays)
    with durable.drafting(work / "checkpoint.new") as file:
        file.writelines([archive.getbuffer(), durable.seal(archive.getbuffer())])
    if (work / "checkpoint").exists():
        os.replace(work / "checkpoint", work / "checkpoint.old")
    os.replace(work / "checkpoint.new", work / "checkpoint")
    durable.sync_folder(work)


def load(work: Path) -> State | None:
    """Being unable to read a file is an error, not damage: it may well be readable later."""
    for path in filter(Path.exists, (work / "checkpoint", work / "checkpoint.old")):
        if (archive := durable.unsealed(path)) is None:
            _log.warning("%s is damaged. What only it held will be computed again.", path)
            path.unlink()  # or the next save would put it in the place of a good one
            continue
        try:
            with np.load(io.BytesIO(archive), allow_pickle=False) as arrays:
                state: State = _decode(json.loads(arrays["state"].tobytes()), arrays)
                return state
        except (KeyError, TypeError, ValueError):
            raise OtherVersion from None
    return None
