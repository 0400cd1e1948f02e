"""What `Results.analyze` found, as a tidy table."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING

from .rows import Rows

if TYPE_CHECKING:
    import xarray


def tidy(found: xarray.Dataset, pairs: bool) -> Rows:
    """A row for each output, year and input, or pair of inputs. What was not ranked has none."""
    names = [str(name) for name, variable in found.data_vars.items() if ("other" in variable.dims) == pairs]
    keys = ["output", "year", "input", "other"] if pairs else ["output", "year", "input"]
    table = found[names] if "year" in found.dims else found[names].expand_dims(year=[""])
    values = table.to_dataarray().transpose(*keys, "variable").values.reshape(-1, len(names))
    all_labels = itertools.product(*(table[key].values.tolist() for key in keys))
    position = {name: k for k, name in enumerate(found["input"].values.tolist())}
    dropped = {"dropped": found.attrs["dropped_samples"]} if found.attrs["dropped_samples"] else {}
    rows = []
    for labels, indices in zip(all_labels, values.tolist(), strict=True):
        is_mirror_image = pairs and position[labels[-2]] > position[labels[-1]]
        if not math.isnan(indices[0]) and not is_mirror_image:
            rows.append((*labels, *indices, *dropped.values()))
    return Rows([*keys, *names, *dropped], rows)
