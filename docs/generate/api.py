"""Every public name, from the NumPy-style docstrings that `help()` shows."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from typing import Any

import mcl

from .markdown import table

_HEADING = re.compile(r"^([A-Z][\w ]+)\n-{3,}\n", re.M)
_ENTRY = re.compile(r"^(\S.*?)(?: : (.+))?\n((?:    .*\n?)+)", re.M)


def _section(heading: str, text: str) -> str:
    if heading == "Examples":
        return f"```pycon\n{text.strip()}\n```"
    entries = _ENTRY.findall(text)
    if heading in ("Parameters", "Attributes"):
        rows = [(f"`{name}`", kind, meaning) for name, kind, meaning in entries]
        return table((heading.removesuffix("s"), "Type", "Meaning"), rows)
    if heading in ("Returns", "Raises"):
        return "\n\n".join(f"**{heading}** `{kind}`. {' '.join(meaning.split())}" for kind, _, meaning in entries)
    return f"**{heading}.** {text.strip()}"


def _docstring(item: Any) -> Iterator[str]:
    summary, *parts = _HEADING.split(inspect.cleandoc(item.__doc__ or ""))
    yield summary.strip()
    yield from map(_section, parts[::2], parts[1::2])


def _signature(name: str, function: Any) -> str:
    parameters = inspect.signature(function).parameters.values()
    plain = [x.replace(annotation=x.empty) for x in parameters if x.name != "self"]
    lines = textwrap.wrap(f"{name}{inspect.Signature(plain)}", 100, subsequent_indent="    ")
    return "\n".join(["```signature", *lines, "```"])


def _class(name: str, owner: type) -> Iterator[str]:
    public = sorted(x for x in set(dir(owner)) - set(dir(Exception)) if not x.startswith("_"))
    members = {member: inspect.getattr_static(owner, member) for member in public}
    if properties := [(f"`{member}`", x.__doc__ or "") for member, x in members.items() if not callable(x)]:
        yield table(("Property", "Meaning"), properties)
    for member, item in members.items():
        if callable(item):
            yield from (f"### {name}.{member}", _signature(member, item), *_docstring(item))


def reference() -> str:
    names = sorted(set(mcl.__all__) - {"__version__"}, key=lambda name: (name[0].isupper(), name))
    anchors = {name: f"class-{name.lower()}" if name[0].isupper() else name for name in names}
    parts = [", ".join(f"[`{name}`](#{anchor})" for name, anchor in anchors.items())]
    for name in names:
        item = getattr(mcl, name)
        if inspect.isclass(item):
            parts += [f"## class {name}", *_docstring(item), *_class(name, item)]
        else:
            parts += [f"## {name}", _signature(f"mcl.{name}", item), *_docstring(item)]
    return "\n\n".join(parts)
