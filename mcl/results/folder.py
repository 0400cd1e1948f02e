"""The names in a results folder. Work in progress stays in a hidden folder until it is whole."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

from . import durable, variables
from .provenance import RESULTS
from .status import SavedStatus

TABLES = tuple(table.file for table in variables.TABLES)
REPORT = "report.html"


@dataclass(frozen=True)
class Folder:
    path: Path

    @property
    def results(self) -> Path:
        return self.path / RESULTS

    @property
    def work(self) -> Path:
        return self.path / ".mcl"

    def files(self) -> list[Path]:
        return [path for name in (REPORT, RESULTS, *TABLES) if (path := self.path / name).exists()]

    def write_status(self, status: SavedStatus) -> None:
        text = f"{json.dumps(status)}\n".encode()
        (self.work / "status.new").write_bytes(text + durable.seal(text))
        os.replace(self.work / "status.new", self.work / "status")

    def status(self) -> SavedStatus | None:
        """Read the status, or None if it is missing or damaged. It is only a view of the checkpoint."""
        try:
            text = durable.unsealed(self.work / "status")
        except OSError:
            return None
        return json.loads(text) if text else None
