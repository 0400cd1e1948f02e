import re
import shlex
import shutil

import matplotlib as mpl
import numpy as np
import pytest
from typer.testing import CliRunner

import mcl
from mcl.analysis.finished_run import SAMPLES, FinishedRun
from mcl.cli.main import app
from mcl.report import contents, pages, single
from mcl.report.figures import outcomes
from tests.commands import read_table, table_bytes
from tests.report import studies
from tests.report.reading import part, rows, titles, words

ONE = "parameters: {x: {dist: uniform, min: 0, max: 1}}\noutputs: {y: x}\ntargets: {low: {output: y, below: 0.3}}\n"


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_the_answers_agree_with_a_numpy_reference(finished):
    grid = (np.arange(1000) + 0.5) / 1000
    cost = (100 + 100 * grid[:, None, None]) * (0.99 - 0.04 * grid[:, None]) ** np.arange(11)[-1:]
    low, median, high = np.quantile(cost, [0.05, 0.5, 0.95])
    first_order = cost.mean(axis=0).var() / cost.var()
    text = words(part(finished("plain") / "report.html", "answers"))
    assert f"cost in 2040 has a median of {median:.0f} EUR/kW" in text
    assert [float(x) for x in re.search(r"between (\S+) and (\d+)\.", text).groups()] == pytest.approx(
        [low, high], 0.005
    )
    assert f"(cost below 100 EUR/kW) is reached by 2040 with a probability of {(cost < 100).mean():.0%}" in text
    assert f"depends most on price ({1 - first_order:.0%} of its variance), then on fall" in text
    assert re.search(r"If price is below 1\d\d and fall is at least [\d.]+%, the probability of reaching cheap", text)


def test_it_has_every_figure_and_every_input(finished):
    page = finished("plain") / "report.html"
    assert list(dict.fromkeys(titles(page))) == [
        "cost by year.",
        "The distribution of cost in 2040.",
        "What drives cost in 2040.",
        "What drives cost, by year.",
        "One input at a time, for cost in 2040.",
        "How cost in 2040 moves with each leading input.",
        "Reaching cheap, by year.",
        "What must be true to reach cheap by 2040.",
        "How cost settles.",
    ]
    assert rows(part(page, "inputs"))[1:] == [
        ["fall", "uniform: min 1%, max 5%", "3%", "1.2%", "4.8%", ""],
        ["price", "uniform: min 100, max 200", "150", "105", "195", "An assumed range"],
    ]


def test_its_command_repeats_the_run(write):
    write(ONE + "scenarios: {wider: {x: {dist: uniform, min: 0, max: 2}}}")
    options = ["--scenario", "wider", "--set", "y=x * 2", "--seed", 7, "--samples", 256, "--no-sensitivity"]
    assert "report.html" in command("run", "study.yaml", *options, "--out", "first")
    shown = words(re.search("<pre>(.*?)</pre>", part(mcl.write_report("first"), "repeat"))[1])
    command(*shlex.split(shown)[1:], "--out", "second", "--no-report")
    assert table_bytes("second") == table_bytes("first")


def test_dropped_samples_and_heavy_tails_are_stated_beside_the_results(finished):
    page = finished("troubled") / "report.html"
    dropped = f"{read_table(page.with_name('bands.csv'))[0]['dropped']} invalid samples"
    for identifier in ("answers", "outputs", "output-1", "targets"):
        assert dropped in words(part(page, identifier))
    assert "has a heavy tail" in words(part(page, "answers"))
    assert rows(part(page, "outputs"))[1][6].endswith("†")
    assert "What drives log(y) at 10,000 MW." in titles(page)
    assert "No sample reaches never by 10,000 MW" in words(part(page, "answers"))


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("outputs: {y: 3}\ntargets: {low: {output: y, below: 4}}", {}, "y is 3.00, with no uncertainty"),
        (ONE, {"sensitivity": False}, "This run did not rank its inputs"),
        (ONE + "run: {store: 0}\nyears: {from: 2030, to: 2031}", {}, "This run stored no samples"),
        (ONE + "years: {from: 2030, to: 2030}", {"samples": 128}, "y in 2030 has a median of"),
        (ONE.replace("0.3", "0.002"), {}, "Too few of the 4,096 samples"),
    ],
)
def test_runs_that_lack_something(run, caplog, text, options, said):
    page = run(text, report=True, **options).path.with_name("report.html")
    assert said in words(part(page, "answers"))
    assert "could not" not in caplog.text


