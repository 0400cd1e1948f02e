"""Writing pages and figures. This module imports quickly; what it calls does not."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mcl.errors import MclError
from mcl.results.folder import REPORT
from mcl.results.provenance import RESULTS

if TYPE_CHECKING:
    from mcl.analysis.comparison import Comparison
    from mcl.results.opened import Opened

    from .sections import Section

FIGURES = "figures"  # the folder, beside the page


def _checked(page: Path, formats: Sequence[str]) -> list[str]:
    from .figures.saving import FORMATS

    if page.suffix.lower() not in (".html", ".htm"):
        raise MclError(f"{page}: a page's name must end in .html. For figures on their own, use --figures.")
    kinds = [kind.strip().lower() for text in formats for kind in text.split(",")]
    for kind in set(kinds) - set(FORMATS):
        raise MclError(f"figures: `{kind}` is not a format for figures. Give svg, pdf or png.")
    return list(dict.fromkeys(kinds))


def report(
    opened: Opened,
    page: Path | None = None,
    outputs: Sequence[str] = (),
    year: object = None,
    formats: Sequence[str] = (),
) -> list[Path]:
    """Write the page, and each figure in each format. Returns their paths."""
    from mcl.analysis.findings import Findings

    from . import panels, single
    from .figures.saving import write_whole

    page = page or (opened.path.with_name(REPORT) if opened.path.name == RESULTS else opened.path.with_suffix(".html"))
    kinds, made = _checked(page, formats), single.Report(Findings(opened), outputs, year)
    write_whole(page, made.page())
    return [page, *panels.write_files(made.panels() if kinds else [], page.with_name(FIGURES), kinds)]


def comparison(
    comparisons: list[Comparison], page: Path, year: object, formats: Sequence[str]
) -> tuple[list[Section], list[Path]]:
    from . import comparing, panels
    from .figures.saving import write_whole

    kinds, sections = _checked(page, formats), [comparing.section(each, year) for each in comparisons]
    write_whole(page, comparing.page(comparisons, sections))
    drawn = [panel for section in sections if kinds for panel in section.panels]
    return sections, [page, *panels.write_files(drawn, page.with_name(FIGURES), kinds)]


def after_run(folder: Path) -> None:
    """A failure while drawing is a warning: the results are safe already."""
    try:
        from mcl.results.opened import Opened

        with contextlib.closing(Opened(folder)) as opened:
            report(opened)
    except Exception as error:
        message = "The results are complete, but the report could not be written: %s\nTry again with: mcl report %s"
        logging.getLogger("mcl").warning(message, error if isinstance(error, MclError) else repr(error), folder)
