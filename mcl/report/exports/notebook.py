"""What a notebook shows for a study and for results."""

from mcl.analysis import formatting
from mcl.analysis.descriptions import describe
from mcl.analysis.finished_run import FinishedRun
from mcl.model import diagnosis
from mcl.model.model import Model
from mcl.results.opened import Opened

from . import markup, summary
from .request import ExportRequest
from .summary import SummaryTable

_MOST_ROWS, _LEADING = 30, 3


def of_study(model: Model) -> str:
    steps = sorted({0, model.steps - 1})
    base = diagnosis.base_values(model, {name: [x.nodes[t] for t in steps] for name, x in model.outputs.items()})
    rows = [[name, model.outputs[name].unit, *map(formatting.number, row)] for name, row in base.items()]
    lists = {"Targets": list(model.targets), "Scenarios": model.scenarios}
    note = " ".join(f"{what}: {', '.join(names)}." for what, names in lists.items() if names)
    title = model.title + (f" (scenario {model.source.scenario})" if model.source.scenario else "")
    tables = [
        SummaryTable(title, ["Output", "Unit", *(f"Base case{model.year_label(t)}" for t in steps)], rows, 2, note)
    ]
    if described := describe(model):
        inputs = [
            [name, described[name].distribution, x.note, described[name].unit, described[name].shown(x.base)]
            for name, x in model.inputs.items()
        ]
        tables.append(
            SummaryTable("Uncertain inputs", ["Input", "Distribution", "Note", "Unit", "Base case"], inputs, 4)
        )
    return "".join(markup.as_html(table, _MOST_ROWS) for table in tables)


def of_results(opened: Opened) -> str:
    request = ExportRequest(opened, asked_steps=[FinishedRun(opened).step()])
    return "".join(markup.as_html(table, _MOST_ROWS) for table in summary.tables(request, _LEADING))
