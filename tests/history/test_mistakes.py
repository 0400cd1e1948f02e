import pandas
import pytest

import mcl
from mcl.errors import MclError

MADE, COSTS = [1, 2, 4, 8, 16, 32], [100, 81, 63, 52, 41, 33]


def frame(amount="cumulative", cost="cost", costs=COSTS):
    return pandas.DataFrame({"year": range(2020, 2026), amount: MADE, cost: costs})


def test_a_total_cost_is_doubted():
    totals = [cost * made for cost, made in zip(COSTS, MADE, strict=True)]
    assert any("cost of one unit" in text for text in mcl.fit(frame(costs=totals)).warnings)
    assert not any("cost of one unit" in text for text in mcl.fit(frame()).warnings)


def test_power_a_year_is_not_taken_as_cumulative():
    with pytest.raises(MclError, match="seems to be yearly"):
        mcl.fit(frame("Capacity (MW/yr)"))
    assert mcl.fit(frame("Capacity (MW/yr)"), earlier_stock=1).data["cumulative"].tolist() == [2, 4, 8, 16, 32, 64]
    assert mcl.fit(frame("Capacity (t/yr)")).data["cumulative"].tolist() == MADE


def test_the_pasted_unit_is_one_that_a_plant_can_use():
    assert 'unit: "USD2020/kW"' in mcl.fit(frame(cost="Cost (2020 USD/kW)")).study
