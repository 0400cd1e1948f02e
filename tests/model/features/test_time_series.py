"""Users' series of supply and prices: their units, steps, lengths and faults."""

import os
from pathlib import Path

import numpy as np
import pytest

from tests.model.features.hourly_reference import reference
from tests.study.reading import base, error, model

DAY = [0, 0, 0.25, 0.5, 1, 0.75, 0.5, 0]  # every three hours
REAL = Path(os.environ.get("MCL_REAL_DATA", "absent"))
WIND = "supply: {wind: {file: t.csv, capacity: 10}}"
OWN = "supply: {wind: {file: t.csv}}"
PRICES = "grid: {file: t.csv}"


def study(power, hours=24, figure="electricity"):
    hours = f"hours: {hours}, " if hours else ""
    plant = f"{{{hours}{power}, electrolyser: {{capacity: 10, electricity: 50}}}}"
    return f"simulations: {{p: {plant}}}\noutputs: {{y: p.{figure}}}"


def with_keys(power, keys):
    return power.replace("t.csv", f"t.csv, {keys}")


def times(count, minutes=180, start="2019-01-01"):
    return [str(x).replace("T", " ") for x in np.datetime64(start, "m") + minutes * np.arange(count)]


def save(header, values, stamps=None, name="t.csv"):
    rows = [f"{x},{y}" for x, y in zip(stamps or times(len(values)), values, strict=True)]
    Path(name).write_text("\n".join([f"time,{header}", *rows]))


@pytest.mark.parametrize(
    ("header", "factor", "power"),
    [
        ("wind", 1, WIND),
        ("wind (p.u.)", 1, WIND),
        ("wind [%]", 100, WIND),
        ("wind", 100, with_keys(WIND, "unit: '%'")),
        ("wind (onshore)", 1, with_keys(WIND, "unit: p.u.")),
        ("wind (MW)", 10, OWN),
        ("wind", 5000, with_keys(OWN, "unit: kW, scale: 2")),
        ("wind (MWh)", 30, OWN),
    ],
)
def test_a_supply_means_the_same_in_any_unit(header, factor, power):
    save(header, [x * factor for x in DAY])
    assert base(study(power))["y"] == [pytest.approx(10 * 8760 * np.mean(DAY))]


@pytest.mark.parametrize(("unit", "factor"), [("EUR/MWh", 1), ("ct/kWh", 0.1), ("$/kWh", 1e-3), ("€ per MWh", 1)])
def test_a_price_at_the_limit_is_paid_in_any_unit(unit, factor):
    save(f"price ({unit})", [f"{x * factor:.6g}" for x in (-5, 41.88, 41.89, 90) * 2])
    found = base(study(with_keys(PRICES, "max_price: 83.76, scale: 2"), figure="grid_cost"))
    assert found["y"] == [pytest.approx(2 * 10 * 2190 * (41.88 - 5))]


def test_series_with_different_steps_are_held_on_a_common_one():
    prices = np.arange(12) * 10
    save("wind", DAY)
    save("price (EUR/MWh)", prices, times(12, 120, "2020-01-01T01:00"), "p.csv")
    text = study(f"{WIND}, grid: {{file: p.csv, max_price: 65}}", figure="grid_cost")
    sizes = {"capacity": 10, "electricity": 50, "connection": 10, "max_price": 65, "reactor": 1}
    assert base(text)["y"] == [pytest.approx(reference(10 * np.repeat(DAY, 3), prices.repeat(2), **sizes)["grid_cost"])]
    assert "starts at 2020-01-01 01:00" in model(text).notices[0]


@pytest.mark.parametrize(("rows", "step"), [(8760, ""), (8784, ""), (2920, "3h"), (731, "1d"), (35040, "15min")])
def test_whole_years_need_no_times(rows, step):
    Path("t.csv").write_text("wind\n" + "0.5\n" * rows)
    assert base(study(with_keys(WIND, f"step: {step}") if step else WIND, None))["y"] == [pytest.approx(43800)]


def local_year():
    """Hours by the clock in central Europe, in 2020."""
    stamps = times(8784, 60, "2020-01-01")
    stamps.remove("2020-03-29 02:00")
    stamps.insert(stamps.index("2020-10-25 02:00"), "2020-10-25 02:00")
    return stamps


def test_summer_time_is_no_gap_but_a_lost_hour_is():
    save("wind", [0.5] * 8784, stamps := local_year())
    assert "summer time" in model(study(WIND, None)).notices[0]
    save("wind", [0.5] * 8783, [x for x in stamps if x != "2020-06-01 12:00"])
    assert "t.csv:3661: time: 2020-06-01 13:00 is 2 h after" in error(study(WIND, None))
    save("wind", [0.5] * 8783, list(dict.fromkeys(stamps)))
    assert "2020-03-29 03:00 is 2 h after" in error(study(WIND, None))


def replaced(values, row, value):
    return [*values[:row], value, *values[row + 1 :]]


