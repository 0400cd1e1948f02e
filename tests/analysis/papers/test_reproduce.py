import pytest
from typer.testing import CliRunner

import mcl
from mcl.analysis.papers import claims
from mcl.cli.main import app
from mcl.errors import MclError
from tests.analysis.papers import exact_indices
from tests.examples import ROOT

STUDY = """
years: {from: 2020, to: 2030}
parameters: {start: 100}
outputs: {cost: start - 5 * (year - 2020)}
targets: {cheap: {output: cost, below: 72}}
scenarios: {dear: {start: 200}}
"""


def reproduce(write, claim):
    write(STUDY)
    return CliRunner().invoke(
        app, ["reproduce", write(f"paper: P\nvalues:\n- {{what: w, study: study.yaml, {claim}}}", "p.yaml")]
    )


def test_the_manual_and_the_readme_show_what_the_papers_give_today():
    result = CliRunner().invoke(app, ["reproduce", "--markdown"])
    assert result.exit_code == 0
    assert result.stdout.count("\n## ") == len(claims.bundled())
    headline = result.stdout.partition("\n\n")[0]
    manual = (ROOT / "docs/how-it-works/validation.md").read_text(encoding="utf-8")
    assert manual.startswith(f"# Validation\n\n{headline}")
    assert headline.removesuffix(".") in (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", claims.bundled())
def test_every_bundled_value_says_what_kind_of_evidence_it_is(name):
    assert not [claim.what for claim in claims.read(name).claims if claim.evidence is claims.Evidence.UNSTATED]


def test_the_test_functions_list_their_exact_indices():
    exact = {name: getattr(exact_indices, name)() for name in ("sobol_g", "borehole", "wing_weight")}
    for claim in claims.read("test_functions").claims:
        assert claim.published.value == pytest.approx(exact[claim.study][claim.input][claim.index], abs=6e-5)


def test_the_count_of_independent_predictions_comes_first(write):
    write(STUDY)
    rows = [(90, "independent"), (95, "independent, reason: Why."), (90, "calibrated"), (90, "input")]
    listed = [
        f"- {{what: w, study: study.yaml, value: cost, year: 2022, absolute: 1, published: {value}, evidence: {kind}}}"
        for value, kind in rows
    ]
    paper = write("\n".join(["paper: P", "values:", *listed]), "p.yaml")
    assert CliRunner().invoke(app, ["reproduce", paper]).stdout.startswith("1 of 2 independent predictions match.\n")
    assert list(mcl.reproduce(paper)["evidence"]) == ["independent", "independent", "calibrated", "input"]


@pytest.mark.parametrize(
    ("claim", "row", "status"),
    [
        ("value: cost, year: 2022, published: 91, relative: 2%", "91 90 -1.1% 2% no match", 0),
        ("value: cost, year: 2022, published: 91, relative: 1%", "91 90 -1.1% 1% no MISS", 1),
        ("value: cost, year: 2022, published: 91, absolute: 0.5, reason: Why.", "91 90 -1.00 0.5 no miss (1)", 0),
        ("value: 2 * cost, year: 2020, scenario: dear, published: 400, absolute: 0, calibrated: true", "yes match", 0),
        ("value: cost, year: 2030, set: {start: 110}, change: true, published: 20%, absolute: 1%", "20.00%", 0),
        ("target: cheap, published: 2025, absolute: 1", "2025 2026 +1 1 no match", 0),
        ("target: cheap, scenario: dear, published: never, absolute: 1", "never never +0 1 no match", 0),
        ("target: cheap, scenario: dear, published: 2030, absolute: 1", "2030 never - 1 no MISS", 1),
        ("target: cheap, published: never, relative: 5%", "never 2026 - 5% no MISS", 1),
        ("value: cost, year: 2022, published: 91, bound: below", "below 91 90 - - no match", 0),
        ("value: cost, year: 2022, published: 91, bound: above", "above 91 90 - - no MISS", 1),
    ],
)
def test_only_a_miss_with_no_reason_fails(write, claim, row, status):
    result = reproduce(write, claim)
    assert row in " ".join(result.stdout.split())
    assert result.exit_code == status


@pytest.mark.parametrize(
    ("claim", "said"),
    [
        ("value: cost, year: 2022, published: 91", "p.yaml:3: .*one of `relative` and `absolute`"),
        ("value: cost, published: 91, absolute: 1", "give a `year`"),
        ("target: chaep, published: 2025, absolute: 1", "Did you mean `cheap`"),
        ("value: cost, year: 2022, index: S2, input: start, published: 1, absolute: 1", "`index: S1` or `index: ST`"),
        ("value: cost, year: 2022, index: S1, input: start, published: 1, absolute: 1", "no input `start` is ranked"),
    ],
)
def test_mistakes(write, claim, said):
    with pytest.raises(MclError, match=said):
        raise reproduce(write, claim).exception
