"""What a report, its figures and the terminal tell a reader: labels, bands, doubts and what was read."""

import re
import subprocess
import sys

import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure
from typer.testing import CliRunner

import mcl
from mcl.cli.main import app
from tests.commands import read_table
from tests.report import studies
from tests.report.reading import part, rows, titles, words


def printed(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def page_of(results):
    return results.path.with_name("report.html")


def test_people_read_labels_and_data_files_keep_names(finished):
    folder = finished("labelled")
    answers = words(part(folder / "report.html", "answers"))
    assert "System cost in 2040 depends most on price today" in answers
    assert "Grid parity (system cost below 100 EUR/kW)" in answers
    assert {row["output"] for row in read_table(folder / "bands.csv")} == {"cost", "fleet"}
    with mcl.open_results(folder) as results:
        markdown, iamc, book = (results.export(to, out=".")[0] for to in ("markdown", "iamc", "xlsx"))
    assert "| reaching grid parity | price today" in " ".join(markdown.read_text().split())
    assert "system cost" not in iamc.read_text()
    first = dict(zip(*list(openpyxl.load_workbook(book)["Bands"].values)[:2], strict=True))
    assert (first["output"], first["output_label"]) == ("cost", "system cost")


def test_the_outer_band_follows_the_quantiles_and_a_constant_output_is_shown_once(finished):
    page = finished("labelled") / "report.html"
    answers = words(part(page, "answers"))
    said = re.search(r"fleet has a median of −(\S+) EUR, and a 95% chance of lying between −(\S+) and", answers)
    assert [float(x.replace(",", "")) for x in said.groups()] == pytest.approx([150_000, 197_500], abs=100)
    assert rows(part(page, "outputs"))[0][2:5] == ["P2.5", "Median", "P97.5"]
    assert "The distribution of fleet." in titles(page) and "fleet by year." not in titles(page)
    band = mcl.plot_fan(page.parent, "fleet", ax=Figure().add_subplot()).collections[0]
    assert band.get_paths()[0].get_extents().intervaly == pytest.approx([-197_500, -102_500], abs=100)


def test_the_terminal_does_the_same(write):
    study = write(studies.LABELLED.replace("run: {", "run: {ranked_years: [2035, 2040], "))
    lines = [line.split() for line in printed("run", study, "--samples", 256, "--no-report").splitlines()]
    assert ["output", "unit", "year", "P2.5", "P5", "P25", "P50", "P75", "P95", "P97.5", "mean", "±", "s.e."] in lines
    assert [line[2] for line in lines if line[:1] == ["fleet"]] == ["all"]
    assert [line[2] for line in lines if line[:2] == ["What", "drives"]] == ["cost", "cost", "fleet,", "cheap", "cheap"]


def test_a_target_has_its_standard_error_and_its_ranking(finished):
    folder = finished("labelled")
    header, row = rows(part(folder / "report.html", "targets"))[:2]
    error = float(read_table(folder / "target_errors.csv")[-1]["standard_error"])
    assert float(row[header.index("Standard error")].rstrip("%")) == pytest.approx(100 * error, rel=0.05)
    assert "What drives reaching grid parity by 2040." in titles(folder / "report.html")
    assert len(mcl.plot_ranking(folder, "cheap", ax=Figure().add_subplot()).get_yticks()) == 2
    with pytest.raises(mcl.MclError, match="Give it `rank: true`"):
        mcl.plot_ranking(finished("plain"), "cheap")


def test_an_index_with_a_wide_interval_is_not_known_anywhere(write, tmp_path):
    law = "{dist: normal, mean: 0, sd: 1}"
    study = write(f"parameters: {{a: {law}, b: {law}}}\noutputs: {{y: exp(3 * a + 3 * b)}}")
    terminal = printed("run", study, "--samples", 256, "--out", "wide")
    assert all(float(row["ST_conf"]) > 0.25 for row in read_table(tmp_path / "wide/sensitivity.csv"))
    section = part(tmp_path / "wide/report.html", "output-1")
    assert all(row[2].startswith("not known (") for row in rows(section)[1:])
    for text in (" ".join(terminal.split()), words(section)):
        assert "not known (" in text and "Run more samples" in text and "≈ 0 (" not in text
    ax = mcl.plot_ranking("wide", ax=Figure().add_subplot())
    assert [text.get_text() for text in ax.texts].count("not known") == 2
    assert not any(bar.get_width() for bar in ax.patches[:2])


def test_it_shows_the_warnings_and_what_was_read_from_tables(run, tmp_path):
    (tmp_path / "costs.csv").write_text("year,case,capex (EUR/kW)\n2030,low,900\n2040,low,500\n2030,high,1200\n")
    text = """
years: {from: 2030, to: 2040}
parameters:
  capex: {file: costs.csv, where: {case: low}}
  idle: {dist: uniform, min: 0, max: 1}
outputs: {y: capex}
"""
    page = page_of(run(text, samples=128, report=True))
    assert "Warning." in (answers := words(part(page, "answers"))) and "idle" in answers
    assert rows(part(page, "tables"))[1][2:] == ["EUR/kW", "2 of 3", "900 (2030)", "500 (2040)"]


def test_a_logarithmic_axis_of_real_points(run):
    text = "axis: {name: size, unit: t, from: 0.5, to: 40, count: 5, spacing: log}\n"
    results = run(text + "parameters: {b: {dist: uniform, min: 0.1, max: 0.3}}\noutputs: {y: size**-b}", samples=128)
    ax = mcl.plot_fan(results, ax=Figure().add_subplot())
    assert ax.get_xscale() == "log" and ax.get_xlim() == pytest.approx((0.5, 40))
    assert "What drives y at 4.47214 t." in titles(mcl.write_report(results, year=4.47214))


def test_a_later_report_leaves_out_what_needs_a_function_that_was_not_stored(caplog):
    def solved(x):
        return np.array([float(value) ** 2 for value in x])

    study = {
        "parameters": {"x": {"dist": "uniform", "min": 1, "max": 2}},
        "outputs": {"square": solved, "double": "2 * x"},
        "targets": {"small": {"output": "square", "below": 2}, "beaten": {"output": "double", "above": "1.5 * square"}},
    }
    with mcl.run(study, samples=512, out="kept") as results:
        first = set(titles(page_of(results)))
    page = mcl.write_report("kept")
    assert first - set(titles(page)) == {"One input at a time, for square.", "What must be true to reach beaten."}
    assert "do not hold one of the study's Python functions" in words(part(page, "answers"))
    assert [row[5] for row in rows(part(page, "outputs"))[1:]] == ["2.25", "3.00"]
    assert "could not" not in caplog.text
    with pytest.raises(mcl.MclError, match="function"):
        mcl.plot_tornado("kept", "square")


def test_writing_a_page_imports_no_large_library(finished):
    code = "import sys, mcl; mcl.write_report(sys.argv[1], out='page.html'); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code, finished("plain")], capture_output=True, text=True, check=True)
    assert [name for name in done.stdout.split() if name in ("matplotlib", "xarray", "pandas", "numba")] == []
