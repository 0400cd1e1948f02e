"""`mcl export`: its choices, and the files that it must leave alone."""

from pathlib import Path

import pytest
from typer.testing import CliRunner

import mcl
from mcl.cli.main import app
from tests.commands import read_table, table_bytes


def export(results, *arguments):
    done = CliRunner().invoke(app, ["export", str(results.path.parent), *arguments], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return [Path(line) for line in done.stdout.splitlines()]


def test_the_command_lists_its_files_and_passes_on_its_choices(ran):
    results = ran("plain")
    choices = "--output pv --year 2030,2035 --percentile P10 --percentile 97.5% --rename pv=Solar --region DE"
    (path,) = export(results, "--to", "iamc", *choices.split())
    assert path == results.path.parent / "exports" / "iamc.csv"
    rows = read_table(path)
    assert [(x["Region"], x["Variable"]) for x in rows] == [("DE", f"Solar|{x}th Percentile") for x in (10.0, 97.5)]
    assert list(rows[0])[5:] == ["2030", "2035"]
    choices = "--output lcoh --market cells --between 10 80 --count 2 --out new/curve.csv"
    rows = read_table(export(results, "--to", "segments", *choices.split())[0])
    assert [x["segment"] for x in rows] == ["1", "2"]
    assert float(rows[-1]["capacity_to"]) == 80


@pytest.mark.parametrize(
    ("study", "arguments", "message"),
    [
        ("plain", "--to excel", "Did you mean `xlsx`"),
        ("plain", "--to xlsx --region DE", "only to iamc"),
        ("plain", "--to xlsx --output pen", "Did you mean `pem`"),
        ("plain", "--to xlsx --year 2050", "2025 to 2035"),
        ("plain", "--to xlsx --out book.csv", r"End it in \.xlsx"),
        ("plain", "--to iamc --percentile 0.9", "Write 50 for the median"),
        ("plain", "--to iamc --percentile high", "not a number"),
        ("plain", "--to iamc --rename pem=pv", "the same name"),
        ("plain", "--to pypsa --percentile 5,95", "holds one"),
        ("plain", "--to pypsa --out costs.csv", "Give a folder"),
        ("plain", "--to paths --count 0", "from 1 to 100"),
        ("plain", "--to segments --between 9 3", "the smaller first"),
        ("plain", "--to segments --output lcoh", "no one market of its own"),
        ("plain", "--to segments --market cell", "Did you mean `cells`"),
        ("timeless", "--to iamc", "this study has none"),
        ("timeless", "--to xlsx --year 2030", "has no years"),
        ("timeless", "--to segments", "need a technology that learns"),
        ("plants", "--to pypsa", "steps along `plant`"),
    ],
)
def test_a_bad_choice_is_named_and_writes_nothing(ran, study, arguments, message):
    with pytest.raises(mcl.MclError, match=message):
        export(ran(study), "--out", "here", *arguments.split())
    assert list(Path().iterdir()) == []


def test_only_an_untouched_export_is_replaced(ran):
    results = ran("plain")
    (path,) = results.export("markdown", out=".", percentile=10)
    results.export("markdown", out=".", percentile=90)
    assert "P90" in path.read_text("utf-8")
    path.write_text("edited")
    with pytest.raises(mcl.MclError, match="changed since it was exported"):
        results.export("markdown", out=".")
    assert path.read_text() == "edited"
    results.export("markdown", out=".", force=True)
    assert "P50" in path.read_text("utf-8")


def test_one_foreign_file_stops_the_whole_export(ran):
    Path("costs_2035.csv").write_text("theirs")
    with pytest.raises(mcl.MclError, match=r"costs_2035\.csv: this file is kept, since no export wrote it"):
        ran("plain").export("pypsa", out=".")
    assert [(x.name, x.read_text()) for x in Path().iterdir()] == [("costs_2035.csv", "theirs")]


def test_not_even_force_replaces_results(ran):
    folder = ran("plain").path.parent
    before = table_bytes(folder)
    with pytest.raises(mcl.MclError, match="the run's own results"):
        ran("plain").export("paths", out=folder / "bands.csv", force=True)
    assert table_bytes(folder) == before


def test_a_place_that_cannot_be_written_is_named(ran):
    Path("file").write_text("")
    with pytest.raises(mcl.MclError, match="cannot write here"):
        ran("plain").export("markdown", out="file/inside")
