"""Workbooks, Markdown, LaTeX and notebook summaries, each read back by a parser of its format."""

import re
import shutil
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

import mcl
from mcl.report.exports import markup
from mcl.report.exports.summary import SummaryTable
from tests.report.exports.conftest import AWKWARD, STUDIES


def parsed(page):
    return ET.fromstring(f"<body>{page}</body>")


def cells(root):
    return [["".join(cell.itertext()) for cell in row] for row in root.iter("tr")]


def from_markdown(text):
    return parsed(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text))


def test_the_workbook_holds_the_runs_own_tables(ran):
    results = ran("plain")
    sheets = pd.read_excel(results.export("xlsx", out=".")[0], sheet_name=None)
    for sheet in ("Bands", "Standard errors", "Targets", "Break-even", "Sensitivity", "Second order"):
        table = pd.read_csv(results.path.with_name(re.sub("[ -]", "_", sheet.lower()) + ".csv"))
        table = table.drop(columns="by", errors="ignore")
        pd.testing.assert_frame_equal(sheets[sheet][table.columns], table, rtol=1e-12, check_dtype=False)
    base = sheets["Bands"].set_index(["output", "year"])["base"]
    assert base["pem", 2035] == pytest.approx(1000 * 1.5 ** (10 * np.log2(0.825)))
    rate = sheets["Inputs"].set_index("input").loc["pem.learning_rate"]
    assert (rate["base"], rate["note"], rate["distribution"][:7]) == (pytest.approx(0.175), "=assumed", "uniform")


def test_no_cell_is_a_formula_or_an_error(ran):
    book = openpyxl.load_workbook(ran("awkward").export("xlsx", out=".")[0])
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n"}
    rows = list(book["Bands"].values)[1::2]
    assert [(row[0], row[2]) for row in rows] == [(name, name) for name in AWKWARD]


def test_a_workbook_without_years_or_ranking_says_what_was_dropped(ran):
    results = ran("timeless")
    sheets = pd.read_excel(results.export("xlsx", out=".")[0], sheet_name=None)
    assert list(sheets) == ["Bands", "Standard errors", "Targets", "Inputs", "About", "Study", "Target errors"]
    assert set(sheets["Bands"]["dropped"]) == {results.attrs["dropped_samples"]} != {0}


def test_markdown_gives_the_figures_rounded(ran):
    results = ran("plain")
    rows = cells(from_markdown(results.export("markdown", out=".", rename={"pem": "PEM"})[0].read_text("utf-8")))
    assert rows[0] == ["Output", "Unit", "Year", "Base case", "P5", "P50", "P95", "Mean"]
    row = next(row for row in rows if row[:3] == ["PEM", "EUR2020/kW", "2035"])
    bands = results.bands["pem"].sel(year=2035, quantile=[0.05, 0.5, 0.95]).values
    assert list(map(float, row[4:7])) == np.round(bands).tolist()
    # 1000 · (1 - rate)^(10 · log2(1.5)) < 300 needs a rate above 18.6%, and a rate of 24.25% needs 7.4 years.
    assert ["cheap", "43%", "2033", ">2035", ">2035"] in rows
    assert [row[1] for row in rows if row[0] == "lcoh" and len(row) == 4][:2] == ["price", "learning rate of pem"]
    assert ["pv", "price", "≈ 0", "≈ 0"] in rows


def test_a_narrow_spread_is_not_rounded_away(run):
    results = run("outputs: {y: 1000000 + x}\nparameters: {x: {dist: uniform, min: 0, max: 1}}", samples=1024)
    row = cells(from_markdown(results.export("markdown")[0].read_text("utf-8")))[1]
    assert row[3:6] == ["1,000,000.05", "1,000,000.50", "1,000,000.95"]


def test_tables_follow_another_axis_or_none(ran):
    rows = cells(from_markdown(ran("plants").export("markdown", out="a.md")[0].read_text("utf-8")))
    assert rows[0][2] == "plant"
    assert ["Target", "Reached by plant 8", "P5", "P50", "P95"] in rows
    text = ran("timeless").export("markdown", out="b.md")[0].read_text("utf-8")
    assert "Year" not in text
    assert "invalid base samples were dropped" in text


