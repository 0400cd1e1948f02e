"""A Monte Carlo uncertainty engine for technology costs.

`load` reads a study, `run` samples it, and the `Results` hold its probability bands and the ranking of its inputs.
The names in `__all__` are the public API. Every module and subpackage is private, and may change.

Examples
--------
>>> import mcl
>>> results = mcl.run("battery", samples=1024, report=False)
>>> results.bands["battery"].dims
('quantile', 'year')
"""

import importlib as _importlib
from typing import TYPE_CHECKING

from ._version import VERSION as __version__  # noqa: F401

# Each name is imported when it is first used, so that a command loads only what it needs.
_NAMES_BY_MODULE = {
    "errors": ["InvalidDrawsError", "MclError", "StudyError"],
    "api.bundled": ["catalogue", "init", "list_studies", "schema"],
    "api.checking": ["check"],
    "api.decisions": ["Decision", "decide"],
    "api.fits": ["Fit"],
    "api.hindcasts": ["Hindcast"],
    "api.history": ["fit", "hindcast", "pool"],
    "api.monitoring": ["status"],
    "api.papers": ["reproduce"],
    "api.plots": [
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
    ],
    "api.reports": ["compare", "what_must_be_true", "write_comparison", "write_report"],
    "api.results": ["Results", "open_results"],
    "api.running": ["run", "run_batch"],
    "api.shapley": ["ShapleyEffects", "shapley"],
    "api.updates": ["Update", "update"],
    "api.studies": ["Study", "from_salib", "function", "load", "to_salib"],
    "api.tables": ["table"],
}

if TYPE_CHECKING:  # the same names again, for type checkers and editors
    from .api.bundled import catalogue as catalogue
    from .api.bundled import init as init
    from .api.bundled import list_studies as list_studies
    from .api.bundled import schema as schema
    from .api.checking import check as check
    from .api.decisions import Decision as Decision
    from .api.decisions import decide as decide
    from .api.fits import Fit as Fit
    from .api.hindcasts import Hindcast as Hindcast
    from .api.history import fit as fit
    from .api.history import hindcast as hindcast
    from .api.history import pool as pool
    from .api.monitoring import status as status
    from .api.papers import reproduce as reproduce
    from .api.plots import plot_break_even as plot_break_even
    from .api.plots import plot_comparison as plot_comparison
    from .api.plots import plot_convergence as plot_convergence
    from .api.plots import plot_distribution as plot_distribution
    from .api.plots import plot_fan as plot_fan
    from .api.plots import plot_ranking as plot_ranking
    from .api.plots import plot_ranking_by_year as plot_ranking_by_year
    from .api.plots import plot_response as plot_response
    from .api.plots import plot_structure as plot_structure
    from .api.plots import plot_tornado as plot_tornado
    from .api.plots import plot_what_must_be_true as plot_what_must_be_true
    from .api.reports import compare as compare
    from .api.reports import what_must_be_true as what_must_be_true
    from .api.reports import write_comparison as write_comparison
    from .api.reports import write_report as write_report
    from .api.results import Results as Results
    from .api.results import open_results as open_results
    from .api.running import run as run
    from .api.running import run_batch as run_batch
    from .api.shapley import ShapleyEffects as ShapleyEffects
    from .api.shapley import shapley as shapley
    from .api.studies import Study as Study
    from .api.studies import from_salib as from_salib
    from .api.studies import function as function
    from .api.studies import load as load
    from .api.studies import to_salib as to_salib
    from .api.tables import table as table
    from .api.updates import Update as Update
    from .api.updates import update as update
    from .errors import InvalidDrawsError as InvalidDrawsError
    from .errors import MclError as MclError
    from .errors import StudyError as StudyError

    __all__: list[str]
else:
    _MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}
    __all__ = sorted([*_MODULE_OF, "__version__"])

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'mcl' has no attribute {name!r}")
        found = getattr(_importlib.import_module(f".{_MODULE_OF[name]}", __name__), name)
        globals()[name] = found
        return found

    def __dir__() -> list[str]:
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
