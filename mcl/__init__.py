"""A Monte Carlo uncertainty engine for technology costs.

The names in `__all__` are the public API. Every module and subpackage is private, and may change.
"""

from ._version import VERSION as __version__
from .api import Results, Study, from_salib, load, open_results, run, to_salib
from .errors import InvalidDrawsError, MclError, StudyError

__all__ = [
    "InvalidDrawsError",
    "MclError",
    "Results",
    "Study",
    "StudyError",
    "__version__",
    "from_salib",
    "load",
    "open_results",
    "run",
    "to_salib",
]
