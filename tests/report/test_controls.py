"""Choosing, pointing and saving, as a reader does them in Chromium."""

import csv
from xml.etree import ElementTree

import pytest
from matplotlib import image
from selenium.webdriver import ActionChains
from selenium.webdriver.support.ui import Select, WebDriverWait

import mcl
from tests.commands import read_table
from tests.report.reading import show


@pytest.fixture
def folder(browser, finished):
    show(browser, finished("labelled") / "report.html", 1200)
    yield finished("labelled")
    assert browser.get_log("browser") == []


def find(browser, selector):
    return browser.find_element("css selector", selector)


def choose(browser, name, text):
    Select(browser.find_element("name", name)).select_by_visible_text(text)


def in_view(browser, element):
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
    return element


def saved(browser, folder, name, kind):
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})
    in_view(browser, find(browser, f"[data-file='{name}'] button[aria-label$={kind.upper()}]")).click()
    path = folder / f"{name}.{kind}"
    WebDriverWait(browser, 20, 0.02).until(lambda _: path.exists() and path.stat().st_size)
    return path


def saved_rows(browser, folder, name):
    return list(csv.DictReader(saved(browser, folder, name, "csv").read_text(encoding="utf-8-sig").splitlines()))


def band(folder, output, year):
    (row,) = [x for x in read_table(folder / "bands.csv") if (x["output"], x["year"]) == (output, str(year))]
    return row


def test_a_chosen_year_reads_as_a_report_written_for_it(browser, folder, tmp_path):
    def text():
        return [find(browser, f"#{name}").text for name in ("outputs", "output-1", "output-2")]

    opening = text()
    choose(browser, "year", "2033")
    chosen = text()
    assert f"System cost in 2033 has a median of {float(band(folder, 'cost', 2033)['p50']):.0f} EUR/kW" in chosen[1]
    choose(browser, "year", "2040")
    assert text() == opening != chosen
    show(browser, mcl.write_report(folder, year=2033, out=tmp_path / "2033.html"), 1200)
    assert text() == chosen


def test_a_chosen_output_stands_alone_until_a_link_leads_to_another(browser, folder):
    def shown():
        return [find(browser, f"#output-{number}").is_displayed() for number in (1, 2)]

    choose(browser, "output", "fleet")
    assert shown() == [False, True]
    in_view(browser, browser.find_element("link text", "System cost")).click()
    assert shown() == [True, False]
    choose(browser, "output", "All")
    assert shown() == [True, True]


def test_the_values_under_the_pointer_are_those_of_the_run(browser, folder):
    fan = in_view(browser, find(browser, "[data-file='fan-cost'] svg"))

    def values(_):
        ActionChains(browser, 0).move_to_element_with_offset(fan, 30, 0).perform()  # a late scroll event hides them
        lines = find(browser, "#tip").text.splitlines()
        return dict(zip(lines[::2], lines[1::2], strict=True))

    tip = WebDriverWait(browser, 20, 0.02).until(values)
    expected = band(folder, "cost", 2035)
    assert tip["year"] == "2035"
    for name, column in {"P2.5": "p2.5", "Median": "p50", "P97.5": "p97.5"}.items():
        assert float(tip[name]) == pytest.approx(float(expected[column]), rel=5e-4)
    ActionChains(browser, 0).move_to_element_with_offset(fan, -300, 0).perform()
    assert not find(browser, "#tip").is_displayed()


def test_figures_and_tables_are_saved_in_any_year(browser, folder, tmp_path):
    choose(browser, "year", "2033")
    texts = [node.text for node in ElementTree.parse(saved(browser, tmp_path, "fan-cost", "svg")).iter()]
    assert "system cost (EUR/kW)" in texts
    pixels = image.imread(saved(browser, tmp_path, "ranking-cost", "png"))
    assert pixels.shape[1] == 1800 and 0.5 < pixels[..., :3].mean() < 0.99

    medians = {row["year"]: float(row["Median"]) for row in saved_rows(browser, tmp_path, "fan-cost")}
    assert medians == {str(y): pytest.approx(float(band(folder, "cost", y)["p50"]), 5e-4) for y in range(2030, 2041)}
    table = {row["Output"]: float(row["Base case"]) for row in saved_rows(browser, tmp_path, "outputs")}
    assert table == {"system cost": pytest.approx(150 * 0.97**3, abs=0.5), "fleet": -150_000}
    assert [row["Input"] for row in saved_rows(browser, tmp_path, "inputs")] == ["'=yearly fall", "price today"]


def test_without_scripts_it_has_every_section_and_no_dead_controls(browser, folder):
    figures = len(browser.find_elements("css selector", "figure svg"))
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    try:
        show(browser, folder / "report.html", 1200)
        assert not find(browser, "#controls").is_displayed() and not browser.find_elements("tag name", "button")
        assert sum(x.is_displayed() for x in browser.find_elements("css selector", "figure svg")) == figures > 12
    finally:
        browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})
