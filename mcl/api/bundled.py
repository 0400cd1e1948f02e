"""What comes with mcl: example studies, a starter study, published learning rates, and the study file's schema."""

import dataclasses
from pathlib import Path
from typing import Any

from mcl.errors import MclError
from mcl.report.terminal import catalogue as terminal
from mcl.report.terminal import columns
from mcl.study import source
from mcl.study.distributions import catalogue as rates

from .paths import StrPath, checked_path, optional_path


def list_studies() -> dict[str, str]:
    """List the bundled studies, as `mcl list` does.

    Returns
    -------
    dict of str to str
        The title of each, by the name that `load` and `run` take.

    Examples
    --------
    >>> "electrolysis" in mcl.list_studies()
    True
    """
    return {name: source.title(name) for name in source.bundled()}


def studies_as_text() -> str:
    return columns.table(("study", "title"), list(list_studies().items()), left=(0, 1))


def init(file: StrPath = "study.yaml", *, workbook: StrPath | None = None, output: str | None = None) -> Path:
    """Write a commented study to start from, as `mcl init` does. It never overwrites a file.

    Parameters
    ----------
    file : path, default "study.yaml"
        Where to write it. A folder gets a `study.yaml`, and a name with no suffix gets `.yaml`.
    workbook : path, optional
        An xlsx or xlsm file to write the study for, as with `--from`. The study lists the constants behind
        `output`, ordered by their effect, and makes the first ten uncertain.
    output : str, optional
        With `workbook`, the cell to study, such as "Results!C26", or its defined name.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> mcl.init("mine").name
    'mine.yaml'
    """
    path = Path(checked_path("file", file))
    if path.is_dir():
        path /= "study.yaml"
    elif not path.suffix:
        path = path.with_suffix(".yaml")
    text = _starter(optional_path("workbook", workbook), output, path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as stream:
            stream.write(text.encode())
    except OSError as error:
        raise MclError(f"{path}: {error.strerror}. Give another name: mcl init NAME.yaml") from None
    return path


def _starter(workbook: Path | None, output: object, study: Path) -> str:
    if workbook is None and output is None:
        return Path(__file__).with_name("starter.yaml").read_text(encoding="utf-8")
    if workbook is None or not isinstance(output, str):
        raise MclError("Give a workbook and one of its cells, as in: mcl init --from model.xlsx --output Results!C26")
    from .workbook_starter import starter

    return starter(workbook, output, study)


def schema() -> dict[str, Any]:
    """Give the JSON Schema of the study file, as `mcl schema` does.

    Returns
    -------
    dict
        The schema, with a description of every key.

    Examples
    --------
    >>> "technologies" in mcl.schema()["properties"]
    True
    """
    from mcl.model.schema.json_schema import json_schema

    return json_schema()


def schema_as_markdown() -> str:
    """The manual's reference page."""
    from mcl.model.schema.reference import reference

    return reference().rstrip()


def catalogue(words: str = "") -> list[dict[str, Any]]:
    """Search the published learning rates that a study can use by name, as `mcl catalogue --json` does.

    Parameters
    ----------
    words : str, optional
        Words that must all match, or an entry's name. The default lists every entry.

    Returns
    -------
    list of dict
        Each match, with its `name`, `technology`, `rate`, error or range, `basis` and `source`. Rates are fractions.

    Raises
    ------
    MclError
        If nothing matches. The message suggests what to try.

    Examples
    --------
    >>> all("wind" in entry["technology"].lower() for entry in mcl.catalogue("offshore wind"))
    True
    """
    return [dataclasses.asdict(entry) for entry in _matches(words)]


def catalogue_as_text(words: str) -> str:
    found = _matches(words)
    return terminal.in_full(found[0]) if len(found) == 1 else terminal.listed(found)


def _matches(words: str) -> list[rates.Rate]:
    if not isinstance(words, str):
        raise MclError(f'words: expected text, such as "offshore wind", but found {words!r:.80}.')
    if found := rates.search(words.split()):
        return found
    raise MclError(f"No learning rate matches {words[:100]!r}. {_advice(words)}")


def _advice(text: str) -> str:
    words = text.split()[:10]
    matching_alone = [f"`{word[:40]}`" for word in words if rates.search([word])]
    if len(words) > 1 and matching_alone:
        return f"Try {' or '.join(matching_alone)} alone."
    return f"{rates.hint(text)} With no published rate, a technology can use `history: {{prior: pooled}}`."
