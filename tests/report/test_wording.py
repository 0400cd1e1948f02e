import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcl.analysis.formatting import chance, exact, number, short
from mcl.analysis.indices import IndexEstimate


@pytest.mark.parametrize(
    ("value", "spread", "full", "brief"),
    [
        (355.2, 246, "355", "355"),
        (0.5, 0, "0.500", "0.5"),
        (100, 0, "100", "100"),
        (2036.43, 5, "2036.4", "2036.4"),
        (-12928.3, 5000, "−12,928", "−12,928"),
        (2.5e10, 1e10, "25.0 billion", "25 billion"),
        (1e9 + 0.003, 0.004, "1,000,000,000.0030", "1,000,000,000.003"),
        (1e-10, 0, "1.00e−10", "1e−10"),
        (1, 1e27, "1.00", "1"),
        (-0.0, 1, "0", "0"),
    ],
)
def test_numbers(value, spread, full, brief):
    assert (number(value, spread), short(value, spread)) == (full, brief)


@given(st.floats(1e-150, 1e150))
def test_a_number_reads_back_to_three_digits(value):
    text = short(value).replace("−", "-").replace(",", "")
    for word, exponent in ((" million", "e6"), (" billion", "e9"), (" trillion", "e12")):
        text = text.replace(word, exponent)
    assert float(text) == pytest.approx(value, rel=0.0051, abs=0)


@given(st.floats(0, 1))
def test_only_certainty_reads_as_certain(p):
    assert (chance(p).replace(".0%", "%") in ("0%", "100%")) == (p in (0, 1))


@pytest.mark.parametrize(
    ("value", "conf", "text"),
    [
        (0.6281, 0.0123, "0.628 ± 0.012"),
        (0.6281, 0.00002, "0.628 ± <0.001"),
        (0.0002, 0.00001, "< 0.001"),
        (0.0002, 0.0003, "≈ 0"),
        (0.2, 0.3, "not known (0.20 ± 0.30)"),
        (1.16, 1.65, "not known (1.16 ± 1.65)"),
        (1.4, 0.1, "not known (1.40 ± 0.10)"),
        (-0.005, 0.004, "≈ 0 (−0.005 ± 0.004)"),
    ],
)
def test_an_index_never_looks_exact_and_never_hides_a_wide_interval(value, conf, text):
    assert str(IndexEstimate(value, conf)) == text


def test_a_threshold_keeps_its_digits():
    assert [exact(x) for x in (3e-5, -1234.5, 100 * 0.146, 25000)] == ["3e−5", "−1234.5", "14.6", "25,000"]
