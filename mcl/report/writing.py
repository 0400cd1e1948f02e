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

from .files import FIGURE_FORMATS, write_whole

if TYPE_CHECKING:
    from mcl.analysis.comparison import Comparison
    from mcl.model.model import Model
    from mcl.results.opened import Opened

    from .contents import PageSection

FIGURES = "figures"  # the folder, beside the page


def _checked(page: Path, formats: Sequence[str]) -> list[str]:
    if page.suffix.lower() not in (".html", ".htm"):
        raise MclError(f"{page}: a page's name must end in .html. For figures on their own, use --figures.")
    kinds = [kind.strip().lower() for text in formats for kind in text.split(",")]
    for kind in kinds:
        if kind not in FIGURE_FORMATS:
            raise MclError(f"figures: `{kind}` is not a format for figures. Give svg, pdf or png.")
    return list(dict.fromkeys(kinds))


def report(
    opened: Opened,
    page: Path | None = None,
    outputs: Sequence[str] = (),
    year: object = None,
    formats: Sequence[str] = (),
) -> list[Path]:
    """Write the page, and each figure in each format. Return their paths."""
    from mcl.analysis.percentages import RunInPercent

    from . import panels, single

    page = page or (opened.path.with_name(REPORT) if opened.path.name == RESULTS else opened.path.with_suffix(".html"))
    kinds = _checked(page, formats)
    made = single.Report(RunInPercent(opened), outputs, year)
    write_whole(page, made.page())
    return [page, *panels.write_files(made.panels(), page.with_name(FIGURES), kinds)] if kinds else [page]


def comparison(
    comparisons: list[Comparison], page: Path, year: object, formats: Sequence[str]
) -> tuple[list[PageSection], list[Path]]:
    from . import comparing, panels

    kinds = _checked(page, formats)
    sections = [comparing.section(each, year) for each in comparisons]
    write_whole(page, comparing.page(comparisons, sections))
    drawn = [panel for section in sections for panel in section.panels]
    return sections, [page, *panels.write_files(drawn, page.with_name(FIGURES), kinds)] if kinds else [page]


def after_run(model: Model, folder: Path) -> None:
    """Write the report of a run that has just finished. A failure is a warning, since the results are safe already."""
    try:
        from mcl.results.opened import Opened

        with contextlib.closing(Opened(folder, model)) as opened:
            report(opened)
    except Exception as error:
        message = "The results are complete, but the report could not be written: %s\nTry again with: mcl report %s"
        logging.getLogger("mcl").warning(message, error if isinstance(error, MclError) else repr(error), folder)
