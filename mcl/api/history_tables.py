"""Opening the tables that `fit`, `pool` and `hindcast` are given."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from mcl import studies
from mcl.errors import MclError, StudyError, refusal, suggestion
from mcl.history.fitting import Unfit
from mcl.history.options import Choices
from mcl.history.reading import Panel
from mcl.study.tabulated.attachments import TABLE_KEYS
from mcl.tables import limits, reader

from .paths import checked_path

log = logging.getLogger("mcl")


def _content(data: Any, role: str) -> tuple[bytes, str]:
    """Of a file, a bundled example, or a pandas DataFrame."""
    if hasattr(data, "to_csv"):
        return data.to_csv(index=any(data.index.names) or data.index.dtype != int).encode(), role
    label = str(checked_path(role, data))
    path, bundled = Path(label), {x.stem: x for x in Path(studies.__file__).parent.glob("data/simulated_*.csv")}
    try:
        if label in bundled and not path.is_file():
            path = bundled[label]
        if path.stat().st_size > limits.BYTES:
            raise MclError(f"{label}: the file has more than {limits.BYTES:,} bytes. Save only the part you need.")
        with path.open("rb") as file:
            return file.read(limits.BYTES + 1), label
    except FileNotFoundError:
        beside = [str(x) for kind in ("*.csv", "*.tsv", "*.xlsx") for x in path.parent.glob(kind)]
        raise MclError(f"{label}: no such file. {suggestion(label, [*beside, *bundled])}") from None
    except OSError as error:
        raise MclError(f"{label}: {error.strerror}. Give a CSV, TSV or xlsx file.") from None


def _table(data: Any, role: str, *attempts: reader.Options) -> reader.Table:
    content, label = _content(data, role)
    try:
        table = reader.read(content, label, attempts[0])
    except StudyError:
        if len(attempts) == 1:
            raise
        table = reader.read(content, label, attempts[1])
    for notice in table.notices:
        log.warning("%s", notice)
    return table


@contextmanager
def opened(data: Any, choices: Choices) -> Iterator[Panel]:
    """A table's histories. Whatever was skipped is reported at the end, even if the work fails."""
    options = reader.Options(**{key: getattr(choices, key) for key in TABLE_KEYS[1:]}, spell=choices.spell)
    # The history's options apply to the other tables only where those cannot be read without them.
    attempts = reader.Options(spell=choices.spell), replace(options, sheet=None, header_row=None)
    given = {role: getattr(choices, role) for role in ("deflator", "exchange_rates")}
    others: dict[str, Any] = {role: _table(x, role, *attempts) for role, x in given.items() if x is not None}
    panel = Panel(_table(data, "history", options), replace(choices, **others))
    try:
        yield panel
    except Unfit as error:
        raise refusal(panel.place, str(error)) from None
    finally:
        for notice in panel.notices:
            log.warning("%s", notice)
