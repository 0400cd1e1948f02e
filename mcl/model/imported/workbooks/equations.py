"""Lowering a workbook: its inputs' nodes go in, for each year in which they differ, and its outputs' come out."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial

from mcl import limits
from mcl.errors import Place, refusal, suggestion
from mcl.model.graph.graph import Node, TooLarge
from mcl.model.lowering import expressions, measures
from mcl.model.lowering.rules import Origin
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Measure, Series
from mcl.study import quantities
from mcl.study.values import Value
from mcl.units.unit import ANY, BARE

from . import collection, naming, reading, self_check
from .addresses import Address
from .faults import CellError, WorkbookError
from .keys import File, WorkbookKeys
from .program import Constants, Copier, WorkbookProgram, compile_workbook
from .syntax import Constant


@contextmanager
def _reported_at(place: Place, file: File) -> Iterator[None]:
    try:
        yield
    except WorkbookError as error:
        raise refusal(place, f"{file.name}: {error}") from None


class _Lowering:
    def __init__(self, scope: Scope, written: WorkbookKeys, file: File) -> None:
        self._scope, self._written, self._file = scope, written, file
        with _reported_at(written.places["file"], file):
            self._workbook = reading.read(file.data)
        self._places: dict[Address, Place] = {}  # of the cells that are set
        self._inputs: dict[Address, Value] = {}
        self._texts: dict[Address, Constant] = {}
        self._outputs: dict[str, Address] = {}
        self._copiers: dict[WorkbookProgram, Copier] = {}
        self._applied: dict[tuple[Node, ...], list[Node]] = {}
        self._needs_constants = False

    def _find(self, text: str, place: Place) -> Address:
        with _reported_at(place, self._file):
            return naming.find(self._workbook, text)

    def _cell_to_set(self, text: str, place: Place) -> Address:
        address = self._find(text, place)
        if (other := self._places.setdefault(address, place)) is not place:
            raise refusal(place, f"this is the same cell as `{other.keys[-1]}`. Keep one.")
        return address

    def find_cells(self) -> bool:
        """Whether all of them were found."""
        written, problems = self._written, self._scope.problems
        for text, value in written.inputs.items():
            with problems:
                if value:
                    self._inputs[self._cell_to_set(text, value.place)] = value
        for text, content in written.texts.items():
            with problems:
                if content:
                    self._texts[self._cell_to_set(text, content.place)] = content.text
        for name, cell in written.outputs.items():
            with problems:
                if cell:
                    self._outputs[name] = self._find(cell.text, cell.place)
        found = len(self._inputs), len(self._texts), len(self._outputs)
        return found == (len(written.inputs), len(written.texts), len(written.outputs))

    def _compiled(self, constants: Constants) -> WorkbookProgram:
        varying = tuple(sorted(self._inputs.keys() - dict(constants).keys()))
        settings = (*self._texts.items(), *constants)
        return compile_workbook(self._workbook, varying, settings, tuple(self._outputs.values()))

    def _constant(self, address: Address, number: float) -> Constant:
        return bool(number) if isinstance(self._workbook.sheet(address[0]).saved.get(address), bool) else number

    def _program(self, inputs: dict[Address, Node]) -> WorkbookProgram:
        """One program for all values of the inputs. Failing that, one for the values of those that are constant."""
        numbers = {address: self._scope.graph.value(node) for address, node in inputs.items()}
        constants = tuple((address, self._constant(address, x)) for address, x in numbers.items() if x is not None)
        if not self._needs_constants:
            try:
                return self._compiled(())
            except CellError:
                if not constants:
                    raise
                self._needs_constants = True
        return self._compiled(constants)

    def _blame(self, node: Node, cell: Address, cause: str) -> None:
        origin = Origin(self._written.place, naming.written(self._workbook, cell), cause=cause)
        self._scope.validation.with_origin(node, origin)

    def _copier(self, inputs: dict[Address, Node]) -> Copier:
        with _reported_at(self._written.place, self._file):
            program = self._program(inputs)
        if program not in self._copiers:
            self._copiers[program] = Copier(program, self._scope.graph, self._blame)
        return self._copiers[program]

    def _apply(self, *nodes: Node) -> list[Node]:
        if nodes not in self._applied:
            inputs = dict(zip(self._inputs, nodes, strict=True))
            self._applied[nodes] = self._copier(inputs).outputs(inputs)
            if len(self._scope.graph.nodes) > limits.MODEL_NODES:
                raise TooLarge
        return self._applied[nodes]

    @cached_property
    def _results(self) -> dict[str, Series]:
        scope = self._scope
        series = [scope[value.name] for value in self._inputs.values()]
        results = dict.fromkeys(self._outputs, scope.broken)
        with scope.problems, collection.paused():
            if any(scope.broken[0] in each for each in series):  # whose fault has been reported
                self._copier({})
            else:
                years = [self._apply(*[each[step] for each in series]) for step in range(scope.steps)]
                results = {name: [year[k] for year in years] for k, name in enumerate(self._outputs)}
            self._check_reach()
            self._warn_of_goal_seek()
            scope.outputs.compiled += self._summary()
        return results

    def result(self, name: str) -> Series:
        for value in self._inputs.values():  # so that each output is known to use them
            self._scope[value.name]
        return self._results[name]

    def _is_typed_in(self, address: Address) -> bool:
        return address not in self._workbook.sheet(address[0]).formulas and address not in self._places

    def _check_reach(self) -> None:
        scope, label = self._scope, self._workbook.label
        typed_in = [label(address) for address in self._outputs.values() if self._is_typed_in(address)]
        remedy = "Check the address, and whether a switch turns that part of the workbook off, or a macro copies it."
        if typed_in:
            remedy = f"{typed_in[0]} holds a constant, perhaps one that a macro wrote. Name the formula behind it."
        used = {cell for program in self._copiers for cells in program.inputs_of for cell in cells}
        for address, place in self._places.items():
            if not any(address in program.compiler.known for program in self._copiers):
                scope.problems.add(place, f"{self._file.name}: {label(address)} reaches no output. {remedy}")
            elif address in self._inputs and address not in used and not self._needs_constants:
                scope.warn(place, f"{label(address)} is read, but changes no output, as when it is multiplied by 0.")
        for name, address in self._outputs.items() if self._places else ():
            if not any(address in x.compiler.compiled or address in self._places for x in self._copiers):
                why = " It holds a constant, perhaps one that a macro wrote." * self._is_typed_in(address)
                place = scope.names.places[f"{self._written.name}.{name}"]
                scope.warn(place, f"{label(address)} depends on none of the workbook's inputs.{why}")

    def _warn_of_goal_seek(self) -> None:
        for held in {program.held for program in self._copiers if program.held}:
            saved = self_check.shown(self._workbook.sheet(held[0]).saved.get(held))
            self._scope.warn(
                self._written.place,
                f"{self._workbook.label(held)} is held at its saved value, {saved}, though in Excel a data table "
                "solves for it again when an input changes. To choose its value, make it an input.",
            )

    def _summary(self) -> list[str]:
        program = next(iter(self._copiers))
        count = len(program.compiler.compiled)
        cells = f"{count:,} cell{'s' * (count != 1)} compiled"
        unchecked = f"{program.unchecked:,} without a saved value to check"
        checked = unchecked if program.unchecked else "all match their saved values"
        lines = [f"workbook {self._written.name}: {self._file.name}, {cells}; {checked}"]
        for address, value in self._inputs.items():
            sheet = self._workbook.sheet(address[0])
            saved = self_check.shown(sheet.saved[address]) if address in sheet.saved else "nothing"
            replaced = f"a formula that gave {saved}" if address in sheet.formulas else saved
            unit = self._scope.units.of.get(value.name, BARE)
            in_unit = f"a number in {unit}" if unit not in (BARE, ANY) else "an input"
            lines.append(f"  {naming.written(self._workbook, address)} takes {in_unit}, in place of {replaced}")
        return lines


def _as_it_comes(scope: Scope, value: Value, have: Measure) -> Measure:
    """With no unit stated for its cell, a value goes in as a number in its own unit, if that is a clear one."""
    unit = have.unit.cancelled()
    if unit == ANY:
        return have
    if not unit.dimensions:
        return measures.convert(scope, have, BARE, value.place, "")
    if max(Counter(x.kind for x in set(unit.factors)).values()) > 1:
        raise refusal(value.place, f"this comes out in {unit}. Say under `units` which unit its cell is in.")
    return Measure(have.series, unit)


def _in_stated_unit(scope: Scope, value: Value, text: str, place: Place, have: Measure) -> Measure:
    unit = quantities.stated(text, place)
    return Measure(have.series, unit) if have.unit == BARE else measures.match(scope, have, value.place, unit, place)


def _declare_inputs(scope: Scope, written: WorkbookKeys) -> None:
    expressions.declare(scope, *written.inputs.values())
    for cell, value in written.inputs.items():
        if value and (unit := written.units.get(cell)):
            scope.units.converters[value.name] = partial(_in_stated_unit, scope, value, unit.text, unit.place)
        elif value:
            scope.units.converters[value.name] = partial(_as_it_comes, scope, value)
    known = [*written.inputs, *written.outputs]
    for word, unit in written.units.items():
        if unit and word not in known and not written.unread:
            scope.problems.add(unit.place, f"`{word}` is none of the inputs and outputs. {suggestion(word, known)}")


def _lowering(scope: Scope, written: WorkbookKeys) -> _Lowering | None:
    """None once a fault has been reported."""
    with scope.problems:
        if not written.unread and not (written.file and written.outputs):
            raise refusal(written.place, "a workbook needs a `file`, and `outputs` such as {cost: Results!C26}.")
        if written.attached and not written.unread:
            lowering = _Lowering(scope, written, written.attached)
            return lowering if lowering.find_cells() else None
    return None


def declare(scope: Scope, written: WorkbookKeys) -> None:
    _declare_inputs(scope, written)
    if not (lowering := _lowering(scope, written)):
        scope.names.unread.add(written.name)
        return
    for word, cell in written.outputs.items():
        assert cell
        unit = written.units.get(word)
        scope.define(f"{written.name}.{word}", cell.place, partial(lowering.result, word))
        scope.publish(f"{written.name}.{word}", unit.text if unit else "")
