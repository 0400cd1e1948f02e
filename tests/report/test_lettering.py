"""Labels are wrapped to the room that they have, and keep both of their ends."""

import random

import pytest

from mcl.report.charts.lettering import width, wrapped

LONG_NAME = "technologies.alkaline_electrolyser.stack.membrane.learning_rate"


def test_a_line_ends_after_a_space_dot_or_underscore_but_not_inside_a_number():
    assert wrapped("stack.learning_rate", 5, 3) == ("stack.", "learning_", "rate")
    assert wrapped("cost 1.25", 3) == ("cost", "1.25")


@pytest.mark.parametrize("most_lines", [1, 2])
def test_a_name_that_is_too_long_loses_its_middle(most_lines):
    lines = wrapped(LONG_NAME, 10, most_lines)
    start, end = "".join(lines).split("…")
    assert len(lines) == most_lines
    assert start and LONG_NAME.startswith(start)
    assert end and LONG_NAME.endswith(end)
    assert max(map(width, lines)) <= 10


def test_with_enough_lines_any_text_fits_and_loses_only_spaces():
    chance = random.Random(1)
    for _ in range(200):
        text = "".join(chance.choices("iWm水5 ._", weights=[5, 5, 5, 5, 5, 1, 1, 1], k=chance.randint(1, 60)))
        room = chance.uniform(2, 12)
        lines = wrapped(text, room, most_lines=60)
        assert "".join(lines).replace(" ", "") == text.replace(" ", "")
        assert all(width(line) <= room for line in lines)
