import pytest

import mcl
from mcl.model.build import build
from mcl.study.source import Source

STUDY = """
parameters: {labels: {dist: uniform, min: 1, max: 2}, price: 3}
outputs: {cost: labels * price}
targets: {cheap: {output: cost, below: 4}}
groups: {all: [labels]}
scenarios: {path: {price: {dist: uniform, min: 1, max: 2}}}
"""


def built(labels, **changes):
    return build(Source("study.yaml", STUDY + labels, **changes))


def test_labels_are_no_part_of_the_model():
    labelled = built("labels: {labels: Tags, cost: Total cost, cheap: Parity, all: Everything}")
    assert labelled.labels == {"labels": "Tags", "cost": "Total cost", "cheap": "Parity", "all": "Everything"}
    assert labelled.fingerprint == built("").fingerprint


def test_a_parameter_called_labels_can_still_be_set():
    assert built("labels: {cost: Total cost}", settings={"labels": "2"}).inputs == {}


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("{cots: Cost}", "study.yaml:7: labels.cots: the study has no `cots` to label. Did you mean `cost`"),
        ("{cost: {a: b}}", "a label is text"),
        ("{cost: ''}", "a label has 1 to"),
    ],
)
def test_a_bad_label_is_refused(labels, message):
    with pytest.raises(mcl.StudyError, match=message):
        built(f"labels: {labels}")
