from hypothesis import given
from hypothesis import strategies as st

from mcl.analysis import milestones


def test_round_years_are_preferred():
    years = range(2014, 2051)
    assert [years[step] for step in milestones.steps(years, 6)] == [2014, 2020, 2030, 2040, 2050]


@given(st.sets(st.integers(0, 10**6) | st.floats(0.1, 1e15), min_size=1, max_size=60), st.integers(3, 40))
def test_any_axis_has_its_ends_and_a_few_points_between(points, most):
    steps = milestones.steps(sorted(points), most)
    assert (steps[0], steps[-1]) == (0, len(points) - 1)
    assert min(3, len(points)) <= len(set(steps)) == len(steps) <= most
