"""The names in a results folder. Work in progress stays in a hidden folder until it is whole."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .provenance import RESULTS

TABLES = ("bands.csv", "standard_errors.csv", "sensitivity.csv", "second_order.csv", "targets.csv")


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
        return [path for name in (RESULTS, *TABLES) if (path := self.path / name).exists()]

    def write_status(self, status: dict[str, Any]) -> None:
        (self.work / "status.new").write_text(json.dumps(status))
        os.replace(self.work / "status.new", self.work / "status.json")

    def status(self) -> dict[str, Any] | None:
        try:
            return dict(json.loads((self.work / "status.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return None
