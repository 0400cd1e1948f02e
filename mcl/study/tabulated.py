"""Parts of a study that are kept in tables."""

from ..errors import Problems
from .document import Entry


def path(entry: Entry, problems: Problems) -> Entry:
    """`{file: ...}` as the `{YEAR: value}` that it stands for."""
    raise NotImplementedError


def with_parameters(root: Entry, problems: Problems) -> Entry:
    """The study with the rows of its parameter tables under `parameters`."""
    return root
