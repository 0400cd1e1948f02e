"""The keys of a workbook."""

from dataclasses import dataclass

from mcl.errors import Problems, refusal
from mcl.study import key_readers, scalars, values
from mcl.study.document import Entry
from mcl.study.key_readers import NameReference
from mcl.study.records import Record, key, named
from mcl.study.values import Value


@dataclass(frozen=True)
class File:
    name: str
    data: bytes


def _file(entry: Entry, name: str, problems: Problems) -> Entry:
    if not isinstance(entry.attached, bytes):
        raise refusal(entry.place, str(entry.attached or "name an xlsx or xlsm file, as in {file: model.xlsx}."))
    return entry


@dataclass(frozen=True, kw_only=True)
class WorkbookKeys(Record):
    file: Entry | None = key(_file, "An xlsx or xlsm file. Its macros never run.")
    inputs: dict[str, Value | None] = key(
        named(values.read, dots=True), "Cells or defined names, each with the value to put there.", default={}
    )
    texts: dict[str, NameReference | None] = key(
        named(key_readers.reference, dots=True), "Cells to put text in, such as a choice from a list.", default={}
    )
    outputs: dict[str, NameReference | None] = key(
        named(key_readers.reference), "Names for results, each with its cell or defined name.", default={}
    )
    units: dict[str, NameReference | None] = key(
        named(key_readers.reference, dots=True), "The units in which the workbook has inputs and outputs.", default={}
    )

    @property
    def attached(self) -> File | None:
        if self.file and isinstance(self.file.attached, bytes):
            return File(scalars.text(self.file), self.file.attached)
        return None
