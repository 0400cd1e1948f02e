"""Reading a queue file. Each key's reader makes sure that its value stays one value in the job script."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mcl.errors import MclError, Place, Problems, refusal
from mcl.study import scalars, source
from mcl.study.document import Entry

_LARGEST_COUNT = 100_000
_LEAST_MEMORY = 10**8  # bytes
_NOT_IN_A_WORD = re.compile(r"""[\s$`"'\\#;&|<>]""")
_NOT_IN_A_LOG_FOLDER = {"slurm": re.compile(r'["\\%]'), "pbs": _NOT_IN_A_WORD}


@dataclass(frozen=True)
class QueueFile:
    path: Path
    system: str
    jobs: int
    host: str | None
    tls: bool | None  # None if the file does not say
    job_settings: dict[str, Any]  # under dask-jobqueue's names


def _count(entry: Entry) -> int:
    number = scalars.whole(entry)
    if not 1 <= number <= _LARGEST_COUNT:
        raise refusal(entry.place, f"give a whole number from 1 to {_LARGEST_COUNT:,}.")
    return number


def _memory(entry: Entry) -> str:
    size = scalars.size(entry)
    if size < _LEAST_MEMORY:
        raise refusal(entry.place, "this is too little for a worker. Give the job's memory with its unit: 16 GB.")
    return f"{size}B"


def _slurm_memory(entry: Entry) -> str:
    """Accept SLURM's own form, such as 16G, with a space or a B as well."""
    match = re.fullmatch(r"([0-9]+) ?(?:([KMGT])(?:I?B)?)?", scalars.text(entry).upper())
    if not match:
        raise refusal(entry.place, "write a whole number with K, M, G or T, such as 16G.")
    return match[1] + (match[2] or "")


def _walltime(entry: Entry) -> str:
    text = scalars.text(entry)
    if not re.fullmatch(r"([0-9]+-)?[0-9]+:[0-9]{2}:[0-9]{2}", text):
        raise refusal(entry.place, "write hours, minutes and seconds, such as 08:00:00.")
    return text


def _word(entry: Entry) -> str:
    text = scalars.text(entry)
    if not text:
        raise refusal(entry.place, "this has no value. Give one, or leave the key out.")
    if found := _NOT_IN_A_WORD.search(text):
        character = "a space" if found[0] == " " else f"`{found[0]}`"
        raise refusal(entry.place, f"{character} would split or change this in the job script. Write one plain word.")
    return text


def _path(entry: Entry) -> str:
    scalars.text(entry)  # refuses a list or a mapping
    path = os.path.expanduser(str(entry.content))
    if not path or not path.isprintable():
        raise refusal(entry.place, "write a path, on one line.")
    if "$" in path and not os.path.exists(path):
        raise refusal(
            entry.place,
            "this path does not exist, and variables are not expanded here. Write it in full. For a folder that only "
            "the job knows, write worker_extra_args: [--local-directory, $TMPDIR].",
        )
    return path


def _shebang(entry: Entry) -> str:
    text = scalars.text(entry)
    if not text.startswith("#!"):
        raise refusal(entry.place, 'write the whole line in quotes, such as "#!/bin/bash".')
    return text


def _lines(entry: Entry) -> list[str]:
    """These are the user's own shell text, and go into the script as they are."""
    return [scalars.text(item) for item in scalars.items(entry)]


_Readers = dict[str, Callable[[Entry], Any]]
_COMMON_KEYS: _Readers = {
    **dict.fromkeys(["jobs", "cores", "death_timeout"], _count),
    **dict.fromkeys(["queue", "account", "job_name", "interface", "host"], _word),
    **dict.fromkeys(["python", "log_directory", "local_directory"], _path),
    **dict.fromkeys(["job_script_prologue", "job_extra_directives", "job_directives_skip"], _lines),
    "worker_extra_args": _lines,
    "memory": _memory,
    "walltime": _walltime,
    "shebang": _shebang,
    "tls": scalars.flag,
}
KEYS: dict[str, _Readers] = {
    "slurm": {**_COMMON_KEYS, "job_cpu": _count, "job_mem": _slurm_memory},
    "pbs": {**_COMMON_KEYS, "resource_spec": _word},
}


def _system(entries: dict[str, Entry], label: str) -> str:
    for key in ("system", "cores", "memory"):
        if key not in entries:
            raise refusal(Place(label, 1), f"`{key}` is missing. Give system: slurm, cores: 8, memory: 16 GB.")
    system = scalars.text(entries["system"]).lower()
    if system not in KEYS:
        raise refusal(entries["system"].place, f"unknown system `{system}`. Write slurm or pbs.")
    return system


def _setting(system: str, key: str, entry: Entry) -> Any:
    if key not in KEYS[system]:
        raise refusal(entry.place, scalars.unknown_key(key, entry, KEYS[system]))
    value = KEYS[system][key](entry)
    if key == "log_directory" and (found := _NOT_IN_A_LOG_FOLDER[system].search(value)):
        raise refusal(entry.place, f"{system} cannot take {found[0]!r} in this path. Choose another folder.")
    return value


def read(path: Path) -> QueueFile:
    if not path.is_file():
        raise MclError(f"{path}: no such file. A queue file gives `system`, `jobs`, `cores` and `memory`.")
    text = source.find(path)
    problems = Problems()
    settings = {}
    with problems:
        entries = scalars.mapping(source.parse_yaml(text, problems))
        system = _system(entries, text.label)
        for key, entry in entries.items():
            if key != "system":
                with problems:
                    settings[key] = _setting(system, key, entry)
    problems.raise_any()
    jobs = settings.pop("jobs", 1)
    host = settings.pop("host", None)
    tls = settings.pop("tls", None)
    return QueueFile(path, system, jobs, host, tls, settings)
