"""Writing report.html beside the results."""

from pathlib import Path


def after_run(folder: Path) -> None:
    """A failure while drawing is a warning: the results are safe already."""
