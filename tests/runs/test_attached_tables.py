"""A table that a study names under `file:` is part of the model."""

import shutil
from pathlib import Path

import pytest

from tests.commands import read_table, table_bytes
from tests.runs.forks import command, start
from tests.runs.studies import UNIFORMS

STUDY = UNIFORMS + "  price: {file: data/prices.csv}\nyears: {from: 2020, to: 2022}\noutputs: {y: u * price + v}\n"
RUN = "run", "model/study.yaml", "--set", "run.store=1MB"


def write_prices(last):
    Path("model/data").mkdir(parents=True, exist_ok=True)
    Path("model/study.yaml").write_text(STUDY)
    Path("model/data/prices.csv").write_text(f"year,price\n2020,10\n2022,{last}\n")


@pytest.mark.parametrize("finished", [True, False])
def test_a_changed_table_is_never_mixed_with_old_blocks(finished):
    write_prices(30)
    size = "--samples", 4096 if finished else 2**36
    with start(*RUN, *size, "--out", "out", save_often=True, small_tasks=True) as process:
        process.wait() if finished else process.until(Path("out/.mcl/checkpoint").exists)
    write_prices(50)
    assert "another model" in command(*RUN, "--out", "out", expect=2).stderr
    assert "Resuming" not in command(*RUN, "--out", "out", "--force").stderr
    assert float(read_table("out/bands.csv")[-1]["mean"]) == pytest.approx(50 / 2 + 1 / 2, abs=1e-3)


def test_the_same_table_saved_again_or_moved_with_its_study_carries_on():
    write_prices(30)
    command(*RUN, "--samples", 4096, "--out", "out")
    write_prices(30)
    shutil.move("model", "moved")
    assert "Resuming: 4,096" in command("run", "moved/study.yaml", *RUN[2:], "--out", "out").stderr


def test_results_alone_repeat_the_run_whatever_table_lies_beside_them():
    write_prices(30)
    command(*RUN, "--samples", 4096, "--out", "old")
    expected = table_bytes("old")
    write_prices(50)
    shutil.move("old/results.nc", "model/results.nc")
    command("run", "model/results.nc", "--out", "beside")
    shutil.rmtree("model")
    command("run", "beside/results.nc", "--out", "alone")
    assert table_bytes("beside") == table_bytes("alone") == expected
