from pathlib import Path

import pytest

import mcl
from mcl.errors import MclError
from tests.study.reading import U, base, error, errors, model

TEXT = "name: Coût\nparameters:\n  x: 12%  # µ\noutputs:\n  y: 100 * x\n"


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        *(TEXT.replace("\n", end).encode() for end in ("\r\n", "\r", " \t\n\t\n")),
        *(TEXT.replace(" ", space).encode() for space in ("\u00a0", " \u200b")),
        TEXT.replace(": ", ":\t").encode(),
        f"%YAML 1.2\n---\n{TEXT}...\n".encode(),
        f"```yaml\n{TEXT}```\n".encode(),
    ],
)
def test_however_it_was_saved(data, caplog):
    Path("s.yaml").write_bytes(data)
    study = mcl.load("s.yaml")
    assert (study.name, float(study.base_case()["y"])) == ("Coût", 12)
    assert ("read as cp1252" in caplog.text) == (data == TEXT.encode("cp1252"))


@pytest.mark.parametrize(
    ("title", "code"), [("Стоимость электролиза воды", "cp1251"), ("水電解装置のコストと学習率", "cp932")]
)
def test_other_code_pages(title, code, caplog):
    Path("s.yaml").write_bytes(f"name: {title}\r\noutputs: {{y: 1}}\r\n".encode(code))
    assert mcl.load("s.yaml").name == title
    assert f"read as {code}" in caplog.text


def test_one_letter_from_another_editor_spoils_nothing():
    Path("s.yaml").write_bytes("name: Müller à €".encode() + b" \xe9\noutputs: {y: 1}")
    assert mcl.load("s.yaml").name == "Müller à € é"


@pytest.mark.parametrize(
    ("data", "says"), [(b"PK\x03\x04", "zip or Office"), (b"\x89PNG\r\n\x00\x81", "UTF-8"), (b"", "empty")]
)
def test_files_that_are_not_studies(data, says):
    Path("s.yaml").write_bytes(data)
    with pytest.raises(MclError, match=f"^s.yaml.*{says}"):
        mcl.load("s.yaml")


def test_a_missing_file_gets_the_nearest(write):
    write(TEXT, "wind.yaml")
    for typed, meant in (("wnid.yaml", "wind.yaml"), ("electrolisis", "electrolysis")):
        with pytest.raises(MclError, match=f"Did you mean `{meant}`"):
            mcl.load(typed)


def test_yaml_1_2():
    built = model("name: no\nparameters: {on: 1e6}\noutputs: {no: {formula: on, unit: off}}")
    assert (built.title, built.outputs["no"].unit) == ("no", "off")


def test_an_alias_is_a_draw_of_its_own():
    assert list(model(f"parameters: {{a: &u {U}, b: *u}}\noutputs: {{y: a + b}}").inputs) == ["a", "b"]


def test_written_keys_beat_merged_ones_and_the_first_merged_beats_the_second():
    text = "parameters: {<<: [{a: 1, b: 2}, {b: 30, c: 400}], a: 5000}\noutputs: {y: a + b + c}"
    assert base(text) == {"y": [5402]}


@pytest.mark.parametrize(
    ("text", "line", "says"),
    [
        ("outputs:\n  y: 1\n  y: 2", 3, "`y` is repeated (first on line 2)"),
        ("outputs: {y: 1}\noutputs: {z: 1}", 2, "`outputs` is repeated"),
        ("outputs:\n  y: {dist: normal, mean: 1, sd: 1,\n    sd: 2}", 3, "`sd` is repeated"),
        ("outputs:\n\ty: 1", 2, "tab"),
        ("outputs:\n  y: {dist: normal\n  z: 1", 2, "Close every {"),
        ("outputs:\n  y: 1\n   z: 1", 3, "Line up the keys"),
        ("outputs:\n  y: {formula: 1, unit: %}", 2, "in quotes"),
        ("outputs:\n  y: {dist: normal, mean:1, sd: 1}", 2, "space after the colon"),
        ("outputs:\n  y: {dist: normal, mean: 1,5, sd: 1}", 2, "decimal point"),
        ("outputs: {y: 1}\n---\noutputs: {y: 2}", 3, "second YAML document"),
        ("outputs:\n  y: !!python/name:os.system x", 2, "means nothing"),
        ("outputs: &a\n  y: *a", 2, "needs a complete &a"),
        ("year,cost\n2020,5", 1, "a study is YAML"),
        ("name: x", 1, "nothing to compute"),
    ],
)
def test_bad_yaml(text, line, says):
    found = error(text)
    assert found.startswith(f"s.yaml:{line}: ") and says in found


def test_messages_cannot_steer_the_terminal():
    found = errors('"\\e[2J": 1\noutputs: {"\\e[1m": 1, y: "\\e[31m \\ud800"}')
    assert len(found) == 3 and all(line.isprintable() for line in found)
