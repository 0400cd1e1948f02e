"""Studies past a limit are refused, and large ones load, under caps on memory and processor time."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from mcl import limits
from tests.study.reading import U, base, error, errors

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from mcl.errors import StudyError
from mcl.model.build import check
from mcl.study.source import find
for name in sys.argv[1:]:
    try:
        print(len(check(find(name)).inputs), "inputs")
    except StudyError as error:
        lines = str(error).splitlines()
        print(lines[0][:1500], lines[-1][:1500])
"""
MILLENNIUM = "years: {from: 2001, to: 3000}\n"


def lines(template, count, start=0):
    return "".join(template.replace("#", str(k)).replace("@", str(k - 1)) + "\n" for k in range(start, count))


def parameters(text, before=""):
    return f"{before}outputs: {{y: 1}}\nparameters:\n{text}"


def large():
    rate, cost = "{dist: normal, mean: 10%, sd: 1%}", "{dist: uniform, min: 1, max: 2}"
    return (
        "years: {from: 2001, to: 2100}\nmarkets:\n"
        + lines("  m#: {initial: 1, growth: {dist: uniform, min: 1%, max: 9%}}", 20)
        + "technologies:\n  t:\n    floor: 10%\n    components:\n"
        + "".join(f"      c{k}: {{cost: {cost}, learning_rate: {rate}, market: m{k % 20}}}\n" for k in range(140))
    )


CASES = {
    "bytes": ("#" * (limits.FILE_BYTES + 1), "1,000,000 bytes"),
    "aliases": ("a0: &a0 [x]\n" + lines("a#: &a# [*a@, *a@, *a@]", 40, 1), "aliases expanded"),
    "merges": ("a0: &a0 {x: 1}\n" + lines("a#: &a# {p: {<<: *a@}, q: {<<: [*a@, *a@]}}", 40, 1), "aliases expanded"),
    "repeated text": (parameters(f"  a: &a {'1+' * 9000}1\n" + lines("  p#: *a", 200)), "aliases expanded"),
    "nested lists": ("a: " + "[" * 100_000, "60 levels"),
    "nested aliases": ("a0: &a0 x\n" + lines("a#: &a# [*a@]", 2000, 1), "60 levels"),
    "brackets": (parameters(f"  p: {'(' * 9000}1{')' * 9000}"), "60 levels"),
    "signs": (parameters(f"  p: {'-' * 9000}1"), "60 levels"),
    "powers": (parameters(f"  p: {'1**' * 6000}1"), "60 levels"),
    "formula": (parameters(f"  p: {'1+' * 10_000}1"), "20,000 characters"),
    "name": (parameters(f"  {'p' * 201}: 1"), "1 to 200"),
    "place": ("technologies: " + f"{{{'t' * 200}: {{components: " * 6 + "{}" + "}}" * 6, "1,000 characters"),
    "unknown names": (parameters(lines("  name_#: nome_# + nime_#", 2000)), "Stopped after 200 problems"),
    "years": (parameters("", "years: {from: 1, to: 1000000}\n"), "1,000 years"),
    "inputs": (parameters("  a: &a {dist: gamma, a: 2}\n" + lines("  p#: *a", 2000)), "2,001 distributions"),
    "series": (MILLENNIUM + "outputs:\n" + lines("  y#: 1", 11), "11,000 outputs and targets"),
    "values": (parameters(f"  a: &a {'1+' * 9000}1\n" + lines("  p#: *a", 3), MILLENNIUM), "Use fewer years"),
    "years of parts": (
        MILLENNIUM
        + "technologies:\n  t:\n    market: {initial: 1, growth: 1%}\n    floor: 1%\n    components:\n"
        + lines(f"      c#: {{cost: 1, learning_rate: {U}}}", 600),
        "Use fewer years",
    ),
    "large": (large(), "300 inputs"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
def test_under_a_memory_cap():
    for name, (text, _) in CASES.items():
        Path(name).write_text(text, encoding="utf-8")
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each reserves address space
    done = subprocess.run([sys.executable, "-c", CAPPED, *CASES], capture_output=True, text=True, env=one_thread)
    assert done.returncode == 0, done.stderr
    said = dict(zip(CASES, done.stdout.splitlines(), strict=True))
    assert {name: said[name] for name, (_, says) in CASES.items() if says not in said[name]} == {}


def test_a_chain_of_names_may_be_longer_than_pythons_stack():
    chain = "outputs: {a: p1500}\nparameters:\n" + lines("  p#: p@ + 1", 1501, 1)
    assert base(chain + "  p0: 0") == {"a": [1500]}
    assert "depends on itself" in error(chain + "  p0: a")


def test_the_nearest_name_among_hundreds():
    found = errors(
        "outputs: {y: cost_of_part_17x + kost_of_part_250}\nparameters:\n" + lines("  cost_of_part_#: 1", 300)
    )
    assert "Did you mean `cost_of_part_17`?" in found[0] and "Did you mean `cost_of_part_250`?" in found[1]
