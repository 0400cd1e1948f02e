"""Version 1.0, taken from this repository's history, to time beside the present one."""

import contextlib
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

COMMIT = "0fd8771"
ROOT = Path(__file__).parent.parent


def python(tree: Path, program: str) -> str:
    """What a program prints when `mcl` is the one in this tree."""
    return subprocess.run([sys.executable, "-c", program], cwd=tree, check=True, text=True, capture_output=True).stdout


@contextlib.contextmanager
def checked_out() -> Iterator[Path]:
    """A folder in which `python -m mcl` is version 1.0."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"This benchmark needs a clone whose history has version 1.0, the commit {COMMIT}.")
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder).resolve()
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=tree, check=True)
        assert Path(python(tree, "import mcl; print(mcl.__file__)").strip()).is_relative_to(tree)
        yield tree
