"""Finding a study's text, and applying a scenario and settings to it."""

import hashlib
import json
import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from mcl import limits, studies
from mcl.errors import MclError, Place, Problems, refusal, suggestion

from . import document, formulas, scalars, scenarios, table_swaps
from .document import Entry
from .tabulated.attachments import Files
from .tabulated.parameters import with_parameters


@dataclass(frozen=True)
class Source:
    """All that is needed to build a study again."""

    label: str  # how messages name the file
    text: str
    scenario: str | None = None
    settings: dict[str, str] = field(default_factory=dict)  # as with --set: a name and YAML text
    notices: tuple[str, ...] = ()
    folder: Path = Path()  # where the tables that it names are looked for
    files: dict[str, bytes] = field(default_factory=dict)  # those tables by name, once read

    @property
    def stem(self) -> str:
        return Path(self.label).stem


def bundled() -> dict[str, Path]:
    """Return the file of each bundled study, by name."""
    return {path.stem: path for path in sorted(Path(studies.__file__).parent.glob("*.yaml"))}


def find(study: str | os.PathLike[str]) -> Source:
    """Read a study file, or else the bundled study of that name."""
    label = os.fspath(study)
    path = Path(label)
    if label in bundled() and not path.is_file():
        path = bundled()[label]
        label = f"{label}.yaml"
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
    return Source(label, document.decode(data, label, notices), notices=tuple(notices), folder=path.absolute().parent)


def parse_yaml(source: Source, problems: Problems) -> Entry:
    return document.parse(source.text, Place(source.label), problems)


def title(name: str) -> str:
    """Return the title of a bundled study."""
    root = parse_yaml(find(bundled()[name]), Problems())
    return scalars.text(root.mapping["name"])


def parse(source: Source, problems: Problems) -> Entry:
    """Parse a study's text, and refuse it unless it is a mapping."""
    root = parse_yaml(source, problems)
    if not root.mapping:
        found = f"a study is YAML, with keys such as `outputs:`, but this is {scalars.shown(root)}"
        message = found if root.content else "the study is empty"
        raise refusal(root.place, f"{message}. `mcl init` writes one to start from.")
    return root


def _changes(root: Entry, source: Source, problems: Problems) -> list[dict[str, Entry]]:
    """Return the scenario's changes, and then the settings."""
    of_scenario = {}
    if source.scenario is not None:
        written = root.mapping.get("scenarios", Entry({}, root.place))
        if source.scenario not in written.mapping:
            hint = suggestion(source.scenario, written.mapping)
            raise refusal(written.place, f"there is no scenario `{source.scenario}`. {hint}")
        of_scenario = written.mapping[source.scenario].mapping
    settings = {}
    for name, text in source.settings.items():
        with problems:
            settings[name] = document.parse(text, Place("--set", 0, (name,)), problems, numbered=False)
    return [of_scenario, settings]


def resolved(root: Entry, source: Source, files: Files, layout: scenarios.KeyLayout, problems: Problems) -> Entry:
    """Return the study as it is computed: with its files, its tables of parameters, its scenario and its settings."""
    root = files.attach(root)
    after_tables = []
    for changes in _changes(root, source, problems):
        swaps = {name: new for name, new in changes.items() if table_swaps.is_swap(root, name, new)}
        root = table_swaps.apply(root, {name: files.attach(new) for name, new in swaps.items()}, problems)
        after_tables.append({name: files.attach(new) for name, new in changes.items() if name not in swaps})
    root = with_parameters(root, problems)
    for changes in after_tables:
        root = scenarios.apply(root, changes, layout, problems)
    return root


def _canonical(entry: Entry) -> object:
    """Return what an entry means, without its notes, its spacing or the spelling of its numbers."""
    if entry.replaced:
        return {"new": _canonical(replace(entry, replaced=None)), "old": _canonical(entry.replaced.entry)}
    if isinstance(entry.attached, bytes):
        return hashlib.sha256(entry.attached).hexdigest()
    if isinstance(entry.content, str):
        value = formulas.number(entry.content)
        return "".join(entry.content.split()) if value is None else value
    if isinstance(entry.content, list):
        return [_canonical(item) for item in entry.content]
    is_drawn = "dist" in entry.content or "process" in entry.content
    has_note = is_drawn and entry.place.keys not in (("parameters",), ("outputs",))
    return {key: _canonical(x) for key, x in entry.content.items() if key != "note" or not has_note}


def _unordered(item: object) -> object:
    """Sort all lists, for correlations and groups, which mean the same in any order."""
    if isinstance(item, list):
        return sorted(json.dumps(_unordered(x), sort_keys=True) for x in item)
    return {key: _unordered(x) for key, x in item.items()} if isinstance(item, dict) else item


def fingerprint(root: Entry, *extras: object) -> str:
    """Return a hash of the model. Comments, notes, spacing, order, the title, labels and run settings do not count."""
    ignored = ("name", "labels", "run", "scenarios")
    model = {key: _canonical(x) for key, x in root.mapping.items() if key not in ignored}
    model |= {key: _unordered(model[key]) for key in ("correlations", "groups") if key in model}
    return hashlib.sha256(json.dumps([model, extras], sort_keys=True).encode()).hexdigest()[:32]
