"""Each page's examples run in order, in one empty folder.

A `yaml` block is a whole study, saved under the name in its first line (`# name.yaml`) and checked; a `csv`
block is saved likewise. `sh` and `python` blocks must succeed. A `text` block is output: its lines, each up to any
`…`, must have been printed in that order by the commands above it. A picture from `figures/` must look like the file
of that name that the page's examples wrote. With MCL_REFRESH_FIGURES=1, it is replaced by that file.
"""

import contextlib
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
from PIL import Image

import mcl
from docs.generate import pages
from tests.examples import ROOT, examples

PAGES = [str(path.relative_to(ROOT)) for path in [*sorted(ROOT.glob("*.md")), *pages.PAGES]]
FIGURE_WIDTH = 1100
PATCHES = (24, 16)  # coarse, since other versions of matplotlib move things by a few pixels


def shell(text):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(["bash", "-ec", text], capture_output=True, text=True, env=os.environ | {"PATH": path})
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def assert_printed(lines, printed):
    rest = " ".join(printed.split())
    for line in lines:
        start = " ".join(line.split("…")[0].split())
        assert start in rest, f"not printed, or not in this order: {line}\n\n{printed}"
        rest = rest[rest.index(start) + len(start) :]


def brightness(image):
    return np.asarray(image.convert("L").resize(PATCHES, Image.Resampling.LANCZOS), float)


def assert_drawn(shown):
    (written,) = Path().rglob(shown.name)
    image = Image.open(written).convert("RGB")
    if os.environ.get("MCL_REFRESH_FIGURES"):
        image.thumbnail((FIGURE_WIDTH, 2 * FIGURE_WIDTH), Image.Resampling.LANCZOS)
        image.quantize(128, Image.Quantize.FASTOCTREE).save(shown, optimize=True)
    difference = np.abs(brightness(image) - brightness(Image.open(shown)))
    assert difference.max() < 20 and difference.mean() < 2.5, f"{shown.name} is not what its example draws"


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
            assert_printed(text.splitlines(), printed.getvalue())
    for picture in re.findall(r"!\[[^]]*\]\([./]*(figures/[^)]+)\)", (ROOT / page).read_text(encoding="utf-8")):
        assert_drawn(ROOT / "docs" / picture)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", (ROOT / page).read_text(encoding="utf-8"))
    assert [link for link in links if not ((ROOT / page).parent / link).exists()] == []


def test_the_generated_parts_are_current():
    texts = {page: page.read_text(encoding="utf-8") for page in pages.PAGES}
    assert sum(len(pages.PART.findall(text)) for text in texts.values()) >= 6
    assert [page.name for page, text in texts.items() if pages.refreshed(text) != text] == [], "python -m docs.generate"


def test_the_site_builds_strictly_with_search(tmp_path):
    shell(f"mkdocs build --config-file '{ROOT / 'mkdocs.yml'}' --site-dir '{tmp_path / 'site'}'")
    assert "learning rate" in Path("site/search/search_index.json").read_text(encoding="utf-8")


def test_the_notebook_prints_what_it_shows():
    def streams(notebook):
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        return "".join(output.text for output in outputs if output.get("name") == "stdout")

    notebook = nbformat.read(ROOT / "docs/tutorial.ipynb", 4)
    shown = streams(notebook)
    nbclient.NotebookClient(notebook, timeout=200, resources={"metadata": {"path": "."}}).execute()
    assert shown
    assert streams(notebook) == shown
