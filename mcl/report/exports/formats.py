"""The formats, and the choices that each takes. A format's libraries are imported only when it is asked for."""

import importlib
from dataclasses import dataclass
from pathlib import Path

from mcl.errors import MclError, nearest

from . import destination, pypsa
from .request import ExportRequest, log

_COMMON = ("output", "year", "rename")


@dataclass(frozen=True)
class Format:
    module: str
    choices: tuple[str, ...]
    function: str = "files"


FORMATS = {
    "xlsx": Format("workbook", (*_COMMON, "percentile")),
    "markdown": Format("markup", (*_COMMON, "percentile"), "markdown_files"),
    "latex": Format("markup", (*_COMMON, "percentile"), "latex_files"),
    "iamc": Format("iamc", (*_COMMON, "percentile", "region")),
    "pypsa": Format("pypsa", (*_COMMON, "percentile")),
    "segments": Format("segments", (*_COMMON, "percentile", "count", "market", "between")),
    "paths": Format("paths", (*_COMMON, "count")),
}
_ALSO_CALLED = {"excel": "xlsx", "md": "markdown", "tex": "latex", "pyam": "iamc", "piecewise": "segments"}


def check(to: object, choices: list[str]) -> None:
    """Refuse a choice that the format would ignore."""
    if not isinstance(to, str) or to not in FORMATS:
        match = nearest(str(to), [*FORMATS, *_ALSO_CALLED])
        hint = f" Did you mean `{_ALSO_CALLED.get(match, match)}`?" if match else ""
        raise MclError(f"to: `{to}` is not a format.{hint} Choose from {', '.join(FORMATS)}.")
    for choice in choices:
        if choice not in FORMATS[to].choices:
            takers = " and ".join(name for name, x in FORMATS.items() if choice in x.choices)
            raise MclError(f"{choice}: this means nothing to {to}, only to {takers}. Leave it out.")


def export(request: ExportRequest, to: str, out: Path | None, force: bool) -> list[Path]:
    files = getattr(importlib.import_module(f".{FORMATS[to].module}", __package__), FORMATS[to].function)(request)
    default = request.opened.path.parent / "exports"
    if to == "pypsa":  # its file names are fixed, so the folder tells one percentile from another
        default /= f"pypsa-p{pypsa.percentile(request):02g}"
    paths = destination.write(files, out or default, force)
    for caution in request.cautions:
        log.warning("%s", caution)
    return paths
