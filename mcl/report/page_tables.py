"""The tables of a report's results, as text."""

from mcl.analysis import indices
from mcl.analysis.bands import percentile_name
from mcl.analysis.finished_run import FinishedRun
from mcl.analysis.formatting import chance, counted, elided, number, short
from mcl.engine import levels
from mcl.engine.estimators.break_even import first_year

from . import answers
from .contents import PageTable, caption

_MOST_ROWS = 200
_MOST_INDICES = 40


def _rest(total: int, shown: int, file: str) -> str:
    return f"The other {total - shown:,} are in {file}." if total > shown else ""


def _dropped(run: FinishedRun, group: str = "bands") -> str:
    return f"{note}." if (note := run.dropped_note(group)) else ""


def _dagger(run: FinishedRun, output: str) -> str:
    return " †" if output in run.untrusted else ""


def _error(value: float) -> str:
    return short(float(f"{value:.2g}"))


def _leader(run: FinishedRun, output: str, step: int) -> str:
    ranked = run.ranked_as(output)
    if not (ranking := run.ranking(ranked, step)):
        return ""
    if not (leader := indices.leader(ranking)):
        return indices.NOT_KNOWN + _dagger(run, ranked)
    of_log = "" if ranked == output else ", of its log"
    return f"{elided(run.labels.input(leader.name), 80)} ({leader.total.brief}{of_log}){_dagger(run, ranked)}"


def overview(run: FinishedRun, step: int) -> PageTable:
    shown = run.shown_levels
    rows = []
    for output in run.outputs[:_MOST_ROWS]:
        values = [run.quantile(output, level)[step] for level in shown]
        values += [run.base_case.output(output)[step], run.mean(output)[step]]
        spread = run.spread(output)[step]
        cells = [number(value, spread) for value in values]
        cells[-1] += _dagger(run, output)
        leader = [_leader(run, output, step)] if run.factors else []
        rows.append([run.labels.output(output), run.unit(output), *cells, *leader])
    header = ["Output", "Unit", *map(percentile_name, shown), "Base case", "Mean"]
    words = (0, 1, len(header))
    if run.factors:
        header.append("Leading input (ST)")
    text = caption(
        f"All outputs{run.when_any(step)}. In the base case, every input is at its base value.",
        _rest(len(run.outputs), _MOST_ROWS, "bands.csv"),
        "† Heavy tails or rare events: see the caution." if run.untrusted else "",
        _dropped(run),
    )
    return PageTable(text, header, rows, words, "outputs")


def targets(run: FinishedRun) -> PageTable:
    years = run.model.years
    rows = []
    odds = answers.ODDS if len(years) > 1 else ()
    has_errors = run.reached_error(next(iter(run.model.targets))) is not None
    for target in list(run.model.targets)[:_MOST_ROWS]:
        reached, error = run.reached(target).tolist(), run.reached_error(target)
        row = [run.labels.target(target), answers.aim(run, target), chance(reached[-1])]
        if error is not None:
            row.append(f"{_error(100 * error[-1])}%")
        firsts = [first_year(years, reached, level) for level in odds]
        rows.append(row + [f"not{run.by(-1)}" if year is None else run.axis.point(year) for year in firsts])
    header = ["Target", "Condition", f"Reached{run.by(-1)}", *(["Standard error"] if has_errors else [])]
    text = caption(
        f"The probability of each target{', and when it reaches 10%, 50% and 90%' if odds else ''}.",
        _rest(len(run.model.targets), _MOST_ROWS, "targets.csv"),
        _dropped(run),
    )
    return PageTable(text, header + [f"{level:.0%}" for level in odds], rows, (0, 1), "targets")


def sobol_indices(run: FinishedRun, output: str, step: int) -> PageTable | None:
    ranking = [x for x in run.ranking(output, step) if x.total.value > 0 or not x.is_known]
    if not (shown := ranking[:_MOST_INDICES]):
        return None
    idle = len(run.factors) - len(ranking)
    text = caption(
        f"Sobol indices of {run.subject(output, step)}.",
        indices.INTERVALS,
        "" if all(x.is_known for x in shown) else indices.WHAT_TO_DO,
        f"Not listed: {counted(idle, 'input')} with no part in it." if idle else "",
        _rest(len(ranking), _MOST_INDICES, "sensitivity.csv"),
        _dropped(run, "sensitivity"),
    )
    rows = [[elided(run.labels.input(x.name), 200), str(x.first), str(x.total)] for x in shown]
    return PageTable(text, ["Input", "S1, alone", "ST, in total"], rows, name=f"indices-{output}")


def precision(run: FinishedRun, step: int) -> PageTable:
    shown = run.shown_levels
    rows = []
    for output in run.outputs[:_MOST_ROWS]:
        row = [_error(run.standard_error(output, statistic)[step]) for statistic in (*map(levels.label, shown), "mean")]
        row[-1] += _dagger(run, output)
        if run.factors:
            widths = [max(x.first.conf, x.total.conf) for x in run.ranking(output, step)]
            row.append(f"± {_error(max(widths))}{_dagger(run, output)}" if widths else "")
        rows.append([run.labels.output(output), *row])
    text = f"Standard errors{run.when_any(step)}, in each output's unit, from 8 independent scrambles"
    text += ", and the widest 95% interval of any index." if run.factors else "."
    header = ["Output", *map(percentile_name, shown), "Mean", *(["Indices"] if run.factors else [])]
    return PageTable(text, header, rows, name="standard-errors")
