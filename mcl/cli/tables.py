"""The command that previews a table."""

from typing import Annotated

import typer

import mcl
from mcl.api import history_options, tables


def table(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A CSV, TSV, xlsx, xls, ods or Parquet file.")],
    column: Annotated[str | None, typer.Option(metavar="NAME", help="Read only this column or series.")] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=TEXT", help="Keep the rows with this label. May be repeated.")
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print a row for each number, with its unit and cell.")] = False,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="A workbook's sheet, by name or position.")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as utf-8 or cp1252.")] = None,
    delimiter: Annotated[str | None, typer.Option(metavar="CHAR", help="The character between cells, or tab.")] = None,
    decimal: Annotated[str | None, typer.Option(metavar="MARK", help="The decimal mark: a point or a comma.")] = None,
    header_row: Annotated[
        int | None, typer.Option(metavar="LINE", help="The line that names the columns; 0 for none.")
    ] = None,
) -> None:
    with history_options.named_as_flags():
        found = mcl.table(
            file,
            column=column,
            where=where,
            sheet=sheet,
            encoding=encoding,
            delimiter=delimiter,
            decimal=decimal,
            header_row=header_row,
        )
    print(tables.as_csv(found) if as_csv else f"{found}\n", end="")
