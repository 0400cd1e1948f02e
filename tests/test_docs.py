"""Each page's examples run in order, in one empty folder.

A `yaml` block is a whole study, saved under the name in its first line (`# name.yaml`) and checked; a `csv`
block is saved likewise. `sh` and `python` blocks must succeed. A `text` block is output: each of its lines,
up to any `…`, must have been printed by the commands above it.
"""

import contextlib
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import mcl
from tests.examples import ROOT, examples

PAGES = [str(path.relative_to(ROOT)) for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]]


def shell(text):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(["bash", "-ec", text], capture_output=True, text=True, env=os.environ | {"PATH": path})
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize("page", PAGES)
def test_examples(page):
    printed, names = io.StringIO(), {}
    for run_by, language, text in examples(page):
        if run_by:
            assert Path(page).name in (ROOT / run_by).read_text(encoding="utf-8")
        elif language in ("yaml", "csv"):
            first, _, rest = text.partition("\n")
            name = re.fullmatch(r"# (\S+)", first)[1]
            Path(name).write_text(text if language == "yaml" else rest, encoding="utf-8")
            if language == "yaml":
                assert mcl.load(name).base_case()
        elif language == "sh":
            printed.write(shell(text))
        elif language == "python":
            with contextlib.redirect_stdout(printed):
                exec(text, names)
        else:
            assert language == "text"
            for line in text.splitlines():
                assert " ".join(line.split("…")[0].split()) in " ".join(printed.getvalue().split())


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", (ROOT / page).read_text(encoding="utf-8"))
    assert [link for link in links if not ((ROOT / page).parent / link).exists()] == []
