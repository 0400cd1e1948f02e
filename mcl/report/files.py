"""Writing a page or a figure, and naming its file."""

import os
import re
from contextlib import suppress
from pathlib import Path

from mcl.errors import MclError
from mcl.results.durable import drafting

FIGURE_FORMATS = ("svg", "pdf", "png")


def file_stem(name: str) -> str:
    """Keep only the letters and digits of a user's name."""
    return re.sub(r"[^\w.-]+", "_", name).encode()[:120].decode(errors="ignore").strip("._")


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a failure leaves the old one."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.draft")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with drafting(draft) as file:
            file.write(content)
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise MclError(f"{path}: cannot be written: {error.strerror}. Choose another place.") from error