@pytest.mark.parametrize(
    ("header", "values", "stamps", "power", "message"),
    [
        ("wind", replaced(DAY, 3, ""), None, WIND, "t.csv:5: wind: a value is missing (1 of 8 rows)"),
        ("wind", replaced(DAY, 3, "NaN"), None, WIND, "t.csv:5: wind: a value is missing"),
        ("wind", replaced(DAY, 3, "calm"), None, WIND, "t.csv:5: wind"),
        ("wind", replaced(DAY, 0, -999), None, WIND, "t.csv:2: wind: -999 is negative"),
        ("wind", replaced(DAY, 2, 25), None, WIND, "t.csv:4: wind: 25 is too high for a capacity factor"),
        ("wind", DAY, None, OWN, "Give the `capacity`"),
        ("wind (MW)", DAY, None, WIND, "Remove `capacity`"),
        ("wind (m/s)", DAY, None, WIND, "`m/s` is not a unit of supply"),
        ("wind (kW)", DAY, None, with_keys(OWN, "unit: MW"), "says kW, not MW"),
        ("price", DAY, None, PRICES, "the prices have no unit"),
        ("price (EUR/t)", DAY, None, PRICES, "`EUR/t` is not a unit of price"),
        ("price (EUR/MWh)", DAY, None, with_keys(PRICES, "firm_load: 40%"), "`max_price`, which is missing"),
        ("wind", DAY, times(4) + times(9)[5:], WIND, "t.csv:6: time: 2019-01-01 15:00 is 6 h after"),
        ("wind", DAY, times(4) + times(7)[3:], WIND, "t.csv:6: time: 2019-01-01 09:00 repeats"),
        ("wind", DAY, times(8)[::-1], WIND, "the times do not rise"),
        ("wind", DAY, replaced(times(8), 4, ""), WIND, "t.csv:6: time: the time is missing"),
        ("wind", DAY, None, with_keys(WIND, "step: 1h"), "are 3 h apart"),
        ("wind", DAY, None, with_keys(WIND, "step: 0"), "above 0"),
        ("wind", DAY[:7], None, WIND, "its 7 rows of 3 h cover 21 h"),
        ("wind", DAY, None, with_keys(WIND, "column: sun"), "no column named `sun`"),
        ("wind", DAY, None, with_keys(WIND, "time: none"), "the table has no column of times"),
    ],
)
def test_each_fault_gets_one_message(header, values, stamps, power, message):
    save(header, values, stamps)
    assert message in error(study(power))


@pytest.mark.parametrize(
    ("rows", "power", "message"),
    [
        (8759, WIND, "8,759 rows are not the 8,760 or 8,784 hours of a year. Give its `step`"),
        (2920, WIND, "`step: 3 h` would make them a year"),
        (17520, WIND, "`step: 30 min` would make them a year"),
        (8000, with_keys(WIND, "step: 1h"), "not whole years"),
        (8784, WIND + ", grid: {file: p.csv}", "but supply.wind covers 8,784 h. Give the simulation `hours: 8760`"),
        (8760, WIND + ", grid: {file: p.csv, step: 25s}", "not whole years"),
    ],
)
def test_a_wrong_length_is_refused(rows, power, message):
    Path("t.csv").write_text("wind\n" + "0.5\n" * rows)
    Path("p.csv").write_text("price (EUR/MWh)\n" + "30\n" * 8760)
    assert message in error(study(power, None))


@pytest.mark.skipif(not (REAL / "de_prices_2020.csv").exists(), reason="MCL_REAL_DATA names no folder of real series")
def test_real_wind_sun_and_prices_follow_the_reference():
    weather, market = REAL / "wind_solar_3h_2019.csv", REAL / "de_prices_2020.csv"
    _, solar, wind = np.loadtxt(weather, delimiter=",", skiprows=1).repeat(3, axis=0).T
    prices = 10 * np.loadtxt(market, delimiter=",", skiprows=1, usecols=6)[:8760]
    sizes = {"capacity": 12, "electricity": 53, "min_load": 0.1, "connection": 6, "max_price": 25, "store": 6}
    reactor = {"reserve": 0.25, "reactor": 0.9, "hydrogen": 0.19, "reactor_min_load": 0.2}
    expected = reference((24 * wind + 12 * solar).tolist(), prices.tolist(), **sizes, **reactor)
    text = f"""
        simulations:
          p:
            hours: 8760
            supply:
              wind: {{file: "{weather}", column: wind, step: 3h, capacity: 24}}
              sun: {{file: "{weather}", column: solar, step: 3h, capacity: 12}}
            grid: {{file: "{market}", column: price, unit: ct/kWh, capacity: 6, max_price: 25}}
            electrolyser: {{capacity: 12, electricity: 53, min_load: 10%}}
            store: {{capacity: 6, reserve: 25%}}
            reactor: {{capacity: 0.9, hydrogen: 0.19, min_load: 20%}}
        outputs: {{{", ".join(f"{name}: p.{name}" for name in expected if name)}}}
    """
    found = {name: values[0] for name, values in base(text).items()}
    assert found == pytest.approx({name or "p": x for name, x in expected.items()}, rel=1e-9, abs=1e-9)
