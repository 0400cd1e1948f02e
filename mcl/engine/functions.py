"""Preparing the Python functions of a dictionary study: each is tried on real samples, and traced if it can be.

A function's results are not known until it has been called, and its arguments may come from another function. So the
study is built in rounds. Each round examines the functions whose arguments have values by then.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mcl.arrays import Floats
from mcl.errors import MclError
from mcl.kernels.instructions import TILE
from mcl.model.build import build
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph, Node
from mcl.model.graph.program import stores
from mcl.model.imported.functions import checks
from mcl.model.imported.functions.calling import call
from mcl.model.imported.functions.extraction import file_name
from mcl.model.imported.functions.function import Bound
from mcl.model.imported.functions.identity import Fingerprint
from mcl.model.imported.functions.record import FunctionRecord, WithFunction
from mcl.model.imported.functions.symbols import Untraceable
from mcl.model.model import Model
from mcl.study.formulas import Name
from mcl.study.source import Source

from .machine import Machine, Sampled, rows, sample
from .sampling.draws import Sampler
from .sampling.inverse_cdf import Tables

_SAMPLES = 1024
_SEED = 0  # not the run's, so that a function is recognised whatever that is


def _draw(model: Model, nodes: Sequence[Node]) -> Floats:
    """(node, sample)"""
    graph, sampler = Graph(), Sampler(model, 1)
    copies = graph.embed(model.graph, model.graph.upstream(nodes), sampler.draws(graph, 0))
    program = assemble(graph, stores([copies[node] for node in nodes]))
    return sample(Sampled(program, sampler.tables(), sampler.points(_SEED)), 0, _SAMPLES)


def _argument_samples(model: Model, series: list[list[Node]]) -> Floats:
    """(argument, sample): valid samples, taking the years in turn."""
    years = list(dict.fromkeys(zip(*series, strict=True)))
    drawn = _draw(model, [node for year in years for node in year]).reshape(len(years), len(series), _SAMPLES)
    count = _SAMPLES * min(len(years), 4)
    samples = drawn[np.arange(count) % len(years), :, np.arange(count) % _SAMPLES].T
    return samples[:, np.isfinite(samples).all(axis=0)]


def _on_kernels(trace: checks.Trace, samples: Floats) -> dict[str, Floats]:
    count = samples.shape[1]
    padded = -(-count // TILE) * TILE
    inputs = rows(len(samples), padded)
    inputs[:, :padded] = np.pad(samples, ((0, 0), (0, padded - count)), "edge")
    machine = Machine(assemble(trace.graph, stores(trace.results)), Tables.of([]), padded)
    machine.run(inputs, padded)
    return dict(zip(trace.record.results, machine.outputs[:, :count], strict=True))


class _Preparation:
    def __init__(self, source: Source, functions: Mapping[str, Bound]) -> None:
        self._source = source
        self._functions = dict(functions)
        self._records = {name: FunctionRecord(list(function.arguments)) for name, function in functions.items()}
        self._notices: list[str] = []

    def source(self) -> Source:
        files = {}
        for name, record in self._records.items():
            files[file_name(name)] = data = WithFunction(record.encoded()) if record.digest else record.encoded()
            if isinstance(data, WithFunction):
                data.function = self._functions[name]
        return replace(self._source, files=files, notices=(*self._source.notices, *self._notices))

    def _arguments(self, names: list[str]) -> tuple[Model, dict[str, list[list[Node]]]]:
        """The study so far, and the series of each argument of these functions."""
        places = {name: [f"{name}.inputs.{x}" for x in self._functions[name].arguments] for name in names}
        model = build(self.source(), {f"({x})": Name(x) for each in places.values() for x in each})
        return model, {name: [model.outputs[f"({x})"].nodes for x in each] for name, each in places.items()}

    def _examine(self, name: str, samples: Floats) -> FunctionRecord:
        identity = Fingerprint(self._functions[name].call)
        function = self._functions[name] = checks.as_it_can_be_called(self._functions[name], samples)
        results = checks.first_results(name, function, samples)
        try:
            trace = checks.trace(function)
            checks.check_trace(name, function, samples, _on_kernels(trace, samples))
        except Untraceable as obstacle:
            self._notices.append(
                f"{name}: the function cannot be traced: {obstacle}. It is called as it is, which is slower, and "
                "the results will not hold it."
            )
            return checks.untraced(function, identity.digest(), results)
        return trace.record

    def examine_all(self) -> None:
        while waiting := [name for name, record in self._records.items() if not record.results]:
            model, arguments = self._arguments(waiting)
            ready = {name: x for name in waiting if (x := _argument_samples(model, arguments[name])).size}
            if not ready:
                raise MclError(
                    f"{waiting[0]}: its arguments have no valid value in any sample. Check that they do not depend "
                    "on the function's own result, and that their formulas can be computed."
                )
            self._records |= {name: self._examine(name, samples) for name, samples in ready.items()}

    def keep_base_cases(self) -> None:
        """Store base cases, so that the study can be rebuilt from its results without its untraced functions."""
        if not (untraced := [name for name, record in self._records.items() if record.digest]):
            return
        model, arguments = self._arguments(untraced)
        for name in untraced:
            series, record = arguments[name], self._records[name]
            base = model.graph.fold(model.graph.upstream(x for nodes in series for x in nodes), model.base_inputs)
            years = dict.fromkeys(zip(*([base[node] for node in nodes] for nodes in series), strict=True))
            if valid := [list(year) for year in years if np.isfinite(year).all()]:
                results = call(name, self._functions[name], np.array(valid).T)
                # A function's last digits may differ between processes, and these count in the study's fingerprint.
                rounded = [[float(f"{results[key][k]:.12g}") for key in record.results] for k in range(len(valid))]
                self._records[name] = replace(record, base_case=list(zip(valid, rounded, strict=True)))


def prepared(source: Source, functions: Mapping[str, Bound]) -> Source:
    """The study with a record of each function attached."""
    preparation = _Preparation(source, functions)
    preparation.examine_all()
    preparation.keep_base_cases()
    return preparation.source()
