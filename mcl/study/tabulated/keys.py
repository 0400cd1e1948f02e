"""The keys that name a table and say how to read it."""

from dataclasses import dataclass

from mcl.errors import Problems
from mcl.study import key_readers
from mcl.study.document import Entry
from mcl.study.records import Record, key, plain
from mcl.tables.reader import Table

from . import attachments


@dataclass(frozen=True, kw_only=True)
class TableFile(Record):
    file: Entry | None = key(plain(lambda entry: entry), "A CSV, TSV or xlsx file, from the study's folder.")
    sheet: str | None = key(key_readers.text, "The workbook's sheet, by name or number.")
    encoding: str | None = key(key_readers.text, "The file's encoding (default: detected).")
    delimiter: str | None = key(key_readers.text, "What separates its cells (default: detected).")
    decimal: str | None = key(key_readers.text, "Its decimal mark (default: detected).")
    header_row: int | None = key(key_readers.whole, "The line of its header, or 0 for none (default: detected).")

    def table(self, problems: Problems) -> Table:
        given = (word for word in attachments.TABLE_KEYS[1:] if word in self.places)
        keys = {word: Entry(str(getattr(self, word)), self.places[word]) for word in given}
        return attachments.table(Entry(keys | ({"file": self.file} if self.file else {}), self.place), problems)
