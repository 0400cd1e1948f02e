"""Published learning rates: the data, the search, and entries as distributions."""

import json
import math
from collections import Counter

import pytest
from scipy import stats
from typer.testing import CliRunner

import mcl
from mcl.cli.main import app
from mcl.errors import MclError
from mcl.study.distributions import catalogue
from tests.study.reading import error, model

ENTRIES = catalogue.entries()


def study(keys):
    return f"outputs:\n  y: {{dist: catalogue, {keys}}}"


def command(*words):
    return CliRunner().invoke(app, ["catalogue", *words], catch_exceptions=False).stdout


def numbers(name):
    entry = ENTRIES[name]
    return entry.rate, entry.error, entry.low, entry.high


def test_every_table_is_whole():
    tables = Counter(entry.source.partition(", after")[0].rpartition(", ")[2] for entry in ENTRIES.values())
    chapter_4 = {"Table 4-1": 24, "Table 4-2": 5, "section 4.1": 1, "section 4.2": 1}
    assert tables == {"Table 13": 21, "Table 8": 4, "Table A.1": 51} | chapter_4


def test_tables_that_quote_one_source_agree():
    """The three papers were transcribed separately, so a slip in one would show."""
    quoted = {"wind_onshore_1982_2016": "wind_onshore", "wind_offshore_fitted": "wind_offshore"}
    pairs = [
        (name, "reflex." + quoted.get(short := name.removeprefix("rubin."), short))
        for name, entry in ENTRIES.items()
        if "after Louwen" in entry.source and entry.basis != "projection"
    ]
    reviewed = {"nuclear_2015": "nuclear", "biomass_2015": "biomass_power"}
    pairs += [
        (name, "storeandgo." + reviewed.get(short := name.removeprefix("rubin."), short))
        for name, entry in ENTRIES.items()
        if "A.1, after Rubin et al. 2015" in entry.source
    ]
    assert len(pairs) == 26
    assert [a for a, b in pairs if numbers(a) != numbers(b)] == ["rubin.redox_flow"]  # its remark says so


def test_the_average_that_reflex_states():
    """15%, leaving out the two short wind series. That holds only without carbon capture too."""
    kept = [x for x in ENTRIES.values() if "Table 13" in x.source and not x.caution and "ccs" not in x.name]
    assert sum(entry.rate for entry in kept) / len(kept) == pytest.approx(0.15, abs=0.005)


def test_each_distribution_keeps_what_was_published():
    for name, entry in ENTRIES.items():
        if entry.error is None and entry.low is None:
            assert "was published with no" in error(study(f"name: {name}"))
            continue
        drawn = model(study(f"name: {name}")).inputs["y"]
        family, arguments = getattr(stats, drawn.distribution.family), drawn.distribution.arguments
        mean = (entry.low + entry.high) / 2 if entry.rate is None else entry.rate
        assert [family.mean(*arguments), drawn.base] == pytest.approx([mean, mean])
        assert entry.source in drawn.note and entry.spread in drawn.note
        if entry.error is None:
            assert family.support(*arguments) == pytest.approx((entry.low, entry.high))
        elif entry.error_is == "95% interval":
            assert family.interval(0.95, *arguments) == pytest.approx((mean - entry.error, mean + entry.error))
        else:
            assert family.std(*arguments) == pytest.approx(entry.error)


