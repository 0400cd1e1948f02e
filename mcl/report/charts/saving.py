"""Writing matplotlib figures to files."""

import io
import logging
import re
import warnings
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcl.errors import MclError
from mcl.report.files import FIGURE_FORMATS, write_whole

from .style import NO_GLYPH, figure_of, styled

DOTS_PER_INCH = 300


def rendered(figure: Figure, kind: str) -> bytes:
    """Return a figure as the content of an SVG, PDF or PNG file, without a date, so that it repeats."""
    metadata: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
    buffer = io.BytesIO()
    with styled(), warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", NO_GLYPH)
        figure.savefig(buffer, format=kind, dpi=DOTS_PER_INCH, metadata=metadata[kind])
    if kind != "svg" and any(re.match(NO_GLYPH, str(warning.message)) for warning in caught):
        logging.getLogger("mcl").warning("The font of PDF and PNG figures lacks some letters of a name. SVG has them.")
    return buffer.getvalue()


def format_of(path: Path) -> str:
    """Return the format that a file's name asks for."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in FIGURE_FORMATS:
        raise MclError(f"{path}: cannot tell the format of the figure. End the name in .svg, .pdf or .png.")
    return kind


def save(ax: Axes, path: Path) -> None:
    """Write the figure that holds `ax` as SVG, PDF or PNG, as the file's name says."""
    write_whole(path, rendered(figure_of(ax), format_of(path)))
