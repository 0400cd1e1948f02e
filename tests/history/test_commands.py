import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from typer.testing import CliRunner

import mcl
from mcl.cli.main import app
from tests.history.simulated import fit, history, save, text
from tests.study.reading import base


def command(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


def test_fit_prints_its_numbers_and_a_study():
    found = fit(history(), test_break=True)
    assert json.loads(command("fit", "h.csv", "--json", "--test-break")) == found.to_dict()
    printed = command("fit", "h.csv", "--test-break")
    assert f"{found.learning_rate:.2%} ± {found.standard_error:.2%}" in printed
    assert "no clear break" in printed
    assert printed.endswith(found.study)
    assert command("fit", "h.csv", "--study") == found.study


def test_options_reach_the_reader_and_messages_name_them():
    data = history() | {"a": np.arange(20) % 3 + 1, "b": np.arange(20) % 4 + 1}
    expected = fit(data, factor=["a", "b"], since=2003, method="nls", floor=5).learning_rate
    save(text(data, "|").replace(".", ","))
    flags = (
        "--delimiter | --decimal , --header-row 1 --factor a --factor b --since 2003 --method nls --floor 5 --average"
    )
    assert f"{expected:.2%}" in command("fit", "h.csv", *flags.split())
    for flags, message in [
        ("--since x", "--since: expected a whole number"),
        ("--price-year 2000", "needs `--deflator FILE`"),
        ("--pool --shrink", "--pool takes only"),
        ("--pool", "too few technologies"),
        ("--plot a.jpg", "End the name in"),
    ]:
        with pytest.raises(mcl.MclError, match=message):
            command("fit", "h.csv", "--delimiter", "|", *flags.split())


def test_hindcast_prints_both_methods_and_draws():
    found = json.loads(command("hindcast", "simulated_panel", "--json"))
    assert (found["forecasts"], list(found["coverage"])) == (12 * sum(range(17)), ["50", "80", "95"])
    printed = command("hindcast", "simulated_panel", "--shrink", "--plot", "c.svg")
    assert all(f"{found['methods'][method]['coverage']['80']:.1%}" in printed for method in ("diff", "log"))
    assert "Future production is taken as known" in printed
    assert "the pooled prior alone" in Path("c.svg").read_text(encoding="utf-8")


def test_a_pooled_prior_can_be_pasted():
    block = command("fit", "simulated_panel", "--pool").splitlines()[-1]
    study = "years: {from: 1, to: 2}\ntechnologies:\n  t:\n    cost: 1\n    market: {initial: 1, growth: 1}\n"
    assert base(study + block)["t"][1] == pytest.approx(1 - mcl.pool("simulated_panel")["learning_rate"], abs=1e-4)


def test_figures_show_the_data_on_the_callers_axes():
    left, right = Figure().subplots(1, 2)
    data = history()
    assert fit(data).plot(left) is left
    assert pytest.approx(np.array([data["cumulative"], data["cost"]])) == left.lines[0].get_xydata().T
    found = mcl.hindcast("h.csv")
    assert found.plot(right).lines[1].get_ydata()[[50, 80, 95]] == pytest.approx(list(found.coverage.values()))


def test_names_stay_text():
    name = "$x^$ <b>\x1b[2J"
    save(history() | {"technology": [name] * 20})
    assert "\x1b" not in command("fit", "h.csv", "--method", "nls", "--floor", "fit", "--plot", "f.svg")
    assert "$x^$ &lt;b&gt;" in Path("f.svg").read_text(encoding="utf-8")
