import pytest
from typer.testing import CliRunner

from mcl.analysis.papers import claims
from mcl.cli.main import app
from mcl.errors import MclError
from tests.commands import mcl_command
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


def test_the_manual_shows_what_the_five_papers_give_today():
    printed = mcl_command("reproduce", "--markdown").stdout
    assert printed.count("\n## ") + 1 == len(claims.bundled()) == 5
    assert (ROOT / "docs/validation.md").read_text(encoding="utf-8").endswith(printed)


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
    ],
)
def test_mistakes(write, claim, said):
    with pytest.raises(MclError, match=said):
        raise reproduce(write, claim).exception
