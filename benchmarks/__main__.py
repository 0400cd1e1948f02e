"""Run the benchmarks, each in a process of its own: python -m benchmarks [NAME ...]

Exits with 1 if a target is missed or a peer's answer differs from ours. Run nothing else meanwhile.
"""

import platform
import subprocess
import sys
from importlib import metadata

NAMES = (
    "kernels",
    "hourly",
    "competition",
    "preparation",
    "hydrogen_project",
    "workbooks",
    "functions",
    "questions",
    "whole_run",
    "in_process",
    "against_1_0",
    "waiting",
    "growth",
    "storing",
    "cluster",
    "projection",
    "large",
    "billion",
)


def main() -> int:
    names = sys.argv[1:] or NAMES
    if unknown := set(names) - set(NAMES):
        sys.exit(f"Unknown benchmark {', '.join(unknown)}. Choose from: {', '.join(NAMES)}")
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in ("numba", "numpy", "SALib", "dask"))
    print(f"{platform.platform()}, Python {platform.python_version()}, {versions}")
    failed = False
    for name in names:
        print(f"\n{name}", flush=True)
        failed |= subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode != 0
    return int(failed)


sys.exit(main())
