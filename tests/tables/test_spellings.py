"""Scales, units and price years as offices and analysts spell them. Numbers are invented."""

from pathlib import Path

import pytest

from tests.history.simulated import refused
from tests.study.reading import base, close, error, model
from tests.tables.test_meanings import study
from tests.tables.test_money import DOLLARS, LEVELS, RATES, YEARS, down, factors, history

OECD = "UNIT_MEASURE,Unit of measure,TIME_PERIOD,Time period,OBS_VALUE,UNIT_MULT,Unit multiplier"


def two_years(header, first, second):
    return f'year,"{header}"|2025,{first}|2026,{second}'


@pytest.mark.parametrize(
    "table",
    [
        "TIME_PERIOD,OBS_VALUE,UNIT_MEASURE,UNIT_MULT|2025,5000,EUR,3|2026,8,EUR,6",
        f"{OECD}|XDC,Euro,2025,,5,6,Millions|XDC,Euro,2026,,8000000,0,Units",
        "REF_DATE,UOM,SCALAR_FACTOR,SCALAR_ID,VALUE|2025,Euros,millions,6,5|2026,Euros,millions,6,8",
        "year,value (EUR),multiplier|2025,5000,1000|2026,8,1000000",
        "year,value,unit,UNIT_MULT|2025,5,million EUR,6|2026,8,million EUR,6",
        "item,unit,UNIT_MULT,2025,2026|x,EUR,6: Millions,5,8",
        "year,value,unit|2025,5000,THS_EUR|2026,8,MIO_EUR",
        "Investment (in millions)||" + two_years("cost (EUR)", 5, 8),
        "Investment, EUR million||" + two_years("cost", 5, 8),
        two_years("cost (10^6 EUR)", 5, 8),
        two_years("cost (TEUR)", 5000, 8000),
        two_years("cost (EUR 000s)", 5000, 8000),
    ],
)
def test_each_way_to_say_five_and_eight_million(table):
    assert base(study(table, unit="EUR"))["y"] == close([5e6, 8e6])


def test_a_scale_that_is_only_a_label_is_reported():
    text = study("TIME_PERIOD,OBS_VALUE,UNIT_MULT|2025,5000,3|2026,8,6")
    assert base(text)["y"] == close([5000, 8000])
    assert "the numbers are in `thousand`" in "\n".join(model(text).notices)


def test_a_multiplier_may_be_a_quantity():
    table = "year,value,multiplier|2025,5,1.5|2026,8,1000"
    assert base(study(table, "column: multiplier"))["y"] == [1.5, 1000]
    assert not model(study(table)).notices


@pytest.mark.parametrize(
    "table",
    [
        *(two_years(x, 7, 4) for x in ("GrowthPct", "pct_growth", "share_pct_gdp", "rise (pp)", "tasa (porcentaje)")),
        f"{OECD}|PA,Percent per annum,2025,,7,0,Units|PA,Percent per annum,2026,,4,0,Units",
        "TIME_PERIOD,OBS_VALUE,UNIT_MEASURE: Unit of measure|2025,7,PC: Percentage|2026,4,PC: Percentage",
        "freq,unit,geo\\TIME_PERIOD\t2025 \t2026 |A,PC,DE\t7 p\t4 e",
        "item,2025¹,2026 (p)|rise (%),7,4",
    ],
)
def test_more_ways_to_say_per_cent(table):
    assert base(study(table))["y"] == close([0.07, 0.04])


@pytest.mark.parametrize("header", ["pct_change", "cost_pct_95", "percentile_cost", "PctileCost"])
def test_names_that_only_look_like_per_cent(header):
    assert base(study(two_years(header, 7, 4)))["y"] == [7, 4]


@pytest.mark.parametrize("where", ["geo: DE", "'freq,unit,geo\\TIME_PERIOD': 'A,NR,DE'"])
def test_eurostats_packed_labels_choose_rows_apart_or_together(where):
    table = "freq,unit,geo\\TIME_PERIOD\t2025\t2026|A,NR,DE\t7\t4|A,NR,FR\t1\t2"
    assert base(study(table, f"where: {{{where}}}"))["y"] == [7, 4]


