"""The bundled transition study, against the same model in NumPy."""

import numpy as np
import pytest

import mcl

YEARS = np.arange(2020, 2051)
CLEAN_SHARES = {
    None: np.interp(YEARS, [2020, 2040], [0.12, 0.95]),
    "slow": np.interp(YEARS, [2020, 2070], [0.12, 0.95]),
}


def learning(cost, initial, additions, rate):
    cumulative = initial + np.cumsum(additions) - additions[0]
    return cost * (cumulative / initial) ** np.log2(1 - rate)


def reverting(start, level, persistence):
    return level * (start / level) ** (persistence ** (YEARS - 2020))


@pytest.mark.parametrize("scenario", CLEAN_SHARES)
def test_the_base_case(scenario):
    share = CLEAN_SHARES[scenario]
    demand = 70 * 1.02 ** (YEARS - 2020)
    clean = demand * share
    storage = clean * share * 5 / 8760
    bought = np.diff(storage, prepend=storage[0]) + storage / 12
    power = (learning(15.7, 13.3, clean / 2, 0.198) + learning(11.3, 40, clean / 2, 0.126)) / 2
    fossil = (reverting(13.9, 16.5, 0.827) + reverting(16.7, 16.8, 0.927)) / 2
    yearly = np.cumsum(np.diff(clean, prepend=0) * power) + bought * learning(86000, 0.00422, bought, 0.253)
    yearly += (demand - clean) * fossil
    found = mcl.load("transition", scenario=scenario).base_case()["present_cost"]
    assert float(found[-1]) == pytest.approx(yearly @ 1.02 ** (2020.0 - YEARS) / 1000, rel=1e-12)


def test_the_fast_transition_is_cheaper_in_most_futures():
    def present_costs(scenario):
        study = mcl.load("transition", scenario=scenario)
        with mcl.run(study, samples=1024, sensitivity=False, report=False) as results:
            return results.samples["present_cost"].sel(year=2050).values

    assert 0.7 < np.mean(present_costs(None) < present_costs("slow")) < 1
