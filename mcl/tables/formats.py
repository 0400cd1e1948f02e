"""Which format a file is in, judged by its content."""

import io
import warnings
import zipfile
from collections.abc import Callable

from mcl.errors import MclError, Place, Problem, refusal

from . import delimited, limits, open_document, parquet, workbook, xls
from .decoding import decode
from .grid import CellGrid
from .options import TableOptions
from .sheets import too_large

_Opener = Callable[[bytes, str, TableOptions, list[Problem]], CellGrid]


def grid_of(data: bytes, label: str, options: TableOptions, notices: list[Problem]) -> CellGrid:
    if len(data) > limits.BYTES:
        raise refusal(Place(label), f"the file has more than {limits.BYTES:,} bytes. Save only the part you need.")
    if data.startswith(b"PK\x03\x04"):
        fault = "this is not an xlsx or ods workbook, or it is damaged"
        return _guarded(_zipped_grid, fault, data, label, options, notices)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        fault = "this old xls workbook is damaged, or has a password"
        return _guarded(xls.grid_of, fault, data, label, options, notices)
    is_parquet = data.startswith(b"PAR1") and b"\0" in data[:1000]
    if options.sheet is not None:
        remedy = f"Remove {options.written('sheet', str(options.sheet))}."
        kind = "Parquet" if is_parquet else "text"
        raise refusal(Place(label), f"this is a {kind} file, which has no sheets. {remedy}")
    if is_parquet:
        return _guarded(parquet.grid_of, "this Parquet file is damaged", data, label, options, notices)
    return delimited.split(decode(data, label, options, notices), label, options, notices)


def _zipped_grid(data: bytes, label: str, options: TableOptions, notices: list[Problem]) -> CellGrid:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
        raise too_large(label)
    opener = open_document.grid_of if "content.xml" in archive.namelist() else workbook.grid_of
    return opener(data, label, options, notices)


def _guarded(
    opener: _Opener, fault: str, data: bytes, label: str, options: TableOptions, notices: list[Problem]
) -> CellGrid:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no values
            return opener(data, label, options, notices)
    except (MclError, MemoryError):
        raise
    except ImportError as error:
        remedy = "Run `pip install 'mcl-engine[tables]'`, or save the table as xlsx or CSV."
        raise refusal(Place(label), f"reading this format needs {error.name}. {remedy}") from None
    except Exception as error:  # the parsers raise a dozen kinds on a damaged file
        raise refusal(Place(label), f"{fault}. Save it as xlsx or CSV.") from error
