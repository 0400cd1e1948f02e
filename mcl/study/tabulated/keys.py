"""The keys that name a table and say how to read it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from mcl.errors import Problems
from mcl.study import key_readers
from mcl.study.document import Entry
from mcl.study.records import Record, key, plain
from mcl.tables.summary import TableSummary

from . import attachments
from .key_names import TABLE_KEYS

if TYPE_CHECKING:
    from mcl.tables.table import Table


@dataclass(frozen=True, kw_only=True)
class TableFile(Record):
    file: Entry | None = key(
        plain(lambda entry: entry), "A CSV, TSV, xlsx, xls, ods or Parquet file, from the study's folder."
    )
    sheet: str | None = key(key_readers.text, "The workbook's sheet, by name or number.")
    encoding: str | None = key(key_readers.text, "The file's encoding (default: detected).")
    delimiter: str | None = key(key_readers.text, "What separates its cells (default: detected).")
    decimal: str | None = key(key_readers.text, "Its decimal mark (default: detected).")
    header_row: int | None = key(key_readers.whole, "The line of its header, or 0 for none (default: detected).")
    where: Entry | None = key(plain(lambda entry: entry), "`{COLUMN: TEXT}` keeps the rows with that label.")

    def table(self, problems: Problems) -> "Table":
        """Return the rows that `where` keeps."""
        from . import selection

        given = (word for word in TABLE_KEYS[1:] if word in self.places)
        keys = {word: Entry(str(getattr(self, word)), self.places[word]) for word in given}
        keys |= {word: entry for word, entry in (("file", self.file), ("where", self.where)) if entry}
        return selection.select(Entry(keys, self.place), problems).table

    def record(self, summary: TableSummary) -> None:
        attachments.record(self.file, summary)
