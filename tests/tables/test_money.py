"""Deflators and exchange rates, in the forms in which offices and banks publish them. Numbers are invented."""

import numpy as np
import pytest

from tests.history.simulated import fit, refused, save
from tests.tables.saving import workbook

YEARS = [2019, 2020, 2021, 2022]
COST = np.array([1000, 900, 850, 700])
LEVELS, RATES = np.array([100, 102, 107.1, 117.81]), np.array([1.5, 2, 5, 10])
DOLLARS = np.array([1.12, 1.14, 1.18, 1.05])  # for a euro


def history(header="cost (USD/kW)", title=""):
    rows = zip(YEARS, COST, [10, 20, 35, 60], strict=True)
    return f'{title}year,"{header}",cumulative\n' + "".join(f"{a},{b},{c}\n" for a, b, c in rows)


def factors(table, **options):
    return pytest.approx(fit(table, **options).data["cost"].to_numpy() / COST, rel=1e-12)


def down(header, values, times=("{}",), top=""):
    rows = (f"{time.format(year)},{x:.17g}\n" for year, x in zip(YEARS, values, strict=True) for time in times)
    return save(f"{top}{header}\n{''.join(rows)}", "other.csv")


@pytest.mark.parametrize(
    ("header", "title"),
    [
        ("cost (EUR2020/kW)", ""),
        ("cost, constant 2020 US$ per kW", ""),
        ("Cost in 2020 prices (USD/kW)", ""),
        ("cost (real 2020 dollars)", ""),
        ("cost [$2020/kW]", ""),
        ("cost_usd2020", ""),
        ("cost (USD/kW)", "All costs at 2020 prices\n\n"),
    ],
)
def test_real_costs_are_not_deflated_twice(header, title):
    assert factors(history(header, title), deflator=down("year,index", LEVELS)) == [117.81 / 102] * 4


def test_real_costs_of_no_stated_year_are_refused():
    assert "not of which year" in refused(history("real cost (USD/kW)"), deflator=down("year,index", LEVELS))


@pytest.mark.parametrize(
    ("header", "values", "options"),
    [
        ("TIME_PERIOD,OBS_VALUE", LEVELS, {"times": [f"{{}}-Q{k}" for k in range(1, 5)]}),
        ("month,CPI (2019=100)", LEVELS, {"times": [f"{{}}M{k:02}" for k in range(1, 13)]}),
        ("Day,CPI", LEVELS, {"times": [f"{k}/1/{{}}" for k in range(1, 13)]}),
        ("Title,CPI index\nUnit,Index\nRelease date,18-06-2025", LEVELS, {"times": ["{}", "{} Q1", "{} JAN"]}),
        ("year,index", LEVELS, {"top": "HICP (average index and rate of change)\nUnit of measure,Annual index\n\n"}),
        ("year,HICP", RATES, {"top": "HICP (average index and rate of change)\nUnit of measure,Rate of change\n\n"}),
        ("year,Inflation (annual %)", RATES, {}),
        ("year,inflation", RATES / 100, {}),
        ("year,index (previous year = 100)", RATES + 100, {}),
    ],
)
def test_each_form_of_deflator(header, values, options):
    assert factors(history(), deflator=down(header, values, **options)) == 117.81 / LEVELS


def test_rates_that_do_not_say_so_are_refused():
    assert "seems to hold yearly changes" in refused(history(), deflator=down("year,CPI", RATES))


def test_the_country_is_that_of_the_currency_or_must_be_chosen():
    rows = [["country", "year", "cpi"], *(["Eastland", year, 100] for year in YEARS)]
    rows += [["Euro area", year, float(level)] for year, level in zip(YEARS, LEVELS, strict=True)]
    with open("d.xlsx", "wb") as file:
        file.write(workbook(about=[["version"], [2]], data=rows))
    assert '`deflator_sheet="about"`' in refused(history(), deflator="d.xlsx")
    options = {"deflator": "d.xlsx", "deflator_sheet": "data"}
    assert factors(history("cost (€/kW)"), **options) == 117.81 / LEVELS
    assert "for `Eastland` and `Euro area`. Choose a series by its name" in refused(history(), **options)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("U.S. Dollars to One Euro", DOLLARS),
        ("DEXUSEU", DOLLARS),
        ("1 EUR in USD", DOLLARS),
        ("USD per 100 EUR", 100 * DOLLARS),
        ("€ per $", 1 / DOLLARS),
        ("eur_per_usd", 1 / DOLLARS),
        ("Price of a dollar in euros", 1 / DOLLARS),
        ("Euro je US-Dollar", 1 / DOLLARS),
        ("Official rate (LCU per US$; period average)", 1 / DOLLARS),
    ],
)
def test_each_way_to_quote_a_rate(header, values):
    rates = down(f"year,{header}", values)
    assert factors(history(), exchange_rates=rates, currency="EUR") == 1 / DOLLARS
    assert factors(history("cost (EUR/kW)"), exchange_rates=rates, currency="USD") == DOLLARS


def test_a_banks_list_gives_any_pair():
    rates = save({"Date": [f"{year}-06-30" for year in YEARS], "USD": DOLLARS, "GBP": [0.8] * 4}, "r.csv")
    assert factors(history(), exchange_rates=rates, currency="GBP") == 0.8 / DOLLARS
    assert factors(history("cost (EUR/kW)"), exchange_rates=rates, currency="USD") == DOLLARS


def test_a_doubtful_or_wrong_pair(caplog):
    assert factors(history(), exchange_rates=down("year,EUR/USD", DOLLARS), currency="EUR") == 1 / DOLLARS
    assert "`EUR/USD` could be either way round, and is read as USD per EUR" in caplog.text
    assert "gives USD per EUR" in refused(history(), exchange_rates=down("year,USD per EUR", DOLLARS), currency="GBP")
