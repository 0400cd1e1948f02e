"""A study given as Python objects, written out as YAML so that its results can repeat it."""

import io
import json
import numbers
import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from mcl import limits
from mcl.errors import Place, refusal

from .source import Source


class _Plain:
    """Copies NumPy and pandas objects, tuples and paths as dicts, lists, text and numbers."""

    def __init__(self, label: str) -> None:
        self._label, self._entries = label, 0

    def copy(self, item: Any, keys: tuple[str, ...]) -> object:
        self._entries += 1
        if len(keys) > limits.NESTING or self._entries > limits.ENTRIES:
            message = f"a study may nest {limits.NESTING} levels and have {limits.ENTRIES:,} entries. Make it smaller."
            raise refusal(Place(self._label, 0, keys[:4]), message)
        if hasattr(item, "items"):  # a pandas Series too
            return self._mapping(item, keys)
        item = item.tolist() if hasattr(item, "tolist") else item
        if isinstance(item, list | tuple | range):
            return [self.copy(x, (*keys, str(k))) for k, x in enumerate(item, 1)]
        if item is None or isinstance(item, bool):
            return item
        if isinstance(item, str | os.PathLike):
            return "".join(os.fsdecode(item))  # YAML cannot write a subclass of str
        if isinstance(item, int | float) and abs(item) <= sys.float_info.max:
            return int(item) if isinstance(item, int) else float(item)
        raise refusal(Place(self._label, 0, keys), f"{item!r:.80} is not a finite number, text, list or dict.")

    def _mapping(self, item: Any, keys: tuple[str, ...]) -> dict[object, object]:
        found: dict[object, object] = {}
        for written, child in item.items():
            key = self.copy(written, keys) if isinstance(written, str | numbers.Real) else None
            key = int(key) if isinstance(key, float) and key.is_integer() else key
            if type(key) not in (str, int):
                raise refusal(Place(self._label, 0, keys), f"a key must be a name or a year, not {written!r:.80}.")
            if key in found:
                raise refusal(Place(self._label, 0, keys), f"`{key}` is repeated. Remove one.")
            found[key] = self.copy(child, (*keys, str(key)))
        return found


def setting(name: str, value: object) -> str:
    """As YAML text, which is what --set takes."""
    plain = _Plain("set").copy(value, (name,))
    return plain if isinstance(plain, str) else json.dumps(plain, ensure_ascii=False)


def source(study: Mapping[str, Any]) -> Source:
    """Its label, which names the default results folder, comes from its `name`."""
    title = study.get("name")
    label = re.sub(r"\W+", "_", title)[:60].strip("_") if isinstance(title, str) else ""
    label, text, writer = label or "study", io.StringIO(), YAML(typ="safe", pure=True)
    writer.width, writer.representer.sort_base_mapping_type_on_output = limits.FILE_BYTES, False
    writer.dump(_Plain(label).copy(study, ()), text)
    if text.tell() > limits.FILE_BYTES:
        raise refusal(Place(label), f"as YAML, a study may have {limits.FILE_BYTES:,} characters. Split the study.")
    return Source(label, text.getvalue(), folder=Path.cwd())