@given(st.text(st.sampled_from("ab1 .-+)(=\\`*_[]<>|&;$~#!é"), min_size=1, max_size=12) | st.sampled_from(AWKWARD))
def test_any_text_stays_text_in_markdown_and_html(text):
    table, plain = SummaryTable(f"T {text}", ["a", "b"], [[text, "1"]], 1, f"{text} N"), " ".join(text.split())
    root = from_markdown(markup.as_markdown(table))
    assert {x.tag for x in root.iter()} == {"body", "h2", "table", "thead", "tbody", "tr", "th", "td", "p"}
    assert cells(root)[1] == cells(parsed(markup.as_html(table, 5)))[1] == [plain, "1"]
    assert root.find("p").text == f"{plain} N".strip()


def test_latex_is_escaped_and_every_row_has_its_columns(ran):
    text = ran("awkward").export("latex", out=".")[0].read_text("utf-8")
    assert r"\$5 \& 10\% \#1 \textasciitilde{}\textasciicircum{}\{x\} \textbackslash{}input &" in text
    tables = re.findall(r"\\begin\{tabular\}\{(\w+)\}(.*?)\\end", text, re.DOTALL)
    assert len(tables) == 2
    for columns, body in tables:
        assert {len(re.split(r"(?<!\\)&", row)) for row in body.splitlines() if row.endswith(r"\\")} == {len(columns)}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex, with booktabs")
def test_pdflatex_sets_the_tables(ran):
    ran("awkward").export("latex", out="awkward.tex")
    names = {"pem": '[CO₂] €/m³ μ-é "q" --', "pv": "*α ≤ Ω"}
    (long,) = ran("plain").export("latex", out="long.tex", year=range(2025, 2036), rename=names)
    Path("longer.tex").write_text(markup.as_latex(SummaryTable("Long", ["a", "b"], [["[x]", "-1"]] * 90, 1)), "utf-8")
    body = rf"\input{{awkward}}\input{{{long.stem}}}\input{{longer}}"
    page = rf"\documentclass{{article}}\usepackage{{booktabs,longtable}}\begin{{document}}{body}\end{{document}}"
    Path("paper.tex").write_text(page, "utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "-draftmode", "paper"], capture_output=True, input=b"")
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-2000:]


@pytest.mark.parametrize("name", STUDIES)
def test_a_notebook_shows_every_output_as_text(ran, name):
    study, results = mcl.load(STUDIES[name][0]), ran(name)
    for root in (parsed(study._repr_html_()), parsed(results._repr_html_())):
        assert set(study.outputs) <= {row[0] for row in cells(root)}
        assert not {"script", "b"} & {x.tag for x in root.iter()}
    assert set(study.inputs) <= {row[0] for row in cells(parsed(study._repr_html_()))}
    assert ("dropped" in results._repr_html_()) == (name == "timeless")


def test_the_year_asked_for_holds_for_targets_and_pairs(ran):
    results = ran("plain")
    rows = cells(from_markdown(results.export("markdown", out=".", year=[2025, 2035])[0].read_text("utf-8")))
    assert ["Target", "Reached by 2025", "Reached by 2035", "P5", "P50", "P95"] in rows
    assert ["cheap", "0%", "43%", "2033", ">2035", ">2035"] in rows
    assert pd.read_excel(results.export("xlsx", out=".", year=2030)[0], sheet_name="Second order").empty


def test_inputs_are_shown_in_their_own_units(run):
    results = run(
        """
parameters:
  price: {dist: uniform, min: 30 EUR/MWh, max: 0.09 EUR/kWh}
  rate: {dist: catalogue, name: reflex.pv_modules}
  size: {dist: normal, mean: 1000, sd: 50%}
outputs: {y: {formula: price * rate * size, unit: EUR/kWh}}
""",
        samples=128,
    )
    row = pd.read_excel(results.export("xlsx")[0], sheet_name="Inputs").set_index("input").loc["price"]
    assert (row["base"], row["unit"]) == (pytest.approx(60), "EUR/MWh")
    shown = [row[-2:] for row in cells(parsed(mcl.load(results.path)._repr_html_()))[-3:]]
    assert shown == [["EUR/MWh", "60"], ["", "21.4%"], ["", "1000"]]
