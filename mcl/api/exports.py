"""The arguments of `Results.export`, checked."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcl.errors import MclError, suggestion
from mcl.model import selection
from mcl.model.model import Model
from mcl.runs.options import whole_number

from .paths import StrPath, checked_path

if TYPE_CHECKING:
    from mcl.results.opened import Opened

_MOST_PIECES = 100  # segments or paths


def _is_number(value: Any, low: float, high: float) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and low <= float(value) <= high


def _percentiles(asked: Any) -> list[float]:
    """A value below 1 is refused, since it is most likely a quantile given by mistake."""
    values = selection.several("percentile", asked)
    for value in values:
        if not _is_number(value, 1, 99):
            raise MclError(f"percentile: {value!r:.80} is not from 1 to 99. Write 50 for the median.")
    return sorted(set(map(float, values)))


def _text(what: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise MclError(f"{what}: expected a name, but found {value!r:.80}.")
    return value.strip()


def _names(model: Model, asked: Any, outputs: list[str]) -> dict[str, str]:
    if not isinstance(asked, Mapping):
        raise MclError('rename: expected outputs and their new names, such as {"pem": "electrolysis"}.')
    for name in asked:
        if name not in model.outputs:
            raise MclError(f"rename: the study has no output `{name}`. {suggestion(str(name), model.outputs)}")
    names = {name: _text(f"rename: {name}", new) for name, new in asked.items()}
    output_called: dict[str, str] = {}
    for name in outputs:
        other = output_called.setdefault(names.get(name, name), name)
        if other != name:
            raise MclError(f"rename: `{other}` and `{name}` would have the same name. Change one.")
    return names


def _range(asked: Any) -> tuple[float, float]:
    ends = selection.several("between", asked)
    if len(ends) != 2 or not all(_is_number(x, 1e-100, 1e100) for x in ends) or not ends[0] < ends[1]:
        raise MclError(f"between: {asked!r:.80} is not two capacities above 0, the smaller first. Give, say, 10 5000.")
    return float(ends[0]), float(ends[1])


def export(opened: Opened, to: str, out: StrPath | None, force: bool, **chosen: Any) -> list[Path]:
    from mcl.report.exports import formats
    from mcl.report.exports.request import ExportRequest

    chosen = {name: value for name, value in chosen.items() if value is not None}
    formats.check(to, list(chosen))
    if force not in (True, False):
        raise MclError(f"force: expected True or False, but found {force!r:.80}.")
    model = opened.model
    outputs = selection.outputs(model, chosen.get("output"))
    request = ExportRequest(
        opened,
        asked_outputs=outputs if "output" in chosen else [],
        asked_steps=sorted(selection.steps(model, chosen["year"])) if "year" in chosen else [],
        percentiles=_percentiles(chosen["percentile"]) if "percentile" in chosen else [],
        names=_names(model, chosen.get("rename", {}), outputs),
        region=_text("region", chosen["region"]) if "region" in chosen else None,
        count=whole_number("count", chosen["count"], 1, _MOST_PIECES) if "count" in chosen else None,
        market=_text("market", chosen["market"]) if "market" in chosen else None,
        between=_range(chosen["between"]) if "between" in chosen else None,
    )
    return formats.export(request, to, None if out is None else Path(checked_path("out", out)), force)