def test_300_inputs_and_30_outputs(finished):
    page = finished("wide") / "report.html"
    assert page.stat().st_size < 1_000_000
    assert (len(rows(part(page, "outputs"))), len(rows(part(page, "inputs")))) == (31, 301)
    assert {f"The distribution of y{k}." for k in range(30)} <= set(titles(page))


def test_enormous_text_is_cut_to_size():
    table = contents.PageTable("", ["name", "note"], [[f"x{k}", "<&" * 2000] for k in range(300)])
    cells = pages._cells(table)
    assert [row[0] for row in cells] == [row[0] for row in table.rows]
    assert 200_000 < sum(len(row[1]) * 4.5 for row in cells) < 420_000


def test_only_the_start_of_a_long_run_is_read(run):
    found = FinishedRun(run(ONE, samples=4 * SAMPLES, sensitivity=False)._opened)
    assert len(found.samples("y", 0)) == len(found.inputs["x"]) == SAMPLES


def test_the_users_own_style_neither_changes_the_page_nor_is_changed(run):
    results = run(ONE, sensitivity=False)
    expected = mcl.write_report(results).read_bytes()
    with mpl.rc_context({"text.color": "white", "font.size": 30, "text.usetex": True}):
        assert mcl.write_report(results).read_bytes() == expected
        assert mpl.rcParams["font.size"] == 30


def fail(*_, **__):
    raise RuntimeError("no ink")


def test_a_failure_while_drawing_costs_no_results(run, monkeypatch, caplog):
    monkeypatch.setattr(single.Report, "page", fail)
    folder = run(ONE, report=True).path.parent
    assert read_table(folder / "bands.csv")
    assert not list(folder.glob("*report*"))
    assert "no ink" in caplog.text and "mcl report" in caplog.text


def test_one_failing_figure_leaves_the_rest(run, monkeypatch, caplog):
    monkeypatch.setattr(outcomes, "distribution", fail)
    page = run(ONE, report=True).path.with_name("report.html")
    assert "no ink" in caplog.text and "could not be drawn" in part(page, "output-1")
    assert "What drives y." in titles(page)


def test_another_year_and_figures_as_files(finished, tmp_path):
    shutil.copy(finished("awkward") / "results.nc", "kept.nc")
    page, *figures = command("report", "kept.nc", "--year", 2031, "--figures", "svg").splitlines()
    assert "<i>$_$ by 2031 is" in words(part(tmp_path / "kept.html", "answers"))
    assert page == "kept.html" and len(set(figures)) == len(titles(tmp_path / page))
    assert sorted(figures) == sorted(f"figures/{path.name}" for path in (tmp_path / "figures").iterdir())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--output", "cots"], "Did you mean `cost`"),
        (["--year", "2050"], "2030 to 2040"),
        (["--figures", "svg,jpg"], "`jpg` is not a format"),
        (["--out", "results.nc"], "must end in .html"),
    ],
)
def test_bad_options_write_nothing(finished, tmp_path, options, message):
    with pytest.raises(mcl.MclError, match=message):
        command("report", finished("plain"), "--out", "page.html", *options)
    assert not list(tmp_path.iterdir())


def test_a_page_that_cannot_be_written_leaves_no_draft(tmp_path):
    folder = studies.finished(tmp_path / "run", "outputs: {y: 1}")
    (folder / "report.html").mkdir()
    with pytest.raises(mcl.MclError, match="cannot be written"):
        mcl.write_report(folder)
    assert not list(folder.glob("*draft"))
