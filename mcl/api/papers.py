"""Published figures beside those that the bundled studies give."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mcl.analysis.papers import claims
from mcl.analysis.papers.comparison import Comparison, compare
from mcl.model import selection
from mcl.report.terminal import papers as terminal

from .rows import Rows

if TYPE_CHECKING:
    import pandas

_COLUMNS = ("paper", "value", "unit", "published", "computed", "calibrated", "matches", "reason")


@dataclass(frozen=True)
class Reproduction:
    title: str
    comparisons: list[Comparison]

    @property
    def fails(self) -> bool:
        """Whether some value is missed with no stated reason."""
        return any(comparison.fails for comparison in self.comparisons)

    def as_text(self, markdown: bool) -> str:
        return (terminal.as_markdown if markdown else terminal.as_text)(self.title, self.comparisons)


def reproductions(papers: str | Sequence[str] | None) -> Iterator[Reproduction]:
    """Each paper as soon as it is computed. All are read first, so that a wrong name is refused at once."""
    names = claims.bundled() if papers is None else selection.several("papers", papers)
    for paper in [claims.read(str(name)) for name in names]:
        yield Reproduction(paper.title, compare(paper))


def reproduce(papers: str | Sequence[str] | None = None) -> pandas.DataFrame:
    """Set published values beside those of the bundled studies, as `mcl reproduce` does.

    Parameters
    ----------
    papers : str or list of str, optional
        Names such as "detz" or "rubin". The default is all of them.

    Returns
    -------
    pandas.DataFrame
        A row for each value: the `paper`, what the `value` is and its `unit`, the figure as `published` (text) and
        as `computed`, whether inputs were `calibrated` to it, whether it `matches`, and the `reason` for a miss.

    Examples
    --------
    >>> bool(mcl.reproduce("rubin")["matches"].any())
    True
    """
    rows = []
    for paper in reproductions(papers):
        for found in paper.comparisons:
            claim = found.claim
            figures = claim.published[1], found.computed
            rows.append((paper.title, claim.what, claim.unit, *figures, claim.calibrated, found.matches, claim.reason))
    return Rows(_COLUMNS, rows).to_pandas()
