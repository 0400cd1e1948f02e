"""Published figures beside those that the bundled studies give."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mcl.analysis.papers import claims
from mcl.analysis.papers.comparison import CheckedClaim, compare
from mcl.model import selection
from mcl.report.terminal import papers as terminal

from .rows import Rows
from .running import run
from .studies import Study

if TYPE_CHECKING:
    import pandas
    import xarray

    from mcl.model.model import Model

_COLUMNS = ("paper", "value", "unit", "published", "computed", "calibrated", "matches", "reason", "evidence")
_SAMPLES = 65536  # of the runs that give Sobol indices


@dataclass(frozen=True)
class Reproduction:
    papers: list[tuple[str, list[CheckedClaim]]]  # each with its title

    @property
    def comparisons(self) -> list[CheckedClaim]:
        return [found for _, comparisons in self.papers for found in comparisons]

    @property
    def fails(self) -> bool:
        """Whether some value is missed with no stated reason."""
        return any(found.fails for found in self.comparisons)

    def as_text(self, markdown: bool) -> str:
        table = terminal.as_markdown if markdown else terminal.as_text
        tables = [table(title, comparisons) for title, comparisons in self.papers]
        return "\n\n".join([terminal.summary(self.comparisons, markdown), *tables])


def _sobol_indices(model: Model) -> xarray.Dataset:
    with (
        tempfile.TemporaryDirectory() as folder,
        run(Study(model), samples=_SAMPLES, sensitivity=True, out=folder, report=False) as results,
    ):
        return results.sensitivity.load()


def reproduction(papers: str | Sequence[str] | None) -> Reproduction:
    """All the papers are read before any is computed, so that a wrong name is refused at once."""
    names = claims.bundled() if papers is None else selection.several("papers", papers)
    read = [claims.read(str(name)) for name in names]
    return Reproduction([(paper.title, compare(paper, _sobol_indices)) for paper in read])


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
        as `computed`, whether inputs were `calibrated` to it, whether it `matches`, the `reason` for a miss, and
        the kind of `evidence` that a match is.

    Examples
    --------
    >>> bool(mcl.reproduce("rubin")["matches"].any())
    True
    """
    rows = []
    for title, comparisons in reproduction(papers).papers:
        for found in comparisons:
            claim = found.claim
            figures = claim.published.text, found.computed
            verdict = claim.calibrated, found.matches, claim.reason, str(claim.evidence)
            rows.append((title, claim.what, claim.unit, *figures, *verdict))
    return Rows(_COLUMNS, rows).to_pandas()
