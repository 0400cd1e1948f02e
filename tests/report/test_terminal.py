import pytest

from mcl.report.terminal import results


def shown(mean, width, error, probability=0.5):
    band = dict.fromkeys(("p25", "p50", "p75", "mean"), mean) | {"p05": mean - width, "p95": mean + width}
    digest = dict.fromkeys(("scenario", "dropped", "rankings", "break_even", "cautions"), ())
    digest |= {"title": "t", "settings": {}, "samples": 128, "evaluations": 128, "axis": "year"}
    digest["bands"] = [{"output": "y", "unit": "kg", "year": None, "error": error, **band}]
    digest["targets"] = [{"target": "low", "year": None, "probability": probability, "error": 0.00123}]
    return [line.split() for line in results.summary(digest).splitlines()]


@pytest.mark.parametrize(
    ("mean", "width", "error", "cells"),
    [
        (3.24, 1, 7.2e-5, ["3.240", "0.00007"]),
        (5e6, 2e6, 1234, ["5,000,000", "1,000"]),
        (5e-5, 1e-5, 2.2e-9, ["5.00e−5", "2e−9"]),
        (42, 0, 3e-16, ["42.00", "0"]),
    ],
)
def test_the_error_is_written_as_the_mean_is(mean, width, error, cells):
    header, row = shown(mean, width, error)[4:6]
    assert row[-2:] == cells
    assert "year" not in header


@pytest.mark.parametrize(("p", "text"), [(0, "0.0%"), (1e-4, "<0.1%"), (0.9999, ">99.9%"), (1, "100.0%")])
def test_only_certainty_is_shown_as_certain(p, text):
    assert shown(1, 1, 0.1, p)[-1] == ["low", text, "0.1%"]
