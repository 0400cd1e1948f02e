import json
import re

import jsonschema
import pytest
from hypothesis import given, settings
from ruamel.yaml import YAML
from typer.testing import CliRunner

from mcl.cli.main import app
from mcl.model.schema import meanings
from mcl.study import formulas
from mcl.study.source import bundled
from tests import generated
from tests.examples import ROOT, examples
from tests.study.reading import errors

STUDIES = {name: path.read_text(encoding="utf-8") for name, path in bundled().items()}
STUDIES["starter"] = (ROOT / "mcl/api/starter.yaml").read_text(encoding="utf-8")
for _page in sorted(ROOT.glob("docs/*.md")):
    for _, _language, _text in examples(f"docs/{_page.name}"):
        if _language == "yaml" and not re.search(r"^(queue|system|paper):", _text, re.M):
            STUDIES[f"{_page.stem}/{_text.split()[1]}"] = _text


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(CliRunner().invoke(app, ["schema"]).stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


def as_json(text):
    return json.loads(json.dumps(YAML(typ="safe", pure=True).load(text)))


@pytest.mark.parametrize("name", STUDIES)
def test_every_bundled_and_documented_study_is_valid(validator, name):
    validator.validate(as_json(STUDIES[name]))


@settings(max_examples=15)
@given(generated.studies())
def test_generated_studies_are_valid(validator, study):
    validator.validate(json.loads(json.dumps(study)))


@pytest.mark.parametrize(
    "text",
    [
        "output: {y: 1}",
        "outputs: {y: {dist: normal, mean: 1, std: 2}}",
        "outputs: {y: {formula: 1, rank_on: square}}",
        "outputs: {y: [1, 2]}",
        "technologies: {t: {cost: 1, learning_rate: 0, components: {a: {shar: 1}}}}",
        "outputs: {y: 1}\nrun: {sensitivity: maybe}",
    ],
)
def test_what_it_refuses_mcl_refuses_too(validator, text):
    assert not validator.is_valid(as_json(text))
    assert errors(text)


def test_the_reference_explains_every_function_and_no_other():
    assert sorted(re.findall(r"(\w+)\(", " ".join(meanings.FUNCTIONS))) == sorted(formulas.FUNCTIONS)


def test_the_links_of_the_reference_lead_to_headings():
    page = CliRunner().invoke(app, ["schema", "--markdown"]).stdout
    headings = {re.sub(r"[`.]", "", x).lower() for x in re.findall(r"^## (.*)", page, re.M)}
    assert set(re.findall(r"\(#(\w+)\)", page)) <= headings
