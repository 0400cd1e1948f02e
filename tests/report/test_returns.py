"""A plant's returns are not costs: the highest is the best, and people read its rate of return in per cent."""

import pytest
from matplotlib.figure import Figure

import mcl
from tests.report.reading import part, rows, titles, words

# After one year, 100 invested brings the price. So the rate of return is price / 100 - 1.
STUDY = """
parameters:
  price: {dist: uniform, min: 110 EUR/t, max: 130 EUR/t}
plants:
  mill:
    unit: EUR/t
    capex: 100 EUR/(t/yr)
    capacity_factor: 100%
    lifetime: 1
    discount_rate: 10%
    finance: {price: price}
technologies:
  step: {cost: 5, learning_rate: 0, output: false}
targets:
  bankable: {output: mill.irr, above: 25%}
scenarios:
  dear: {mill.capex: 105 EUR/(t/yr)}
"""


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("returns")
    (folder / "mill.yaml").write_text(STUDY)
    for name, scenario in (("base", None), ("dear", "dear")):
        study = mcl.load(folder / "mill.yaml", scenario=scenario)
        mcl.run(study, samples=1024, out=folder / name, report=not scenario).close()
    return [folder / "base", folder / "dear"]


def test_people_read_the_rate_of_return_in_per_cent(runs):
    page = runs[0] / "report.html"
    answers = words(part(page, "answers"))
    assert "has a median of 20.0%, and a 90% chance of lying between 11.0 and 29.0" in answers
    assert "(mill.irr above 25%) is reached with a probability of 25%" in answers
    assert "If price is at least 125 EUR/t" in answers
    assert rows(part(page, "outputs"))[1][:7] == ["mill.irr", "%", "11.0", "20.0", "29.0", "20.0", "20.0"]
    for plot in (mcl.plot_distribution, mcl.plot_tornado):
        low, high = plot(runs[0], "mill.irr", ax=Figure().add_subplot()).get_xlim()
        assert 0 < low < 11 and 29 < high < 40


def test_data_keep_the_fraction(runs):
    with mcl.open_results(runs[0]) as results:
        mcl.write_report(results)
        assert float(results.bands["mill.irr"].sel(quantile=0.5)) == pytest.approx(0.2, abs=1e-3)
        decision = mcl.decide([results, runs[1]], output="mill.irr", highest=True).to_dict()
    assert decision["options"]["base"]["mean"] == pytest.approx(0.2, abs=1e-3)


@pytest.mark.parametrize("output", ["mill.npv", "mill.irr"])
def test_the_highest_return_wins_a_comparison(runs, tmp_path, output):
    text = mcl.write_comparison(runs, output, out=tmp_path / "page.html").read_text()
    assert "<i>base</i> is higher than <i>dear</i>" in text
    assert "cheaper" not in text
    assert (", in %," in text) == (output == "mill.irr")


def test_choosing_the_lowest_return_brings_a_warning(runs, caplog):
    mcl.decide(runs, output="mill.npv", highest=True)
    mcl.decide(runs, output="mill")
    assert "--highest" not in caplog.text
    mcl.decide(runs, output="mill.npv")
    assert "--highest" in caplog.text


def test_a_step_that_is_asked_for_is_told_how_to_become_an_output(runs):
    with pytest.raises(mcl.MclError, match="output: false"):
        mcl.update(runs[0], {"step": 5}, error=0.1)


def test_no_figure_of_what_to_find_out_if_no_input_alone_is_worth_it(tmp_path):
    signs = {name: {"dist": "uniform", "min": -1, "max": 1} for name in "ab"}
    drawn = []
    for gamble in ("a * b + 0.1", "a + 0.1"):
        study = {"parameters": signs, "outputs": {"safe": 0, "gamble": gamble}}
        with mcl.run(study, samples=1024, out=tmp_path / "run", report=False, force=True) as results:
            drawn.append("What is worth finding out." in titles(mcl.write_comparison(results, out=tmp_path / "x.html")))
    assert drawn == [False, True]
