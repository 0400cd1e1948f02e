"""Commands about cost history: fit and hindcast."""

import inspect
import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from mcl.api import fits, hindcasts
from mcl.errors import MclError
from mcl.history import options as choices
from mcl.history.hindcast import HORIZON, WINDOW
from mcl.history.walk import AUTOCORRELATION
from mcl.tables.options import as_flag

from . import history_display

app = typer.Typer()

File = Annotated[
    str, typer.Argument(metavar="FILE", help="A CSV, TSV or xlsx table. To try it out: simulated_history.")
]
Json = Annotated[bool, typer.Option("--json", help="Print everything as JSON, with rates and shares as fractions.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the result, as SVG, PDF or PNG.")]
Command = Callable[..., None]


def _with_choices(*groups: str) -> Callable[[Command], Command]:
    """Show typer an option for each choice in these groups, in place of the command's `**options`."""

    def decorate(command: Command) -> Command:
        parameters = list(inspect.signature(command).parameters.values())[:-1]
        for name, about in choices.FIELDS.items():
            if about["group"] in groups:
                flag, shape = f"--{name.replace('_', '-')}", about["shape"] or None
                option = typer.Option(flag, metavar=shape, help=about["meaning"], rich_help_panel=about["group"])
                kind: Any = list[str] if name == "factor" else str if shape else bool
                annotation = Annotated[kind | None, option]
                parameters.append(
                    inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
                )
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        return command

    return decorate


def _finish(found: fits.Fit | hindcasts.Hindcast, show: Callable[[Any], str], as_json: bool, plot: Path | None) -> None:
    if plot:
        from mcl.report.figures import saving

        saving.save(found.plot(), plot)
    print(json.dumps(found.to_dict(), indent=2) if as_json else show(found.to_dict()))


@app.command()
@_with_choices(choices.TABLE, choices.COLUMNS, choices.HARMONISING, choices.FACTORS)
def fit(
    file: File,
    method: Annotated[
        str, typer.Option(metavar="diff|log|nls", help="First differences, log-log, or nonlinear least squares.")
    ] = "diff",
    floor: Annotated[str, typer.Option(metavar="COST|fit", help="The cost that never learns; nls can fit it.")] = "0",
    test_break: Annotated[bool, typer.Option("--test-break", help="Test for one change in the rate.")] = False,
    shrink: Annotated[bool, typer.Option("--shrink", help="Draw a short history towards the pooled prior.")] = False,
    pool: Annotated[bool, typer.Option("--pool", help="Pool all the file's technologies into a prior.")] = False,
    study: Annotated[bool, typer.Option("--study", help="Print only the study, to save as a file.")] = False,
    as_json: Json = False,
    plot: Plot = None,
    **options: Any,
) -> None:
    """Fit a learning rate to a cost history, and print a study that forecasts from it."""
    chosen = choices.parse(options, as_flag)
    if study and as_json:
        raise MclError("--study and --json each choose what is printed. Keep one; the JSON holds the study too.")
    if not pool:
        show = (lambda found: found["study"].rstrip()) if study else history_display.fit
        _finish(fits.fit(file, chosen, method, floor, test_break, shrink), show, as_json, plot)
    elif any((method != "diff", floor != "0", test_break, shrink, study, plot, chosen.factor, chosen.research)):
        raise MclError("--pool takes only --json and the options that read, choose and harmonise. Leave out the rest.")
    else:
        prior = fits.pool(file, chosen)
        print(json.dumps(prior, indent=2) if as_json else history_display.prior(prior))


@app.command()
@_with_choices(choices.TABLE, choices.COLUMNS, choices.HARMONISING)
def hindcast(
    file: File,
    window: Annotated[str, typer.Option(metavar="M|all", help="Yearly changes behind each forecast.")] = str(WINDOW),
    horizon: Annotated[int, typer.Option(metavar="YEARS", help="How far ahead to forecast.")] = HORIZON,
    autocorrelation: Annotated[float, typer.Option(metavar="RHO", help="Of the yearly shocks.")] = AUTOCORRELATION,
    shrink: Annotated[
        bool, typer.Option("--shrink", help="Also score shrinking towards a prior pooled from the other series.")
    ] = False,
    as_json: Json = False,
    plot: Plot = None,
    **options: Any,
) -> None:
    """Forecast from every past year of one history or many, and count how often the bands held."""
    found = hindcasts.hindcast(file, choices.parse(options, as_flag), window, horizon, autocorrelation, shrink)
    _finish(found, history_display.hindcast, as_json, plot)
