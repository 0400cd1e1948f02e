"""`help()` is the reference: every public name has a NumPy-style docstring, with an example that runs."""

import doctest
import inspect
import re

import pytest

import mcl

PUBLIC = {name: getattr(mcl, name) for name in mcl.__all__ if name != "__version__"}
MEMBERS = {
    f"{name}.{member}": inspect.getattr_static(owner, member)
    for name, owner in PUBLIC.items()
    if inspect.isclass(owner)
    for member in set(dir(owner)) - set(dir(Exception))
    if not member.startswith("_")
}
CALLABLES = {name: item for name, item in (PUBLIC | MEMBERS).items() if callable(item)}
FUNCTIONS = {name: item for name, item in CALLABLES.items() if not inspect.isclass(item)}
CLASSES = {name: item for name, item in CALLABLES.items() if inspect.isclass(item)}


def docstring(item):
    """Its own, and not one that it inherits."""
    return inspect.cleandoc(item.__doc__ or "")


def sections(item):
    summary, *parts = re.split(r"(?m)^([A-Z][\w ]+)\n-{3,}\n", docstring(item))
    return {"summary": summary.strip(), **dict(zip(parts[::2], parts[1::2], strict=True))}


def entries(section):
    """The names in a section, each of which must be followed by an indented description."""
    heads = re.findall(r"(?m)^(\S[^:\n]*?)(?: : .+)?\n    \S", section)
    return [name.strip().lstrip("*") for head in heads for name in head.split(",")]


@pytest.mark.parametrize("name", sorted(FUNCTIONS))
def test_a_function_describes_each_argument_and_what_it_returns(name):
    found = sections(FUNCTIONS[name])
    signature = inspect.signature(FUNCTIONS[name])
    assert found["summary"].endswith(".")
    assert sorted(entries(found.get("Parameters", ""))) == sorted(set(signature.parameters) - {"self"})
    if signature.return_annotation not in (None, "None"):
        assert entries(found.get("Returns", "")), "there is no Returns section with a description"


@pytest.mark.parametrize("name", sorted(CLASSES))
def test_a_class_describes_each_attribute(name):
    owner = CLASSES[name]
    assigned = re.findall(r"self\.([a-z]\w*)(?=(?:, self\.\w+)*(?:: [^=\n]+)? = )", inspect.getsource(owner))
    undescribed = {*assigned, *inspect.get_annotations(owner)} - set(entries(sections(owner).get("Attributes", "")))
    for member, item in MEMBERS.items():
        if member.startswith(f"{name}.") and not callable(item) and not docstring(item):
            undescribed.add(member)
    assert not {x for x in undescribed if not x.startswith("_")}


@pytest.mark.parametrize("name", ["mcl", *sorted(CALLABLES)])
def test_the_example_runs(name):
    text = sections(CALLABLES.get(name, mcl)).get("Examples", "")
    example = doctest.DocTestParser().get_doctest(text, {"mcl": mcl}, name, None, 0)
    code = "".join(step.source for step in example.examples)
    assert code, "there is no Examples section with code"
    assert name not in FUNCTIONS or f".{name.split('.')[-1]}(" in code, "the example does not call it"

    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    outcome = runner.run(example, out=report.append)
    if "plot" in code:
        from matplotlib import pyplot

        pyplot.close("all")
    assert outcome.attempted == len(example.examples)
    assert not outcome.failed, "".join(report)