@pytest.mark.parametrize("unit", ["%/year", "% p.a.", "per cent per annum"])
def test_a_path_in_per_cent_a_year_is_per_year(unit):
    Path("t.csv").write_text(f"year,upkeep ({unit})\n2025,7\n2026,4\n")
    parameters = "parameters: {capex: 100 EUR/kW, upkeep: {file: t.csv, units: true}}"
    outputs = "outputs: {y: {formula: capex * upkeep + fee, unit: EUR/MW/yr}, fee: 1 EUR/kW/yr}"
    assert base(f"years: {{from: 2025, to: 2026}}\n{parameters}\n{outputs}")["y"] == close([8000, 5000])


@pytest.mark.parametrize("unit", ["EUR kW-1", "Euro je kW", "EUR/kWac", "euros per kilowatt"])
def test_more_ways_to_write_a_unit(unit):
    assert base(study(two_years(f"cost ({unit})", 900, 800), unit="EUR/MW"))["y"] == close([9e5, 8e5])


def test_a_cost_per_kilowatt_is_not_a_power():
    assert model(study(two_years("cost_per_kw", 900, 800))).tables[0].unit == ""


def test_lakhs():
    assert base(study(two_years("cost", '"1,20,000"', '"95,000"')))["y"] == [120_000, 95_000]


@pytest.mark.parametrize("keys", ["", "dist: empirical"])
def test_years_never_stand_in_for_unreadable_numbers(keys):
    assert "`5k` is not a number" in error(study(two_years("cost", "5k", "8k"), keys))


def test_a_path_of_words_is_refused():
    assert "no column beside `year` holds numbers" in error(study(two_years("cost", "high", "low")))


def test_summaries_under_observations_are_left_out():
    text = study("plant,cost|a,1|b,2|c,9|Mean,4|Std. dev.,4.36", "dist: empirical")
    assert base(text)["y"] == [2, 2]
    assert "skipped lines 5–6: a summary" in model(text).notices[0]
    assert base(study("case,cost|Min,1|Likely,2|Max,9", "dist: empirical"))["y"] == [2, 2]


@pytest.mark.parametrize(
    "header",
    [
        "cost (USD'20/kW)",
        "cost (USD20/kW)",
        "cost (FY20 $/kW)",
        "cost (USD₂₀₂₀/kW)",
        "cost_2020usd_per_kw",
        "cost (USD/kW, 2020)",
        "real_2020_cost",
        "cost (euros constants 2020)",
    ],
)
def test_more_ways_to_write_a_price_year(header):
    assert factors(history(header), deflator=down("year,index", LEVELS)) == [117.81 / 102] * 4


def test_a_year_that_may_date_the_source_is_doubted(caplog):
    assert factors(history("cost (survey of 2020)"), deflator=down("year,index", LEVELS)) == 117.81 / LEVELS
    assert "write `2020 prices`" in caplog.text


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("TIME_PERIOD,OBS_VALUE,UNIT_MULT,DECIMALS", "{year},{level},0,2"),
        ("year,Index,Inflation", "{year},{level},{rate}"),
        ("year,Jan,Feb,Annual", "{year},1,2,{level}"),
        ("year,multiplier to 2022 dollars", "{year},{factor}"),
    ],
)
def test_more_forms_of_deflator(header, row):
    rows = [
        row.format(year=y, level=x, rate=r, factor=117.81 / x) for y, x, r in zip(YEARS, LEVELS, RATES, strict=True)
    ]
    Path("d.csv").write_text("\n".join([header, *rows]))
    assert factors(history(), deflator="d.csv") == 117.81 / LEVELS


def test_a_falling_index_is_doubted(caplog):
    assert factors(history(), deflator=down("year,index", LEVELS[::-1])) == 100 / LEVELS[::-1]
    assert "the index falls from 117.81 to 100" in caplog.text


@pytest.mark.parametrize(("header", "times"), [("year,USD->EUR", "{}"), ("year,base,quote,rate", "{},USD,EUR")])
def test_more_ways_to_quote_a_rate(header, times):
    assert factors(history(), exchange_rates=down(header, 1 / DOLLARS, [times]), currency="EUR") == 1 / DOLLARS


def test_scaled_exchange_rates_are_refused():
    rates = down("year,UNIT_MULT,OBS_VALUE", 100 * DOLLARS, ["{},2"])
    assert "Give the price of one unit" in refused(history(), exchange_rates=rates, currency="EUR")
