"""Moving the functions in a dictionary study into its section `functions`, so that the rest can be written as YAML."""

import re
from collections.abc import Mapping
from typing import Any

from mcl import limits
from mcl.errors import MclError

from .function import Bound, Function

_OWN_NAMES = ("outputs", "parameters")  # a function that is a whole entry of these keeps the entry's name


def file_name(name: str) -> str:
    return f"function {name}.json"


class Extraction:
    def __init__(self, study: Mapping[str, Any]) -> None:
        self.functions: dict[str, Bound] = {}
        self._section: dict[str, Any] = {}
        self._entries = 0
        sections = [x for x in study.values() if isinstance(x, Mapping)]
        self._names = {name for section in sections for name in section}
        self.study = {word: self._in_section(word, content) for word, content in study.items()}
        if self._section:
            if "functions" in study:
                raise MclError("functions: mcl writes this section itself. Put each function under `outputs`.")
            self.study = {"functions": self._section} | {word: x for word, x in self.study.items() if x != {}}
        else:
            self.study = dict(study)

    def _in_section(self, word: str, content: Any) -> Any:
        if word not in _OWN_NAMES or not isinstance(content, Mapping):
            return self._replaced(content, (str(word),))
        rest = {}
        for name, item in content.items():
            if isinstance(item, Function) or callable(item):
                self._add(name, item, is_output=word == "outputs")
            else:
                rest[name] = self._replaced(item, (word, str(name)))
        return rest

    def _replaced(self, item: Any, keys: tuple[str, ...]) -> Any:
        """Elsewhere, a function gets a name of its own, and that name takes its place."""
        self._entries += 1
        if isinstance(item, Function) or callable(item):
            name = re.sub(r"\W", "_", "_".join(["function", *keys[1:]]))
            while name in self._names:
                name += "_"
            self._add(name, item, is_output=False)
            return name
        if not isinstance(item, Mapping) or len(keys) > limits.NESTING or self._entries > limits.ENTRIES:
            return item  # what is past a limit is refused when it is written
        return {word: self._replaced(child, (*keys, str(word))) for word, child in item.items()}

    def _add(self, name: str, item: Any, is_output: bool) -> None:
        function = item if isinstance(item, Function) else Function(item, {})
        self._names.add(name)
        given = function.arguments(self._names)
        inputs = {x: self._replaced(value, ("functions", name, x)) for x, value in given.items()}
        self.functions[name] = function.bound(list(inputs))
        self._section[name] = {"file": file_name(name), "inputs": inputs, "output": is_output}
