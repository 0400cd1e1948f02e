"""The tables that a study names under `file:`. Their bytes travel with it, into its fingerprint and its results."""

import stat
from dataclasses import replace
from pathlib import Path

from mcl import limits
from mcl.study.document import Entry
from mcl.tables.summary import TableSummary


class Attachment(bytes):
    """A file's content, and the study's list of what has been read from its files."""

    original: bytes  # as the study was given it. That of a Python function holds on to the function
    summaries: list[TableSummary]


class Files:
    """Finds files among those `stored` with earlier results, or else from `folder`."""

    def __init__(self, folder: Path, stored: dict[str, bytes]) -> None:
        self._folder, self._stored = folder, stored
        self.used: dict[str, bytes] = {}
        self.summaries: list[TableSummary] = []  # of what has been read so far
        self._attachments: dict[str, Attachment] = {}

    def _attachment(self, name: str) -> Attachment | str:
        if name not in self._attachments:
            if isinstance(content := self._read(name), str):
                return content
            self._attachments[name] = Attachment(content)
            self._attachments[name].original = content
            self._attachments[name].summaries = self.summaries
        return self._attachments[name]

    def _read(self, name: str) -> bytes | str:
        if name in self._stored or name in self.used:
            return self.used.setdefault(name, self._stored.get(name, b""))
        path = self._folder / name.replace("\\", "/")
        try:
            facts = path.stat()
            if not stat.S_ISREG(facts.st_mode):
                return f"{path} is not an ordinary file. Name a table, such as a CSV or xlsx file."
            if facts.st_size + sum(map(len, self.used.values())) > limits.ATTACHED_BYTES:
                return f"a study's tables may have {limits.ATTACHED_BYTES:,} bytes in all. Save only the part you need."
            return self.used.setdefault(name, path.read_bytes())
        except (OSError, ValueError) as error:
            return f"{path}: {getattr(error, 'strerror', error)}. Give its path from the study's own folder."

    def attach(self, entry: Entry) -> Entry:
        """The same tree, with each `file` read. A fault waits until a table is wanted: it may be a parameter's name."""
        keys, content = entry.place.keys, entry.content
        if isinstance(content, str):
            is_file = keys[-1:] == ("file",) or (len(keys) > 0 and keys[-1].endswith(".file"))
            return replace(entry, attached=self._attachment(content)) if is_file and entry.attached is None else entry
        if isinstance(content, list):
            return replace(entry, content=list(map(self.attach, content)))
        skipped = ("scenarios",) if not keys else ()
        return replace(entry, content={key: x if key in skipped else self.attach(x) for key, x in content.items()})


def record(file: Entry | None, summary: TableSummary) -> None:
    """Note what was read, for `mcl check` and the report."""
    if file and isinstance(file.attached, Attachment):
        file.attached.summaries.append(summary)
