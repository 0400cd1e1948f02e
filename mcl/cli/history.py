"""Commands about cost history: fit and hindcast."""

import inspect
import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

import mcl
from mcl.api import fits, hindcasts, history, history_options, plots

Files = Annotated[
    list[str],
    typer.Argument(metavar="FILE...", help="A table, or several, or their folder. To try it out: simulated_history."),
]
Json = Annotated[bool, typer.Option("--json", help="Print everything as JSON, with rates and shares as fractions.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the result, as SVG, PDF or PNG.")]
Model = Annotated[
    str, typer.Option(metavar="constant|drifting", help="Whether one rate holds throughout, or it drifts.")
]
Command = Callable[..., None]


def _with_options_of(function: Callable[..., object]) -> Callable[[Command], Command]:
    """Show typer a flag for each of the function's shared options, in place of the command's `**options`."""

    def decorate(command: Command) -> Command:
        *own, _ = inspect.signature(command).parameters.values()
        shared = [_flag(option) for option in history_options.taken_by(function)]
        command.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
        return command

    return decorate


def _flag(option: history_options.HistoryOption) -> inspect.Parameter:
    kind: Any = str if option.shape else bool
    if option.name in ("factor", "where"):
        kind = list[str]
    name = f"--{option.name.replace('_', '-')}"
    flag = typer.Option(name, metavar=option.shape or None, help=option.meaning, rich_help_panel=option.group)
    annotation = Annotated[kind | None, flag]
    return inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _print_prior(files: list[str], model: str, as_json: bool, options: dict[str, Any]) -> None:
    with history_options.named_as_flags():
        prior = mcl.pool(files, model=model, **options)
    print(json.dumps(prior, indent=2) if as_json else fits.prior_summary(prior))


@_with_options_of(mcl.fit)
def fit(
    files: Files,
    model: Model = "constant",
    method: Annotated[
        str, typer.Option(metavar="diff|log|nls", help="First differences, log-log, or nonlinear least squares.")
    ] = "diff",
    floor: Annotated[str, typer.Option(metavar="COST|fit", help="The cost that never learns; nls can fit it.")] = "0",
    test_break: Annotated[bool, typer.Option("--test-break", help="Test for one change in the rate.")] = False,
    shrink: Annotated[bool, typer.Option("--shrink", help="Draw a short history towards the pooled prior.")] = False,
    pool: Annotated[bool, typer.Option("--pool", help="Pool all the technologies into a prior.")] = False,
    study: Annotated[bool, typer.Option("--study", help="Print only the study, to save as a file.")] = False,
    as_json: Json = False,
    plot: Plot = None,
    **options: Any,
) -> None:
    if study and as_json:
        raise mcl.MclError("--study and --json each choose what is printed. Keep one; the JSON holds the study too.")
    if pool:
        for_one_history = method != "diff", floor != "0", test_break, shrink, study, plot
        if any(for_one_history) or options["factor"] or options["research"]:
            allowed = "--model, --json and the options that read, choose and harmonise"
            raise mcl.MclError(f"--pool takes only {allowed}. Leave out the rest.")
        _print_prior(files, model, as_json, options)
        return
    with history_options.named_as_flags():
        found = mcl.fit(files, model=model, method=method, floor=floor, test_break=test_break, shrink=shrink, **options)
    if plot:
        plots.save(found.plot(), plot)
    if as_json:
        print(json.dumps(found.to_dict(), indent=2))
    else:
        print(found.study.rstrip() if study else found.summary())


@_with_options_of(mcl.hindcast)
def hindcast(
    files: Files,
    model: Model = "constant",
    window: Annotated[
        str | None, typer.Option(metavar="M|all", help="Yearly changes behind each forecast. The default is `5`.")
    ] = None,
    horizon: Annotated[int, typer.Option(metavar="YEARS", help="How far ahead to forecast.")] = history.HORIZON,
    autocorrelation: Annotated[
        float, typer.Option(metavar="RHO", help="Of the yearly shocks.")
    ] = history.AUTOCORRELATION,
    shrink: Annotated[
        bool, typer.Option("--shrink", help="Also score shrinking towards a prior pooled from the other series.")
    ] = False,
    folds: Annotated[
        int | None, typer.Option(metavar="K", help="Refit the drifting model without each of K folds of the series.")
    ] = None,
    split: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Refit the drifting model up to this year, and score from it on.")
    ] = None,
    as_json: Json = False,
    plot: Plot = None,
    **options: Any,
) -> None:
    with history_options.named_as_flags():
        found = mcl.hindcast(
            files,
            model=model,
            window=hindcasts.DEFAULT_WINDOW if window is None else window,
            horizon=horizon,
            autocorrelation=autocorrelation,
            shrink=shrink,
            folds=folds,
            split=split,
            **options,
        )
    if plot:
        plots.save(found.plot(), plot)
    print(json.dumps(found.to_dict(), indent=2) if as_json else found.summary())
