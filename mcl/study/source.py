"""Finding a study's text, and applying a scenario and settings to it."""

import hashlib
import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from .. import limits, studies
from ..errors import MclError, Place, Problems, refusal, suggestion
from . import document, formulas, scalars
from .changes import change
from .document import Entry


@dataclass(frozen=True)
class Source:
    """All that is needed to build a study again."""

    label: str  # how messages name the file
    text: str
    scenario: str | None = None
    settings: dict[str, str] = field(default_factory=dict)  # as with --set: a name and YAML text
    notices: tuple[str, ...] = ()

    @property
    def stem(self) -> str:
        return Path(self.label).stem


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(studies.__file__).parent.glob("*.yaml"))}


def find(study: str | os.PathLike[str]) -> Source:
    """A file, or else a bundled study of that name."""
    label = os.fspath(study)
    path = Path(label)
    if label in bundled() and not path.is_file():
        path, label = bundled()[label], f"{label}.yaml"
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        beside = [str(other) for other in path.parent.glob("*.y*ml")]
        raise MclError(f"{label}: no such file or bundled study. {suggestion(label, [*beside, *bundled()])}") from None
    except OSError as error:
        raise MclError(f"{label}: {error.strerror}. Give a study file, or a name from `mcl list`.") from None
    if len(data) > limits.FILE_BYTES:
        raise refusal(Place(label), f"a study file may have {limits.FILE_BYTES:,} bytes. Split the study.")
    notices: list[str] = []
    return Source(label, document.decode(data, label, notices), notices=tuple(notices))


def parse_yaml(source: Source, problems: Problems) -> Entry:
    return document.parse(source.text, Place(source.label), problems)


def title(name: str) -> str:
    """Of a bundled study."""
    root = parse_yaml(find(bundled()[name]), Problems())
    return scalars.text(root.mapping["name"])


def parse(source: Source, problems: Problems) -> Entry:
    root = parse_yaml(source, problems)
    if not scalars.mapping(root):
        raise refusal(root.place, "the study is empty. `mcl init` writes one to start from.")
    return root


def varied(root: Entry, source: Source, problems: Problems) -> Entry:
    """The study with its scenario applied, and then its settings."""
    changes = []
    if source.scenario is not None:
        scenarios = root.mapping.get("scenarios", Entry({}, root.place))
        if source.scenario not in scenarios.mapping:
            hint = suggestion(source.scenario, scenarios.mapping)
            raise refusal(scenarios.place, f"there is no scenario `{source.scenario}`. {hint}")
        changes += sorted(scenarios.mapping[source.scenario].mapping.items())  # a whole before its parts
    for name, text in sorted(source.settings.items()):
        with problems:
            changes.append((name, document.parse(text, Place("--set", 0, (name,)), problems, numbered=False)))
    for name, value in changes:
        with problems:
            root = change(root, name, value)
    return root


def _canonical(entry: Entry) -> object:
    if isinstance(entry.content, str):
        value = formulas.number(entry.content)
        return "".join(entry.content.split()) if value is None else value
    if isinstance(entry.content, list):
        return [_canonical(item) for item in entry.content]
    return {key: _canonical(x) for key, x in entry.content.items() if key != "note" or "dist" not in entry.content}


def fingerprint(root: Entry, *extras: object) -> str:
    """Names the model. Comments, notes, spacing, order, the title and run settings do not count."""
    model = {key: _canonical(x) for key, x in root.mapping.items() if key not in ("name", "run", "scenarios")}
    if isinstance(pairs := model.get("correlations"), list):
        model["correlations"] = sorted(json.dumps(pair, sort_keys=True) for pair in pairs)
    return hashlib.sha256(json.dumps([model, extras], sort_keys=True).encode()).hexdigest()[:32]
