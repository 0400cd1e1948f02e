import hashlib
from functools import cache
from pathlib import Path

VERSION = "1.1.1"
_WORKER_FOLDERS = ("kernels", "model/graph", "engine")


def worker_sources() -> list[Path]:
    """The files whose code workers run, at any depth."""
    package = Path(__file__).parent
    return [source for folder in _WORKER_FOLDERS for source in sorted((package / folder).rglob("*.py"))]


@cache
def build() -> str:
    """The version and a hash of the code that workers run, so that two checkouts can be told apart."""
    digest = hashlib.sha256()
    for source in worker_sources():
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return f"{VERSION}+{digest.hexdigest()[:10]}"
