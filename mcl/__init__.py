"""A Monte Carlo uncertainty engine for technology costs.

The names in `__all__` are the public API. Every module and subpackage is private, and may change.
"""

from ._version import VERSION as __version__
from .api.fits import Fit
from .api.hindcasts import Hindcast
from .api.history import fit, hindcast, pool
from .api.plots import (
    plot_break_even,
    plot_comparison,
    plot_convergence,
    plot_distribution,
    plot_fan,
    plot_ranking,
    plot_ranking_by_year,
    plot_response,
    plot_structure,
    plot_tornado,
    plot_what_must_be_true,
)
from .api.reports import compare, what_must_be_true, write_report
from .api.results import Results, open_results
from .api.running import run
from .api.studies import Study, from_salib, load, to_salib
from .errors import InvalidDrawsError, MclError, StudyError

__all__ = [
    "Fit",
    "Hindcast",
    "InvalidDrawsError",
    "MclError",
    "Results",
    "Study",
    "StudyError",
    "__version__",
    "compare",
    "fit",
    "from_salib",
    "hindcast",
    "load",
    "open_results",
    "plot_break_even",
    "plot_comparison",
    "plot_convergence",
    "plot_distribution",
    "plot_fan",
    "plot_ranking",
    "plot_ranking_by_year",
    "plot_response",
    "plot_structure",
    "plot_tornado",
    "plot_what_must_be_true",
    "pool",
    "run",
    "to_salib",
    "what_must_be_true",
    "write_report",
]
