"""A starter study for a workbook, with the constants behind one of its cells."""

import contextlib
import json
import keyword
import os
import re
import unicodedata
from collections import Counter
from pathlib import Path

from mcl.analysis.workbook_effects import CHANGE, Effect, effects
from mcl.errors import MclError, Place
from mcl.model.imported.workbooks import collection, constants, naming, reading
from mcl.model.imported.workbooks.addresses import Address
from mcl.model.imported.workbooks.faults import CellError, WorkbookError
from mcl.model.imported.workbooks.program import WorkbookProgram, compile_workbook
from mcl.model.imported.workbooks.workbook import Workbook
from mcl.study import reserved
from mcl.study.document import Entry
from mcl.study.tabulated.attachments import Files

_UNCERTAIN, _TRIED, _LISTED = 10, 30, 300  # constants that are made uncertain, tried for that, and listed at all
_TAKEN = (*reserved.IN_FORMULAS, "model", "result", "name", "run", "years", "axis", "file", "dist", "steps")


def _quoted(text: str) -> str:
    return json.dumps("".join(x if x.isprintable() else " " for x in text), ensure_ascii=False)


def _name(label: str, taken: list[str]) -> str:
    plain = unicodedata.normalize("NFKD", re.sub(r"\(.*?\)|\[.*?\]", "", label)).encode("ascii", "ignore").decode()
    stem = "_".join(re.findall("[a-z0-9]+", plain.lower())[:4]).lstrip("0123456789_")[:40] or "input"
    names = (stem if k == 1 else f"{stem}_{k}" for k in range(1, len(taken) + 3))
    return next(name for name in names if name not in taken and not keyword.iskeyword(name))


def _compiled(workbook: Workbook, output: Address, inputs: list[Effect]) -> WorkbookProgram:
    return compile_workbook(workbook, tuple(sorted(x.constant.address for x in inputs)), (), (output,))


def _choose(workbook: Workbook, output: Address, ranked: list[Effect]) -> list[Effect]:
    """The largest effects among the quantities that can be inputs. If none can, the reason is raised."""
    quantities = [x for x in ranked if x.is_quantity]
    with contextlib.suppress(CellError):
        if quantities and _compiled(workbook, output, quantities[:_UNCERTAIN]):
            return quantities[:_UNCERTAIN]
    chosen: list[Effect] = []
    for effect in quantities[:_TRIED]:
        with contextlib.suppress(CellError):
            if len(chosen) < _UNCERTAIN and _compiled(workbook, output, [*chosen, effect]):
                chosen.append(effect)
    if not chosen:
        _compiled(workbook, output, quantities[:_UNCERTAIN] or ranked)
    return chosen


def _ranked_and_chosen(workbook: Workbook, output: Address) -> tuple[list[Effect], list[Effect]]:
    ranked = effects(workbook, output)
    chosen = _choose(workbook, output, ranked)
    if held := _compiled(workbook, output, chosen).held:
        ranked = effects(workbook, output, held)
        chosen = _choose(workbook, output, ranked)
    return ranked, chosen


def _labels(chosen: list[Effect]) -> list[str]:
    """Return the cells' labels, adding the address where two are alike."""
    counts = Counter(x.constant.label for x in chosen)
    return [x.label if counts[x.label] == 1 else f"{x.label} ({x.cell})" for x, _, _ in chosen]


def _distribution(value: float) -> str:
    low, high = sorted([value * (1 - CHANGE), value * (1 + CHANGE)])
    high = min(high, 1) if value < 1 else high  # it may be a share
    return f"{{dist: uniform, min: {low:.6g}, max: {high:.6g}, base: {value!r}, note: assumed}}".replace(".0,", ",")


def _comment(effect: Effect) -> str:
    label = _quoted(effect.constant.label)[1:-1]
    return f"# {label}: ±{effect.swing:.3g}" if effect.is_quantity else f"# {label}"


def _input_lines(ranked: list[Effect], names: dict[Effect, str]) -> list[str]:
    lines = []
    for previous, effect in zip([None, *ranked], ranked[:_LISTED], strict=False):
        if not effect.is_quantity and (not previous or previous.is_quantity):
            lines.append("# Switches, keys, counts, years, and constants with no effect near their saved values:")
        cell = _quoted(effect.constant.cell)
        entry = f"{cell}: {names[effect]}" if effect in names else f"# {cell}: {effect.constant.value:.15g}"
        lines.append(f"{entry}  {_comment(effect)}")
    if len(ranked) > _LISTED:
        return [*lines, f"# And {len(ranked) - _LISTED:,} more."]
    return lines


def _text(workbook: Workbook, file: str, cell: str) -> str:
    output = naming.find(workbook, cell)
    if output not in workbook.sheet(output[0]).formulas:
        raise WorkbookError(f"{workbook.label(output)} holds no formula. If a macro wrote it, name the cell it copied.")
    ranked, chosen = _ranked_and_chosen(workbook, output)
    names: dict[Effect, str] = {}
    for effect in chosen:
        names[effect] = _name(effect.constant.label, [*_TAKEN, *names.values()])
    title = constants.label(workbook, output)
    lines = [
        "# A study of a workbook. Each range below is assumed, at 10% either way: replace it with your own.",
        "#   mcl check FILE    says what is compiled      mcl run FILE    gives bands, and ranks the inputs",
        f"name: {_quoted(title)}",
        "",
        "parameters:",
        *(f"  {name}: {_distribution(effect.constant.value)}" for effect, name in names.items()),
        "",
        "workbooks:",
        "  model:",
        f"    file: {_quoted(file)}",
        f"    outputs: {{result: {_quoted(cell)}}}",
        "    inputs:  # the constants behind it, by how far a change of 10% moves it. Remove a # to set one",
        *(f"      {line}" for line in _input_lines(ranked, names)),
        "",
        "labels:",
        f"  model.result: {_quoted(title)}",
        *(f"  {name}: {_quoted(label)}" for name, label in zip(names.values(), _labels(chosen), strict=True)),
    ]
    return "\n".join(lines) + "\n"


def starter(file: Path, cell: str, study: Path) -> str:
    """The text of a study that is to be saved as `study`."""
    data = Files(Path(), {}).attach(Entry(str(file), Place("--from", keys=("file",)))).attached
    if not isinstance(data, bytes):
        raise MclError(str(data))
    try:
        from_the_study = Path(os.path.relpath(file.resolve(), study.resolve().parent))
    except ValueError:  # on another drive
        from_the_study = file.resolve()
    try:
        with collection.paused():
            return _text(reading.read(data), from_the_study.as_posix(), cell)
    except WorkbookError as error:
        raise MclError(f"{file}: {error}") from None
