"""Each test spoils a clean history in a known way, and expects to get it back."""

import numpy as np
import pytest

from tests.history.simulated import fit, history, panel, refused, save, text

DATA = history(points=10)
YEAR, COST, X = DATA.values()
INDEX = {"USD": 90 * 1.03 ** np.arange(10), "EUR": 80 * 1.01 ** np.arange(10)}
DOLLARS = np.linspace(0.9, 1.4, 10)  # for a euro
MADE = np.diff(X, prepend=4)


def cost_of(found):
    return pytest.approx(found.data["cost"].to_numpy(), rel=1e-12)


def test_inflation_is_removed():
    nominal = {"year": YEAR, "cost (USD/W)": COST * INDEX["USD"] / INDEX["USD"][4], "cumulative": X}
    found = fit(nominal, deflator=save({"Year": YEAR, **INDEX}, "d.csv"), price_year=2005)
    assert cost_of(found) == COST
    assert found.to_dict()["unit"] == "USD2005/W"
    assert cost_of(fit(nominal, deflator="d.csv")) == COST * 1.03**5


def test_costs_in_one_years_prices_are_not_deflated_twice():
    real = {"year": YEAR, "cost (2003 USD/W)": COST, "cumulative": X}
    assert cost_of(fit(real, deflator=save({"year": YEAR, **INDEX}, "d.csv"))) == COST * 1.03**7
    assert "which column is for USD?" in refused(real, deflator=save({"year": YEAR, "EUR": X}, "d.csv"))


@pytest.mark.parametrize("rates", [{"rate": DOLLARS}, {"USD per EUR": DOLLARS}, {"EUR per USD": 1 / DOLLARS}])
def test_without_a_deflator_each_year_has_its_own_exchange_rate(rates):
    table = save({"year": YEAR} | rates, "r.csv")
    assert cost_of(fit(DATA | {"cost": COST * DOLLARS}, exchange_rates=table, currency="EUR")) == COST


@pytest.mark.parametrize("long", [False, True])
def test_mixed_money_is_deflated_locally_and_then_converted(long):
    currency, when = np.array(["USD", "€"] * 5), np.array([0, 0, 0, 3, 4, 5, 9, 9, 9, 9])
    local = np.where(currency == "USD", DOLLARS[4] * 1.03 ** (when - 4), 1.01 ** (when - 4))
    stacked = {"currency": np.repeat(list(INDEX), 10), "year": np.tile(YEAR, 2), "index": np.ravel([*INDEX.values()])}
    tables = {
        "deflator": save(stacked if long else {"year": YEAR, **INDEX}, "d.csv"),
        "exchange_rates": save({"year": YEAR, "JPY": DOLLARS * 100, "USD": DOLLARS}, "r.csv"),
    }
    mixed = DATA | {"cost": COST * local, "Currency": currency, "Currency year": YEAR[when]}
    assert cost_of(fit(mixed, **tables, currency="EUR", price_year=2005)) == COST
    assert "Currency: this differs from the row before" in refused(mixed)
    assert "deflator" in refused(mixed | {"Currency": ["EUR"] * 10})


def test_the_decimal_mark_of_the_history_does_not_misread_another_table():
    rates = save({"year": YEAR, "rate": ["1.250"] * 10}, "r.csv")
    found = fit(text(DATA, ";").replace(".", ","), decimal=",", exchange_rates=rates, currency="EUR")
    assert cost_of(found) == COST / 1.25


def test_yearly_production_adds_up_from_before_the_window():
    yearly = {"year": YEAR[::-1], "cost": COST[::-1], "Annual shipments": MADE[::-1]}
    assert fit(yearly, earlier_stock=4, since=2004).data["cumulative"].to_numpy() == pytest.approx(X[3:])


def test_sizes_are_scaled_and_averaged():
    size = np.random.default_rng(0).uniform(2, 20, 30)
    sized = {key: np.tile(values, 3) for key, values in DATA.items()} | {"size (kW)": size}
    sized["cost"] = sized["cost"] * (size / 7.6) ** -0.3
    sized["cumulative"][:10] = np.nan
    for given in ({"scale_factor": 0.7}, {}):
        found = fit(sized, reference_size=7.6, average=True, **given)
        assert cost_of(found) == COST
        assert "scale factor of 0.7." in found.to_dict()["harmonising"][0]


YEARLY = {"year": YEAR, "cost": COST, "production": MADE}


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        ({key: np.delete(x, 4) for key, x in YEARLY.items()}, {"earlier_stock": 0}, "go from 2004 to 2006"),
        (YEARLY | {"production": -MADE}, {"earlier_stock": 0}, "h.csv:2: production: -6 is negative"),
        (YEARLY, {"earlier_stock": -1}, "must be 0 or more"),
        (panel(YEARLY, YEARLY), {"earlier_stock": 4}, "cannot hold for 2 technologies"),
        (DATA | {"size": X}, {"reference_size": 5}, "no year has two sizes"),
        (DATA, {"scale_factor": 0.7}, "needs `reference_size"),
        (DATA | {"year": YEAR // 2 * 2}, {"average": True}, "repeated with different values"),
        (DATA, {"price_year": 2005}, "needs `deflator"),
    ],
)
def test_refusals(table, options, expected):
    assert expected in refused(table, **options)


@pytest.mark.parametrize(
    ("deflator", "expected"),
    [
        ({"year": YEAR[3:], "index": X[3:]}, "has no value for 2001–2003"),
        ({"year": YEAR // 2 * 2, "index": X}, "d.csv:4: index: 2002 is repeated"),
        ({"year": YEAR, "index": X - 12}, "not above 0"),
        ({"year": YEAR, **INDEX}, "which column is for these costs?"),
        ({"year": YEAR, "GDP deflator (annual %)": X}, "seems to hold yearly changes"),
        ({"when": YEAR, "index": X}, "no column of years"),
    ],
)
def test_faulty_deflators(deflator, expected):
    assert expected in refused(DATA, deflator=save(deflator, "d.csv"))
