"""The fenced examples of a page of the manual."""

import os
import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
_FENCE = re.compile(r"(?:^<!-- run by (\S+) -->\n)?^```(\w*)\n(.*?)^```$", re.M | re.S)
_GENERATED = re.compile(r"<!-- generated: .*?<!-- end -->", re.S)


class Example(NamedTuple):
    run_by: str  # the file that runs it, if it needs more than test_docs.py gives
    language: str
    text: str


def examples(page):
    """Those in generated parts come from docstrings, which test_docstrings.py runs."""
    written = _GENERATED.sub("", (ROOT / page).read_text(encoding="utf-8"))
    return [Example(*found) for found in _FENCE.findall(written)]


def answered_study(name):
    """The study behind the answers in tests/expected: a copy there, or else the bundled one."""
    copy = ROOT / "tests" / "expected" / f"{name}.yaml"
    return copy if copy.exists() else ROOT / "studies" / f"{name}.yaml"


def source_files():
    """Every Python file of the package, at any depth, and through the links to kernels/ and studies/."""
    folders = os.walk(ROOT / "mcl", followlinks=True)
    return sorted(Path(folder, name) for folder, _, names in folders for name in names if name.endswith(".py"))
