"""The limits, from the modules that set them. The comment beside each says what it counts."""

import inspect
import re
from types import ModuleType

from .markdown import table

_COMMENT = re.compile(r"^([A-Z_]+) = [^#\n]+# (.+)$", re.M)


def of(module: ModuleType) -> str:
    meanings = dict(_COMMENT.findall(inspect.getsource(module)))
    rows = [(f"{value:,}", meanings[name]) for name, value in vars(module).items() if name.isupper()]
    return table(("At most", "Of what"), rows)
