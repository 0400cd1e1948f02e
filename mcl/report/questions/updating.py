"""What observations changed, in words."""

from mcl.analysis.formatting import counted, listing, number, quantity, short
from mcl.analysis.questions.updating import Movement, Posterior
from mcl.engine.levels import P50
from mcl.report.terminal import columns

_NOTICEABLE = 0.1  # a shift in standard deviations, or a share of the standard deviation
_MOST_NAMED, _MOST_ROWS = 3, 10


def _has_moved(update: Posterior, output: str) -> bool:
    run = update.run
    step = update.run.step()
    moves = [abs(update.quantile(output, x)[step] - run.quantile(output, x)[step]) for x in run.outer_band.levels]
    return run.is_uncertain(output, step) and max(moves) > _NOTICEABLE * run.sd(output)[step]


def _band(update: Posterior, output: str) -> str:
    run = update.run
    step = update.run.step()
    band = run.outer_band
    spread = run.spread(output)[step]
    old_low, old_median, old_high = (run.quantile(output, x)[step] for x in (band.low, P50, band.high))
    low, median, high = (update.quantile(output, x)[step] for x in (band.low, P50, band.high))
    error = update.outputs[output].quantiles_conf[:, step].max()
    return (
        f"The median of {run.subject(output, step)} moves from {number(old_median, spread)} to "
        f"{quantity(median, run.unit(output), spread)}. Its {band.share} band was {number(old_low, spread)} to "
        f"{number(old_high, spread)}, and is now {number(low, spread)} to {number(high, spread)}. "
        f"(Sampling error: ± {short(float(f'{error:.1g}'))}.)"
    )


def _row(update: Posterior, x: Movement) -> list[str]:
    shown = update.run.descriptions[x.name].shown
    before = f"{shown(x.mean_before, x.sd_before)} ({shown(x.sd_before, 0)})"
    after = f"{shown(x.mean_after.value, x.sd_before)} ({shown(x.sd_after, 0)})"
    return [
        update.run.input_with_unit(x.name),
        before,
        after,
        f"{x.shift:+.2f} ± {x.mean_after.conf / x.sd_before:.2f}",
    ]


def as_text(update: Posterior) -> str:
    """Write the update as plain text, for the terminal."""
    run = update.run
    observed = list(dict.fromkeys(x.output for x in update.observations))
    outputs = [x for x in dict.fromkeys(observed + run.written_outputs) if _has_moved(update, x)]
    lines = [_band(update, output) for output in outputs[:_MOST_NAMED]] or ["No band has moved noticeably."]
    moved = [x for x in update.inputs if max(abs(x.shift), abs(x.narrowing)) >= _NOTICEABLE]
    if moved:
        lines.append(f"Most was learnt about {listing([run.labels.input(x.name) for x in moved[:_MOST_NAMED]])}.")
        header = ["input", "mean (sd) before", "after", "shift, in sds"]
        lines += ["", columns.table(header, [_row(update, x) for x in moved[:_MOST_ROWS]]), ""]
    else:
        lines.append("No input moved by more than a tenth of its standard deviation.")
    size = f"{update.effective_samples:,.0f}"
    return "\n".join([*lines, f"The effective sample size is {size}, of {counted(update.samples, 'sample')}."])
