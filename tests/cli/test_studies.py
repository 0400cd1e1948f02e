"""`mcl eval`, `check`, `list` and `init`, and how results are shown."""

import csv
import math
from pathlib import Path

import pytest

from mcl.cli import arguments, base_case, bundled, studies
from mcl.errors import MclError
from tests.commands import mcl_command, read_table
from tests.examples import ROOT
from tests.study.reading import U


def evaluated(capsys, *given):
    base_case.evaluate(*given)
    return list(csv.DictReader(capsys.readouterr().out.splitlines()))


@pytest.mark.parametrize("name", ["battery", "electrolysis", "ishigami", "speed"])
def test_eval_of_the_bundled_studies(capsys, name):
    found, expected = (
        {(row["output"], row["year"]): float(row["value"]) for row in rows}
        for rows in (evaluated(capsys, name), read_table(ROOT / f"tests/expected/{name}.eval.csv"))
    )
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-9)


def test_eval_keeps_notices_out_of_its_table(write):
    study = write(f"parameters: {{a: 1, b: 1, c: {U}}}\noutputs: {{y: a / b}}\nscenarios: {{s: {{b: 3}}}}")
    done = mcl_command("eval", study, "--scenario", "s", "--set", "a=(1 == 1) + 1")
    assert done.stdout == f"output,year,value\ny,,{2 / 3!r}\n"
    assert "parameters.c: no output depends" in done.stderr


@pytest.mark.parametrize("items", [["a"], ["a="], ["=1"], ["a=1", "a=2"]])
def test_malformed_settings(items):
    with pytest.raises(MclError, match=r"^--set: "):
        arguments.assignments(items, "--set")


def test_check_reports_every_error(write):
    done = mcl_command("check", write("outputs:\n  y: z\n  w: 1 +\nrnu: {}"), expect=2)
    assert done.stdout == ""
    assert [x.split(": ")[0] for x in done.stderr.splitlines() if x[0] != " "] == [f"study.yaml:{k}" for k in (2, 3, 4)]


@pytest.mark.parametrize(("written", "inputs"), [("1", "(0): none"), (U, "(1): y")])
def test_check_describes_a_sound_study(write, capsys, written, inputs):
    studies.check(write(f"outputs: {{y: {written}}}"))
    assert f"no errors\n  years: none\n  outputs: y\n  uncertain inputs {inputs}\n" in capsys.readouterr().out


def test_check_finds_common_invalid_draws(write):
    with pytest.raises(MclError, match="`y` is invalid"):
        studies.check(write(f"parameters: {{x: {U}}}\noutputs: {{y: log(x - 0.1)}}"))


def test_list(capsys):
    bundled.list_studies()
    rows = [line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines()[1:]]
    assert [name for name, _ in rows] == sorted(path.stem for path in ROOT.glob("studies/*.yaml"))


def test_the_starter_runs(capsys, caplog, run):
    bundled.init(Path("new/mine"))
    assert "mcl run new/mine.yaml" in capsys.readouterr().out
    studies.check("new/mine.yaml")
    capsys.readouterr()
    first = {x["output"]: float(x["value"]) for x in evaluated(capsys, "new/mine.yaml") if x["year"] == "2025"}
    cost = math.sqrt(900 * 1400)
    assert first == pytest.approx({"plant": cost, "capital_charge": cost / 3 * 0.07 / (1 - 1.07**-25)})
    results = run(Path("new/mine.yaml").read_text(encoding="utf-8"))
    doublings = sum(math.log2(1 + 0.225 * 0.95**k) for k in range(1, 26))
    central = cost * (0.6 * (0.1 + 0.9 * 0.82**doublings) + 0.4 * 0.94**doublings)
    assert results.bands["plant"].sel(quantile=0.5, year=2050).item() == pytest.approx(central, rel=0.01)
    assert 0.5 < results.targets["probability"].sel(year=2050).item() < 0.99
    assert not caplog.text


def test_init_never_overwrites(write):
    with pytest.raises(MclError, match="Give another name"):
        bundled.init(Path(write("mine")))
    assert Path("study.yaml").read_text() == "mine"


def test_names_stay_text_and_samples_are_rounded_up(write, capsys):
    study = write(f"""
        name: "[bold]<script>alert(1)</script>[/] \\e[2J"
        outputs:
          =1+1: {{formula: {U}, unit: "@SUM(A1), \\"[red]\\""}}
        targets:
          +cmd: {{output: =1+1, below: 0.5}}
    """)
    done = mcl_command("run", study, "--samples", 1000, "--out", "out", "--no-report")
    assert "Running 1024 base samples, not 1000" in done.stderr and "1,024 base samples" in done.stdout
    assert all(x in done.stdout for x in ("[bold]<script>alert(1)</script>[/]", "=1+1", '"[red]"'))
    assert "\x1b" not in done.stdout + done.stderr
    (band,), (index,), (target,) = (read_table(f"out/{name}.csv") for name in ("bands", "sensitivity", "targets"))
    assert (band["output"], band["unit"], band["year"]) == ("'=1+1", '\'@SUM(A1), "[red]"', "")
    assert (index["input"], target["target"]) == ("'=1+1", "'+cmd")
    assert evaluated(capsys, study) == [{"output": "'=1+1", "year": "", "value": "0.5"}]
