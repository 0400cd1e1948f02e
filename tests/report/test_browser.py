"""The page in headless Chromium."""

import base64

import pytest
from typer.testing import CliRunner

from mcl.cli.main import app
from tests.report import studies
from tests.report.reading import show

# Labels that leave their figure or lie on another label, and the smallest letters on the screen.
LABELS = """
const faults = []; let smallest = Infinity;
for (const svg of document.querySelectorAll("svg")) {
  const frame = svg.getBoundingClientRect(), seen = [];
  for (const text of svg.querySelectorAll("text")) {
    const box = text.getBoundingClientRect(), name = `${svg.ariaLabel} ${text.textContent}`;
    const size = parseFloat(getComputedStyle(text).fontSize) * frame.width / svg.viewBox.baseVal.width;
    smallest = Math.min(smallest, size);
    const overlap = (a, b) => Math.min(
      Math.min(a.right, b.right) - Math.max(a.left, b.left), Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top));
    if (Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom) > 2)
      faults.push(`outside: ${name}`);
    if (seen.some(other => overlap(box, other) > 0.4 * size)) faults.push(`covered: ${name}`);
    seen.push(box);
  }
}
return [faults, smallest];
"""


@pytest.mark.parametrize("width", [390, 1200])
@pytest.mark.parametrize("name", studies.RUNS)
def test_it_is_legible_and_needs_nothing_else(browser, finished, name, width):
    show(browser, finished(name) / "report.html", width)
    faults, smallest = browser.execute_script(LABELS)
    assert faults == []
    assert 10 <= smallest < 20
    assert browser.execute_script("return document.documentElement.scrollWidth") <= width
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.get_log("browser") == []  # where a refused request, or a broken path, would show
    ids, links = browser.execute_script(
        "return ['id', 'href'].map(key => [...document.querySelectorAll(`body [*|${key}]`)]"
        ".map(x => x.getAttribute(key) ?? x.getAttribute('xlink:href')))"
    )
    assert len(set(ids)) == len(ids)
    assert {link[1:] for link in links} <= set(ids)
    assert "could not be drawn" not in browser.page_source


def test_users_text_stays_text(browser, finished):
    show(browser, finished("awkward") / "report.html", 1200)
    assert browser.title == studies.SCRIPT
    assert browser.execute_script("return document.scripts.length") == 1  # our own
    labels = browser.execute_script("return [...document.querySelectorAll('svg text')].map(x => x.textContent.trim())")
    assert {f"cell ({studies.DOLLARS})", "<b>$x^$&amp;", "_hidden", "电解槽", "<i>$_$"} <= set(labels)
    assert studies.SCRIPT + ' id="a" 1.23456 =1+1' in browser.find_element("id", "inputs").text
    assert browser.execute_script("return study.textContent").strip() == studies.AWKWARD.strip()


def test_print_opens_what_is_folded_and_fits_the_paper(browser, finished):
    show(browser, finished("wide") / "report.html", 680)  # A4, less its margins
    assert not browser.execute_script("return study.checkVisibility()")
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    try:
        assert browser.execute_script("return study.checkVisibility()")
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 680
    finally:
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    show(browser, finished("plain") / "report.html", 680)
    assert 2 <= base64.b64decode(browser.print_page()).count(b"/Type /Page\n") <= 5


def test_a_comparison_is_legible(browser, finished, tmp_path):
    CliRunner().invoke(app, ["compare", str(finished("wide")), *(f"--output=y{k}" for k in range(12))])
    show(browser, tmp_path / "comparison.html", 390)
    assert browser.execute_script(LABELS)[0] == []
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 390
