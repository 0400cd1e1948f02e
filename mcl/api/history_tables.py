"""Opening the tables that `fit`, `pool` and `hindcast` are given."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any

from mcl.errors import MclError, Place, StudyError, refusal, suggestion
from mcl.history.collection import Collection
from mcl.history.fitting import Unfit
from mcl.history.options import Choices
from mcl.history.reading import HistoryPanel
from mcl.study.scalars import TABLE_FILE
from mcl.study.tabulated.key_names import TABLE_KEYS
from mcl.tables import reader
from mcl.tables.columns import folded
from mcl.tables.table import Table

from . import table_files

log = logging.getLogger("mcl")
_MOST_FILES = 10_000


def _table(data: Any, role: str, *attempts: reader.TableOptions, where: Any = None) -> Table:
    content, label = table_files.content(data, role)
    try:
        table = reader.read(content, label, attempts[0])
    except StudyError:
        if len(attempts) == 1:
            raise
        table = reader.read(content, label, attempts[1])
    table = table_files.narrowed(table, where)
    for notice in table.notices:
        log.warning("%s", notice)
    return table


def _companion(data: Any, role: str, sheet_option: str, options: reader.TableOptions, choices: Choices) -> Table:
    """Open a deflator or exchange rates. The history's options apply only if it cannot be read without them."""

    def spell(option: str, value: str) -> str:
        return choices.spell(sheet_option if option == "sheet" else option, value)

    sheet = getattr(choices, sheet_option)
    own = reader.TableOptions(sheet=sheet, spell=spell)
    table = _table(data, role, own, replace(options, sheet=sheet, header_row=None, spell=spell))
    return replace(table, options=replace(table.options, spell=choices.spell))


def _in_folder(data: Any) -> Any:
    """Return the tables in a folder. Anything else comes back as it is."""
    if isinstance(data, list | tuple) and len(data) == 1:
        return _in_folder(data[0])
    if not isinstance(data, str | PurePath) or not str(data) or not Path(data).is_dir():
        return data
    if found := sorted(x for x in Path(data).iterdir() if TABLE_FILE.search(x.name) and x.name[0] not in ".~"):
        return found
    raise MclError(f"{data}: this folder holds no tables. Give a CSV file or a workbook.")


def _sources(data: Any, choices: Choices) -> tuple[list[Any], Choices]:
    """Return the tables to read. Among several files, `technology` may choose one by its name."""
    sources = list(data) if isinstance(data, list | tuple) else [data]
    if not 0 < len(sources) <= _MOST_FILES:
        raise MclError(f"give from 1 to {_MOST_FILES:,} tables of history.")
    paths = [x for x in sources if isinstance(x, str | PurePath)]
    if len({Path(x).resolve() for x in paths}) < len(paths):
        raise MclError("a file is given twice, and would count twice. Give each once.")
    if len(sources) == 1 or not choices.technology:
        return sources, choices
    if named := [x for x in paths if folded(PurePath(x).stem) == folded(choices.technology)]:
        return named, replace(choices, technology=None)
    hint = suggestion(choices.technology, (PurePath(x).stem for x in paths))
    raise MclError(f"no file is named `{choices.technology}`. {hint}")


def _panels(sources: list[Any], choices: Choices) -> list[HistoryPanel]:
    options = reader.TableOptions(**{key: getattr(choices, key) for key in TABLE_KEYS[1:]}, spell=choices.spell)
    others: dict[str, Any] = {
        role: _companion(getattr(choices, role), role, sheet_option, options, choices)
        for role, sheet_option in (("deflator", "deflator_sheet"), ("exchange_rates", "exchange_sheet"))
        if getattr(choices, role) is not None
    }
    if choices.earlier_stock and len(sources) > 1:
        remedy = f"Choose one with {choices.written('technology', 'NAME')}, or add a cumulative column to each."
        raise MclError(f"one earlier stock cannot hold for {len(sources)} files. {remedy}")
    tables = (_table(source, "history", options, where=choices.where) for source in sources)
    return [HistoryPanel(table, replace(choices, **others)) for table in tables]


@contextmanager
def _reporting(panels: list[HistoryPanel], place: Place) -> Iterator[None]:
    """Whatever was skipped is reported at the end, even if the work fails."""
    try:
        yield
    except Unfit as error:
        raise refusal(place, str(error)) from None
    finally:
        for notice in dict.fromkeys(notice for panel in panels for notice in panel.notices):
            log.warning("%s", notice)


@contextmanager
def opened(data: Any, choices: Choices) -> Iterator[HistoryPanel]:
    """Open the one table that holds the history to fit."""
    sources, choices = _sources(_in_folder(data) if choices.technology else data, choices)
    if len(sources) > 1:
        remedy = f"Choose one by its name with {choices.written('technology', 'NAME')}, or pool them."
        raise MclError(f"there are {len(sources):,} tables, and a fit is of one technology. {remedy}")
    (panel,) = _panels(sources, choices)
    with _reporting([panel], panel.place):
        yield panel


@contextmanager
def all_opened(data: Any, choices: Choices) -> Iterator[Collection]:
    """Open a table, a list of them or a folder of them, as one set of histories."""
    collection = Collection(_panels(*_sources(_in_folder(data), choices)))
    with _reporting(collection.panels, collection.place):
        yield collection
