"""The keys that name a table and say how to read it."""

from dataclasses import dataclass

from ..errors import Problems
from ..study import attachments
from ..study.document import Entry
from ..tables.reader import Table
from . import constants
from .records import Record, key, plain


@dataclass(frozen=True, kw_only=True)
class TableFile(Record):
    file: Entry | None = key(plain(lambda entry: entry), "A CSV, TSV or xlsx file, from the study's folder.")
    sheet: str | None = key(constants.text, "The workbook's sheet, by name or number.")
    encoding: str | None = key(constants.text, "The file's encoding (default: detected).")
    delimiter: str | None = key(constants.text, "What separates its cells (default: detected).")
    decimal: str | None = key(constants.text, "Its decimal mark (default: detected).")
    header_row: int | None = key(constants.whole, "The line of its header, or 0 for none (default: detected).")

    def table(self, problems: Problems) -> Table:
        given = (word for word in attachments.TABLE_KEYS[1:] if word in self.places)
        keys = {word: Entry(str(getattr(self, word)), self.places[word]) for word in given}
        return attachments.table(Entry(keys | ({"file": self.file} if self.file else {}), self.place), problems)
