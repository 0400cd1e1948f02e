"""Opening a table that a function or command is given."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mcl import studies
from mcl.errors import MclError, Place, suggestion
from mcl.study.scalars import TABLE_FILE
from mcl.tables import choosing, limits, reader
from mcl.tables.table import Table

from .paths import checked_path


def content(data: Any, role: str) -> tuple[bytes, str]:
    """Return the bytes and the name of a file, a bundled example, or a pandas DataFrame."""
    if hasattr(data, "to_csv"):
        return data.to_csv(index=any(data.index.names) or data.index.dtype != int).encode(), role
    label = str(checked_path(role, data))
    path = Path(label)
    bundled = {x.stem: x for x in Path(studies.__file__).parent.glob("data/simulated_*.csv")}
    try:
        if label in bundled and not path.is_file():
            path = bundled[label]
        if path.stat().st_size > limits.BYTES:
            raise MclError(f"{label}: the file has more than {limits.BYTES:,} bytes. Save only the part you need.")
        with path.open("rb") as file:
            return file.read(limits.BYTES + 1), label
    except FileNotFoundError:
        beside = [str(x) for x in path.parent.glob("*") if TABLE_FILE.search(x.name)]
        raise MclError(f"{label}: no such file. {suggestion(label, [*beside, *bundled])}") from None
    except OSError as error:
        raise MclError(f"{label}: {error.strerror}. Give a CSV file or a workbook.") from None


def narrowed(table: Table, where: Any) -> Table:
    """Keep the rows that `where` asks for: a mapping of columns to labels, or texts such as `region=North`."""
    place = Place(table.place_of_header.source)
    options = table.options
    if isinstance(where, Mapping):
        wanted = {str(key): list(x) if isinstance(x, list | tuple) else [x] for key, x in where.items()}
    else:
        wanted = {}
        for item in where if isinstance(where, list | tuple) else filter(None, [where]):
            column, has_sign, label = str(item).partition("=")
            if not has_sign:
                raise MclError(f"`{item}` names no column. Write it like {options.written_where('region', 'North')}.")
            wanted.setdefault(column.strip(), []).append(label.strip())
    conditions = [choosing.Condition(key, tuple(map(str, labels or [""])), place) for key, labels in wanted.items()]
    return choosing.narrowed(table, conditions)


def read(data: Any, role: str, options: reader.TableOptions, where: Any = None) -> Table:
    return narrowed(reader.read(*content(data, role), options), where)
