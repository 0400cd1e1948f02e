"""The list of commands. A command's module is imported only when it is used, so that `mcl --help` is quick."""

import importlib
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import typer
from typer.core import TyperGroup


class Command(NamedTuple):
    function: str  # MODULE.NAME, in this folder
    in_python: str  # the public name that does the same
    summary: str


COMMANDS = {
    "run": Command("running.run", "run", "Run a study. After an interruption, the same command carries on."),
    "eval": Command("base_case.evaluate", "Study.base_case", "Print the base case as CSV."),
    "tornado": Command("base_case.tornado", "Study.tornado", "Move each input alone to its P5 and P95, and print CSV."),
    "check": Command("studies.check", "check", "List every error in a study, or estimate its time and disk."),
    "status": Command("running.status", "status", "Show the progress and current estimates of a run."),
    "analyze": Command("salib.analyze", "Results.analyze", "Run SALib on stored results, and print CSV."),
    "report": Command("reports.report", "write_report", "Write the report of finished results, and their figures."),
    "compare": Command("reports.compare", "write_comparison", "Overlay runs, and give the chance that one is cheaper."),
    "shapley": Command("questions.shapley", "shapley", "Rank correlated inputs one by one, and print CSV."),
    "decide": Command("questions.decide", "decide", "Say which option is best, and what is worth finding out first."),
    "update": Command("questions.update", "update", "Print a run's bands as CSV, given values observed since."),
    "export": Command("exports.export", "Results.export", "Write results for a spreadsheet, a paper or another model."),
    "table": Command("tables.table", "table", "Show how a table is read: its columns, units and first values."),
    "fit": Command("history.fit", "fit", "Fit a learning rate to a cost history, and print a study."),
    "hindcast": Command("history.hindcast", "hindcast", "Forecast from every past year, and score the bands."),
    "catalogue": Command("bundled.catalogue", "catalogue", "Search the published learning rates."),
    "reproduce": Command("papers.reproduce", "reproduce", "Print published values beside the bundled studies' own."),
    "convert": Command("salib.convert", "from_salib", "Print a SALib problem as a study's inputs, or the reverse."),
    "list": Command("bundled.list_studies", "list_studies", "List the bundled studies."),
    "init": Command("bundled.init", "init", "Write a commented study to start from."),
    "schema": Command("bundled.schema", "schema", "Print the JSON Schema of the study file, for editors."),
}


class _LoadedOnUse(Mapping[str, Any]):
    def __getitem__(self, name: str) -> Any:
        command = COMMANDS[name]
        module, function = command.function.split(".")
        app = typer.Typer(add_completion=False)
        app.command(name, help=command.summary)(getattr(importlib.import_module(f"{__package__}.{module}"), function))
        return typer.main.get_command(app)

    def __iter__(self) -> Iterator[str]:
        return iter(COMMANDS)

    def __len__(self) -> int:
        return len(COMMANDS)


class LazyGroup(TyperGroup):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.commands: Any = _LoadedOnUse()

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, command.summary) for name, command in COMMANDS.items()])
