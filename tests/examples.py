"""The fenced examples of a page of the manual."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
_FENCE = re.compile(r"(?:^<!-- run by (\S+) -->\n)?^```(\w*)\n(.*?)^```$", re.M | re.S)


class Example(NamedTuple):
    run_by: str  # the file that runs it, if it needs more than test_docs.py gives
    language: str
    text: str


def examples(page):
    return [Example(*found) for found in _FENCE.findall((ROOT / page).read_text(encoding="utf-8"))]
