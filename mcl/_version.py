import hashlib
from functools import cache
from pathlib import Path

VERSION = "1.0.0"


@cache
def build() -> str:
    """The version and a hash of the code that workers run, so that two checkouts can be told apart."""
    digest = hashlib.sha256()
    for package in ("kernels", "graph", "engine", "analysis"):
        for source in sorted((Path(__file__).parent / package).glob("*.py")):
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return f"{VERSION}+{digest.hexdigest()[:10]}"
