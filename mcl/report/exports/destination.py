"""Where exports go. A file is replaced only if an export wrote it and nobody has changed it since."""

import contextlib
import json
import os
import uuid
from pathlib import Path

from mcl.errors import MclError
from mcl.results import durable
from mcl.results.folder import REPORT, TABLES
from mcl.results.provenance import RESULTS

from .request import Files

_LEDGER = ".mcl-exports.json"  # the checksum of each file that exports have written in this folder
_SUFFIXES = (".csv", ".xlsx", ".xls", ".md", ".tex", ".txt", ".nc", ".html", ".yaml", ".yml")


def _placed(files: Files, out: Path) -> tuple[Path, Files]:
    """`out` is a folder, unless it is spelt like a file."""
    if out.suffix.lower() not in _SUFFIXES or out.is_dir():
        return out, files
    (name, content), *others = files.items()
    if others:
        raise MclError(f"out: this export is {len(files)} files. Give a folder, not `{out}`.")
    if out.suffix.lower() != (suffix := Path(name).suffix):
        raise MclError(f"out: `{out}` is no name for this format. End it in {suffix}, or give a folder.")
    return out.parent, {out.name: content}


def _ledger(folder: Path) -> dict[str, str]:
    """Read the record of the files that we exported. If it is lost or damaged, no file counts as ours."""
    with contextlib.suppress(OSError, ValueError):
        if isinstance(found := json.loads((folder / _LEDGER).read_bytes()), dict):
            return found
    return {}


def _check(path: Path, data: bytes, ledger: dict[str, str], force: bool) -> None:
    if path.name.lower() in (*TABLES, REPORT, RESULTS) and (path.parent / RESULTS).exists():
        raise MclError(f"{path}: that name belongs to the run's own results. Choose another with --out.")
    if path.exists() and not path.is_file():
        raise MclError(f"{path}: this is not an ordinary file. Choose another place with --out.")
    if path.exists() and not force and (old := path.read_bytes()) != data:
        if ledger.get(path.name) == durable.seal(old).decode():
            return
        why = "it has been changed since it was exported" if path.name in ledger else "no export wrote it"
        raise MclError(f"{path}: this file is kept, since {why}. Choose another --out, or replace it with --force.")


def write(files: Files, out: Path, force: bool) -> list[Path]:
    """All are checked, and whole on disk, before the first takes its place."""
    folder, files = _placed(files, out)
    contents = {name: x.encode(errors="replace") if isinstance(x, str) else x for name, x in files.items()}
    drafts: dict[str, Path] = {}
    try:
        ledger = _ledger(folder)
        for name, data in contents.items():
            _check(folder / name, data, ledger, force)
        ledger |= {name: durable.seal(data).decode() for name, data in contents.items()}
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in (contents | {_LEDGER: json.dumps(ledger, indent=0).encode()}).items():
            drafts[name] = folder / f".mcl-{uuid.uuid4().hex}"
            with durable.drafting(drafts[name]) as file:
                file.write(data)
        for name, draft in drafts.items():
            os.replace(draft, folder / name)
    except OSError as error:
        remedy = "Close any program that has the file open, or choose another place with --out."
        raise MclError(f"{out}: cannot write here ({error.strerror}). {remedy}") from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()
    return [folder / name for name in contents]
