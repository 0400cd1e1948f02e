"""A Monte Carlo uncertainty engine for technology costs.

The names in `__all__` are the public API. Every module and subpackage is private, and may change.
"""

from ._version import VERSION as __version__
from .api.coupling import *  # noqa: F403
from .api.exports import *  # noqa: F403
from .api.history import *  # noqa: F403
from .api.reports import *  # noqa: F403
from .api.results import Results, open_results
from .api.running import run
from .api.studies import Study, from_salib, load, to_salib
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
