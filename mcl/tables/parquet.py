"""A Parquet file, from bytes to a grid whose first row names the columns."""

from typing import Any

import numpy as np

from mcl.errors import Problem

from . import limits
from .columns import texts
from .grid import CellGrid, Stored, check_size
from .options import TableOptions
from .sheets import too_large


def grid_of(data: bytes, label: str, options: TableOptions, notices: list[Problem]) -> CellGrid:
    import pyarrow
    import pyarrow.parquet

    facts = pyarrow.parquet.read_metadata(pyarrow.BufferReader(data))
    check_size(label, facts.num_rows, facts.num_columns)
    if sum(facts.row_group(k).total_byte_size for k in range(facts.num_row_groups)) > limits.UNPACKED_BYTES:
        raise too_large(label)
    # As dictionaries, since rows may all refer to one long text that the file holds only once.
    file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data), read_dictionary=facts.schema.names)
    table = file.read(use_threads=False)
    cells = np.empty((table.num_rows + 1, table.num_columns), dtype=object)
    for k, name in enumerate(table.column_names):
        cells[0, k] = "" if name.startswith("__index_level_") else name.strip()
        cells[1:, k] = np.concatenate([texts([]), *(_texts(label, chunk) for chunk in table.column(k).chunks)])
    lines = np.arange(len(cells)) + 1
    return CellGrid(label, cells, lines, np.full(len(cells), table.num_columns), starts_with_header=True)


def _texts(label: str, chunk: Any) -> np.ndarray:
    from pyarrow import types

    encoded = chunk if types.is_dictionary(chunk.type) else chunk.dictionary_encode()
    kind = encoded.dictionary.type
    is_number = types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind)
    distinct = [Stored(text) if is_number else text.strip() for text in encoded.dictionary.cast("string").to_pylist()]
    which = encoded.indices.cast("int64").fill_null(len(distinct)).to_numpy()
    if np.array([*map(len, distinct), 0])[which].sum() > limits.UNPACKED_BYTES:
        raise too_large(label)
    return texts([*distinct, ""])[which]
