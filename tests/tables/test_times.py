"""However the times of a series are written, its step is found or asked for."""

import datetime
import itertools
from pathlib import Path

import pytest

from mcl.tables import dates
from tests.study.reading import base, close, error, model

STUDY = """
simulations:
  h: {hours: 48, supply: {w: {file: t.csv}}, electrolyser: {capacity: 1000, electricity: 50}}
outputs: {v: h.supplied / 8760}
"""


def save(header, row, start=datetime.datetime(2023, 1, 1), skipped=()):
    """Two days of quarter-hours and a little more, at 10 MW."""
    moments = [start + datetime.timedelta(minutes=15 * k) for k in range(200)]
    rows = [row.format(a, b) for k, (a, b) in enumerate(itertools.pairwise(moments)) if k not in skipped]
    Path("t.csv").write_text("\n".join([header, *rows]), encoding="utf-8")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("MTU,Wind (MWh)", "{:%d/%m/%Y %H:%M:%S} - {:%d/%m/%Y %H:%M:%S},2.5"),
        ("MTU,Wind (MWh)", "{:%d.%m.%Y %H:%M} (CET) – {:%d.%m.%Y %H:%M} (CET),2.5"),
        ("Interval,Wind (MWh)", "{:%Y-%m-%dT%H:%MZ}/{:%Y-%m-%dT%H:%MZ},2.5"),
        ("Interval,Wind (MWh)", "{:%Y-%m-%d %H:%M}-{:%H:%M},2.5"),
        ("Interval,Wind (MWh)", "{:%d.%m.%y %H:%M} bis {:%H:%M},2.5"),
        ("time,Wind (MWh)", "{:%Y%m%d:%H%M},2.5"),
        ("Datum;Anfang;Ende;Wind [MWh] Rohwerte", "{0:%d.%m.%Y};{0:%H:%M};{1:%H:%M};2,5"),
        ("Date,Period,Wind (MWh)", "{0:%Y-%m-%d},{0:%H:%M} - {1:%H:%M},2.5"),
        ("Time,Wind (MWh)", "{:%H:%M},2.5"),
        ("time,wind,unit", "{:%Y-%m-%d %H:%M},2500,kWh"),
        ("time,Wind in mw", "{:%Y-%m-%d %H:%M},10"),
    ],
)
def test_quarter_hours(header, row):
    save(header, row)
    assert base(STUDY)["v"] == close([10])


def test_times_that_cannot_be_read_are_not_taken_for_hours():
    save("When,Wind (MWh)", "{:%a %H:%M},2.5", skipped=range(48, 200))
    assert "`Sun 00:00` is not read as a time, so the step is not known" in error(STUDY)


def test_one_change_of_the_clocks_in_part_of_a_year():
    save("time,Wind (MW)", "{:%Y-%m-%d %H:%M},10", datetime.datetime(2023, 3, 26), skipped=range(8, 12))
    assert "the clocks change" in model(STUDY).notices[0]
    save("time,Wind (MW)", "{:%Y-%m-%d %H:%M},10", datetime.datetime(2023, 3, 27), skipped=range(8, 12))
    assert "Fill the gap" in error(STUDY)


def test_a_year_of_two_digits_follows_a_named_month():
    assert str(dates.moments(["31-Jan-23 13:00"])[0]) == "2023-01-31T13:00:00"
