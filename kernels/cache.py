"""Compiled kernels on disk, in a cache that cannot give a stale or broken one.

Numba's own cache needs Numba, which takes a quarter of a short run to import. It also misses changes to a callee in
another file, and raises when it is damaged or unwritable. Here the folder is named by a hash of all that the code
depends on, each file has a checksum, and any trouble only means compiling again.
"""

import contextlib
import hashlib
import json
import os
import sys
import uuid
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

import llvmlite.binding as llvm

_DIGEST_BYTES = 32
_SETTINGS_FILE = Path(".numba_config.yaml")  # Numba looks for it in the working folder
_NOT_ABOUT_CODE = ("CACHE", "THREAD", "CUDA")  # in the names of Numba's settings


class ObjectCode(NamedTuple):
    """One C function, as an object file."""

    symbol: str
    arguments: list[tuple[str, int]]  # the dtype and dimensions of each. An array's shape follows its pointer
    externals: list[str]  # the functions that it calls, such as the C library's `sin`
    content: bytes


def host_features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:
        return ""


def _cpu_chosen_in_code() -> list[object]:
    """A program that has imported Numba may have set its target. This is empty if that is still the host."""
    if not (config := sys.modules.get("numba.core.config")):
        return []
    target = [config.CPU_NAME, config.CPU_FEATURES, bool(config.ENABLE_AVX)]
    return [] if target == [None, None, True] else target


def _numba_settings() -> list[object]:
    names = [x for x in os.environ if x.startswith("NUMBA_") and not any(word in x for word in _NOT_ABOUT_CODE)]
    in_file = _SETTINGS_FILE.read_bytes() if _SETTINGS_FILE.is_file() else None
    return [*((name, os.environ[name]) for name in sorted(names)), in_file, *_cpu_chosen_in_code()]


@cache
def _key() -> str:
    versions = (sys.version, metadata.version("numba"), llvm.llvm_version_info)
    target = (llvm.get_process_triple(), llvm.get_host_cpu_name(), host_features(), _numba_settings())
    digest = hashlib.sha256(repr((versions, target)).encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:20]


def _path(name: str) -> Path:
    """Raises RuntimeError if there is no home folder."""
    root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(root) / "mcl" / _key() / name


def read(name: str) -> ObjectCode | None:
    """None if it is missing or damaged."""
    try:
        whole = _path(name).read_bytes()
    except (OSError, RuntimeError):
        return None
    digest, data = whole[:_DIGEST_BYTES], whole[_DIGEST_BYTES:]
    if hashlib.sha256(data).digest() != digest:
        return None
    header, content = data.split(b"\n", 1)
    symbol, arguments, externals = json.loads(header)
    return ObjectCode(symbol, [(dtype, dimensions) for dtype, dimensions in arguments], externals, content)


def write(name: str, code: ObjectCode) -> None:
    """Where it can. Several processes may write at once, so each has a draft of its own."""
    data = json.dumps([code.symbol, code.arguments, code.externals]).encode() + b"\n" + code.content
    with contextlib.suppress(OSError, RuntimeError):
        path = _path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f"{name}.{uuid.uuid4().hex}")
        try:
            draft.write_bytes(hashlib.sha256(data).digest() + data)
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
