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


class _PlainCopier:
    """Copies NumPy and pandas objects, tuples and paths as dicts, lists, text and numbers."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._entries = 0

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

    def _key(self, written: Any, keys: tuple[str, ...]) -> str | int:
        key = self.copy(written, keys) if isinstance(written, str | numbers.Real) else None
        if isinstance(key, float) and key.is_integer():
            return int(key)
        if isinstance(key, bool) or not isinstance(key, str | int):
            raise refusal(Place(self._label, 0, keys), f"a key must be a name or a year, not {written!r:.80}.")
        return key

    def _mapping(self, item: Any, keys: tuple[str, ...]) -> dict[object, object]:
        found: dict[object, object] = {}
        for written, child in item.items():
            key = self._key(written, keys)
            if key in found:
                raise refusal(Place(self._label, 0, keys), f"`{key}` is repeated. Remove one.")
            found[key] = self.copy(child, (*keys, str(key)))
        return found


def setting(name: str, value: object) -> str:
    """Return a value as YAML text, which is what --set takes."""
    plain = _PlainCopier("set").copy(value, (name,))
    return plain if isinstance(plain, str) else json.dumps(plain, ensure_ascii=False)


def _label(title: object) -> str:
    """Return what names the study in messages, and its default results folder."""
    words = re.sub(r"\W+", "_", title) if isinstance(title, str) else ""
    return words[:60].strip("_") or "study"


def source(study: Mapping[str, Any]) -> Source:
    """Write a study out as YAML, with its keys in their order."""
    label = _label(study.get("name"))
    writer = YAML(typ="safe", pure=True)
    writer.width = limits.FILE_BYTES
    writer.representer.sort_base_mapping_type_on_output = False
    text = io.StringIO()
    writer.dump(_PlainCopier(label).copy(study, ()), text)
    if text.tell() > limits.FILE_BYTES:
        raise refusal(Place(label), f"as YAML, a study may have {limits.FILE_BYTES:,} characters. Split the study.")
    return Source(label, text.getvalue(), folder=Path.cwd())