@pytest.mark.parametrize(
    ("keys", "same", "noted"),
    [
        ("name: Reflex.PV_modules", stats.norm(0.214, 0.008), "21.4%, ± 0.8%"),
        ("name: reflex.heat_pumps, sd: 3%", stats.norm(0.1, 0.03), "no error published"),
        ("name: reflex.heat_pumps, min: 5%, max: 20%", stats.beta(2, 4, 0.05, 0.15), "study: min 5%, max 20%"),
        ("name: rubin.nuclear_2015, min: -10%", stats.uniform(-0.1, 0.16), "below 0 to 6%"),
        ("name: storeandgo.smr, min: 5%", stats.truncnorm(-1, math.inf, 0.11, 0.06), "Set by this study: min 5%"),
        ("name: rubin.gas_turbine, sd: 1%", stats.norm(0.15, 0.01), "Set by this study: sd 1%"),
    ],
)
def test_a_study_may_state_the_spread_and_the_note_says_so(keys, same, noted):
    drawn = model(study(keys)).inputs["y"]
    assert [drawn.distribution.at(p) for p in (0.1, 0.5, 0.8)] == pytest.approx(same.ppf([0.1, 0.5, 0.8]))
    assert noted in drawn.note


def test_a_rate_can_be_held_constant():
    assert model(study("name: reflex.heat_pumps, sd: 0")).inputs == {}


def test_a_rate_that_its_authors_advise_against_gets_a_notice():
    assert "do not think it representative" in model(study("name: reflex.wind_onshore_2009_2016")).notices[0]


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ("note: x", "`name` is missing"),
        ("name: pv_modules", "Did you mean `reflex.pv_modules` or `rubin.pv_modules`?"),
        ("name: reflex.pv_modlues", "Did you mean `reflex.pv_modules`?"),
        ("name: reflex.heat_pumps", "no error or range. Assume one with `sd`"),
        ("name: reflex.heat_pumps, min: 5%", "no error or range"),
        ("name: reflex.heat_pumps, sd: 3", "3 means 300%. Write 3% or 0.03."),
        ("name: reflex.heat_pumps, sd: -3%", "negative"),
        ("name: reflex.heat_pumps, min: 10%, max: 20%", "cannot be an end"),
        ("name: reflex.pv_bos, min: 20%", "12.9%, is not between min and max"),
        ("name: rubin.igcc, sd: 1%", "no central rate"),
        ("name: rubin.igcc, min: 20%", "above max"),
        ("name: rubin.igcc, mean: 20%", "unknown key `mean`"),
    ],
)
def test_errors(keys, says):
    assert says in error(study(keys))


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("Photovoltaic modules", ["reflex.pv_modules", "rubin.pv_modules"]),
        ("electrolyzer", ["reflex.alkaline_electrolysis", "rubin.alkaline_electrolysis", "storeandgo.electrolysers"]),
        ("reflex li-ion batteries", ["reflex.li_ion_residential", "reflex.li_ion_utility"]),
        ("desulfurization O&M", ["rubin.fgd_om"]),
        ("rubin.coal", ["rubin.coal"]),
    ],
)
def test_search(words, names):
    assert [entry["name"] for entry in json.loads(command(*words.split(), "--json"))] == names


def test_the_command_gives_each_rate_with_its_error_and_source():
    lines = [" ".join(line.split()) for line in command().splitlines()]
    assert "reflex.pv_modules 21.4% ± 0.8% history [1] Solar PV modules" in lines
    assert "reflex.heat_pumps 10% none published estimate [1] Heat pumps" in lines
    assert "[1] Louwen, Junginger et al. 2018 (REFLEX D3.2), Table 13" in lines
    assert "{dist: catalogue, name: reflex.heat_pumps, sd: ...}" in command("reflex.heat_pumps")
    with pytest.raises(MclError, match=r"No learning rate matches 'ofshore'.*reflex\.wind_offshore"):
        command("ofshore")


def test_the_bundled_study_agrees_with_the_closed_form():
    """In a scenario, the cost of packs falls with their rate alone, so each percentile is one of the rate's."""
    with mcl.run(mcl.load("reflex", scenario="two_degrees"), samples=4096, report=False, sensitivity=False) as results:
        band = results.bands["battery_pack"].sel(year=2040, quantile=[0.05, 0.5, 0.95])
        rates = stats.norm(0.152, 0.029).isf([0.05, 0.5, 0.95])
        assert band.values == pytest.approx(210 * (1 - rates) ** math.log2(873 / 2), rel=3e-3)
