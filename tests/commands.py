"""Running `mcl` as a user does, and reading what it wrote."""

import csv
import subprocess
import sys
from pathlib import Path

MCL = [sys.executable, "-m", "mcl"]


def mcl_command(*arguments, expect=0, **options):
    done = subprocess.run([*MCL, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == expect, done.stderr
    assert "Traceback" not in done.stderr
    return done


def read_table(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def table_bytes(folder):
    tables = {path.name: path.read_bytes() for path in Path(folder).glob("*.csv")}
    assert tables
    return tables
