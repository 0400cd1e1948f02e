"""The section `functions`, which `mcl.load` writes for the Python functions in a dictionary."""

from dataclasses import dataclass
from functools import partial

from mcl.errors import Problems, refusal
from mcl.model.graph.graph import Node
from mcl.model.graph.routines import CallResult
from mcl.model.lowering import expressions, measures
from mcl.model.lowering.feature import Feature, each_entry
from mcl.model.lowering.rules import Origin
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.study import key_readers, records, values
from mcl.study.document import Entry
from mcl.study.records import key, named
from mcl.study.tabulated.attachments import Attachment
from mcl.study.values import Value

from .calling import Called
from .function import SINGLE
from .record import FunctionRecord, WithFunction


def _attached(entry: Entry, name: str, problems: Problems) -> Entry:
    if not isinstance(entry.attached, bytes):
        raise refusal(entry.place, "a study file cannot name code. Give the function to mcl.run, in a dict.")
    return entry


@dataclass(frozen=True, kw_only=True)
class FunctionKeys(records.Record):
    file: Entry | None = key(_attached, "Its trace, which results carry as data.")
    inputs: dict[str, Value | None] = key(named(values.read), "The value of each argument.", default={})
    output: bool = key(key_readers.flag, "Whether its results are outputs (default true).", default=True)

    @property
    def data(self) -> bytes:
        return self.file.attached.original if self.file and isinstance(self.file.attached, Attachment) else b""


class _Lowering:
    """The function is applied once for each year in which its arguments differ."""

    def __init__(self, scope: Scope, written: FunctionKeys, record: FunctionRecord) -> None:
        self._scope, self._written, self._record = scope, written, record
        function = written.data.function if isinstance(written.data, WithFunction) else None
        self._routine = Called(written.name, record, function)
        self._applied: dict[tuple[Node, ...], list[Node]] = {}

    def _apply(self, arguments: tuple[Node, ...]) -> list[Node]:
        graph = self._scope.graph
        first_new = len(graph.nodes)
        if self._record.steps:
            results = self._record.replay(graph, list(arguments))
        else:
            results = [graph.call(CallResult(self._routine, k), arguments) for k in range(self._routine.results)]
        origin = Origin(self._written.place, f"a step of {self._written.name}")
        for node in range(first_new, len(graph.nodes)):
            self._scope.validation.with_origin(node, origin)
        return results

    def result(self, position: int) -> Series:
        def in_one_year(*arguments: Node) -> Node:
            if arguments not in self._applied:
                self._applied[arguments] = self._apply(arguments)
            return self._applied[arguments][position]

        scope, name = self._scope, self._written.name
        return scope.each(in_one_year, *(scope[f"{name}.inputs.{x}"] for x in self._record.arguments))


def _record(written: FunctionKeys) -> FunctionRecord:
    try:
        record = FunctionRecord.decoded(written.data)
    except ValueError:
        record = None
    if not record or set(record.arguments) != set(written.inputs):
        raise refusal(written.place, "this is not a function that mcl has traced. Give it to mcl.run, in a dict.")
    return record


def _declare(scope: Scope, written: FunctionKeys) -> None:
    expressions.declare(scope, *written.inputs.values())
    scope.units.converters |= {value.name: measures.as_written for value in written.inputs.values() if value}
    record = None
    if not written.unread and all(written.inputs.values()):
        with scope.problems:
            record = _record(written)
    if not record or not record.results:
        scope.names.unread.add(written.name)
        return
    lowering = _Lowering(scope, written, record)
    for position, result in enumerate(record.results):
        name = written.name if result == SINGLE else f"{written.name}.{result}"
        scope.offer(name, written.place, partial(lowering.result, position))
        if written.output:
            scope.publish(name)


FEATURE = Feature(
    section="functions",
    meaning="Python functions. mcl writes this section itself, for the functions in a dict.",
    keys=FunctionKeys,
    declare=each_entry(_declare),
)
