"""What a results.nc says about the run that made it: enough to recognise that run, and to repeat it."""

import io
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mcl.errors import MclError
from mcl.study.source import Source

RESULTS = "results.nc"
FORMAT_VERSION = 1


class Unreadable(MclError):
    """The file is missing, damaged, or not one of ours."""


@dataclass(frozen=True)
class Provenance:
    source: Source
    fingerprint: str
    seed: int
    samples: int
    store: int
    dropped: int
    sensitivity: bool
    second_order: bool
    ranked_years: list[float]  # empty without a ranking or an axis
    levels: list[float]
    version: str  # of mcl


def results_file(path: Path) -> Path:
    return path / RESULTS if path.is_dir() else path


def _files(group: Any) -> dict[str, bytes]:
    content = io.BytesIO(group["content"][:].tobytes())
    return {name: content.read(size) for name, size in json.loads(group.attrs["sizes"]).items()}


def read(path: Path) -> Provenance:
    import h5py

    try:
        # Through a Python file, HDF5 takes no lock, so other readers and file systems cannot get in the way.
        with path.open("rb") as stream, h5py.File(stream, "r") as file:
            facts = dict(file.attrs)
            if (version := facts["format_version"]) > FORMAT_VERSION:
                raise MclError(f"{path}: written by a newer mcl (format {version}). Upgrade to read it.")
            groups = set(file)
            files = _files(file["files"]) if "files" in groups else {}
            ranked_years = file["design/year"][:].tolist() if "design/year" in file else []
            levels = file["bands/quantile"][:].tolist()
        label = str(path.with_name(f"{facts['study_name']}.nc"))
        return Provenance(
            Source(label, facts["study"], facts["scenario"] or None, json.loads(facts["settings"]), files=files),
            facts["fingerprint"],
            seed=int(facts["seed"]),
            samples=int(facts["base_samples"]),
            store=int(facts["store"]),
            dropped=int(facts["dropped_samples"]),
            sensitivity="sensitivity" in groups,
            second_order="second_order" in groups,
            ranked_years=ranked_years,
            levels=levels,
            version=json.loads(facts["versions"])["mcl"],
        )
    except FileNotFoundError:
        raise Unreadable(f"{path}: there are no finished results here. Give the folder that a run wrote.") from None
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise Unreadable(f"{path}: damaged, or not written by mcl ({error}). Run the study again.") from None
