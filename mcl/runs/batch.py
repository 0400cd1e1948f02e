"""The runs that one command stands for, and the folder of each."""

import hashlib
import itertools
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mcl import limits
from mcl.errors import MclError
from mcl.model.build import build
from mcl.study.source import Source


def _file_name(text: str) -> str:
    """Text that any file system takes. Where something had to go, a hash keeps different texts apart."""
    safe = re.sub(r"[^\w.=%+-]", "_", text)[:60].strip(".")
    return safe if safe == text else f"{safe}-{hashlib.sha256(text.encode()).hexdigest()[:6]}"


def default_folder(source: Source, *more: str) -> Path:
    scenario = [_file_name(source.scenario)] if source.scenario else []
    return Path("results", "-".join([source.stem, *scenario, *more]))


def split_values(text: str) -> list[str]:
    """Split at the commas outside brackets, so that a value may be a distribution or a formula."""
    values = [""]
    depth = 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == "," and not depth:
            values.append("")
        else:
            values[-1] += character
    return [value.strip() for value in values]


def members(source: Source, sweeps: Mapping[str, Sequence[str]], out: Path | None) -> list[tuple[Source, Path]]:
    """The scenario `all` is the base study and every scenario. Sweeps multiply those and one another."""
    scenarios = [source.scenario]
    every = False
    if source.scenario == "all" and "all" not in (names := build(replace(source, scenario=None)).scenarios):
        scenarios = [None, *names]
        every = True
    if not sweeps and not every:
        return [(source, out or default_folder(source))]
    if (count := len(scenarios) * math.prod(map(len, sweeps.values()))) > limits.BATCH_RUNS:
        raise MclError(f"--sweep: {count:,} runs are past the limit of {limits.BATCH_RUNS:,}. Sweep fewer values.")
    found = []
    for scenario, values in itertools.product(scenarios, itertools.product(*sweeps.values())):
        swept = dict(zip(sweeps, values, strict=True))
        member = replace(source, scenario=scenario, settings=source.settings | swept)
        labels = [_file_name(f"{name}={value}") for name, value in swept.items()]
        inside = [_file_name(scenario or "base")] * every + labels
        found.append((member, out / "-".join(inside) if out else default_folder(member, *labels)))
    if len({str(folder).lower() for _, folder in found}) < len(found):
        raise MclError("two runs of this batch would share a folder. Remove the repeated value, or rename `base`.")
    return found
