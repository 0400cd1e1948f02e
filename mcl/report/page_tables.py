"""The tables of a report, as text."""

import json
import shlex
from functools import cache

import numpy as np

from mcl.analysis.findings import Findings
from mcl.analysis.formatting import chance, counted, elided, index, number, short
from mcl.engine.estimators import break_even
from mcl.study.distributions.reading import UncertainInput
from mcl.study.source import bundled, find

from . import answers
from .pages import Table

MOST_ROWS = 200
MOST_INDICES = 40


def _rest(total: int, shown: int, file: str) -> str:
    return f" The other {total - shown:,} are in {file}." if total > shown else ""


def _dropped(found: Findings) -> str:
    return f" {found.dropped_note}." if found.dropped else ""


def _doubted(found: Findings, output: str) -> str:
    return " †" * (output in found.untrusted)


def overview(found: Findings, step: int) -> Table:
    rows = []
    for output in found.outputs[:MOST_ROWS]:
        quantiles, mean = found.bands(output)[:, step], found.statistics("moments", output)[0, step]
        values = [*quantiles[[0, 3, 6]], found.base[output][step], mean]
        row = [output, found.unit(output), *(number(x, quantiles[6] - quantiles[0]) for x in values)]
        row[-1] += _doubted(found, output)
        if found.factors:
            ranked = found.logarithms.get(output, output)
            of = ", of its log" * (ranked != output)
            leaders = [
                f"{elided(x.input, 80)} ({x.total:.2f}{of})"
                for x in found.ranking(ranked, step)[:1]
                if not x.total_is_zero
            ]
            row.append(leaders[0] + _doubted(found, ranked) if leaders else "")
        rows.append(row)
    caption = f"All outputs{found.model.year_label(step)}. In the base case, every input is at its base value."
    caption += _rest(len(found.outputs), MOST_ROWS, "bands.csv")
    caption += " † Heavy tails: see the caution." * bool(found.untrusted) + _dropped(found)
    header = [
        "Output",
        "Unit",
        "P5",
        "Median",
        "P95",
        "Base case",
        "Mean",
        *["Leading input (ST)"] * bool(found.factors),
    ]
    return Table(caption, header, rows, (0, 1, 7))


def targets(found: Findings) -> Table:
    years, rows = found.model.years, []
    for target in list(found.model.targets)[:MOST_ROWS]:
        reached = found.reached(target)
        firsts = break_even.percentiles(years, reached.tolist())[1::2] if len(years) > 1 else []
        times = [f"not{found.by(-1)}" if year is None else found.axis.point(year) for year in firsts]
        rows.append([target, answers.aim(found, target), chance(reached[-1]), *times])
    caption = "The probability of each target" + ", and when it reaches 10%, 50% and 90%" * (len(years) > 1)
    caption += f".{_rest(len(found.model.targets), MOST_ROWS, 'targets.csv')}{_dropped(found)}"
    return Table(
        caption, ["Target", "Condition", f"Reached{found.by(-1)}", "10%", "50%", "90%"][: len(rows[0])], rows, (0, 1)
    )


def indices(found: Findings, output: str, step: int) -> Table | None:
    ranking = [x for x in found.ranking(output, step) if x.total > 0]
    rows = [
        [elided(x.input, 200), index(x.first, x.first_conf), index(x.total, x.total_conf)]
        for x in ranking[:MOST_INDICES]
    ]
    caption = f"Sobol indices of {output}{found.model.year_label(step)}, with 95% intervals."
    if idle := len(found.factors) - len(ranking):
        caption += f" Not listed: {counted(idle, 'input')} with no part in it."
    caption += _rest(len(ranking), MOST_INDICES, "sensitivity.csv") + _dropped(found)
    return Table(caption, ["Input", "S1, alone", "ST, in total"], rows) if rows else None


def _error(value: float) -> str:
    return short(float(f"{value:.2g}"))


def precision(found: Findings, step: int) -> Table:
    rows = []
    for output in found.outputs[:MOST_ROWS]:
        errors = found.statistics("standard_errors", output)[[1, 4, 7, 0], step]
        row = [output, *map(_error, errors)]
        row[-1] += _doubted(found, output)
        if found.factors:
            widths = [max(x.first_conf, x.total_conf) for x in found.ranking(output, step)]
            row.append(f"± {_error(max(widths))}{_doubted(found, output)}" if widths else "")
        rows.append(row)
    caption = f"Standard errors{found.model.year_label(step)}, in each output's unit, from 8 independent scrambles"
    caption += ", and the widest 95% interval of any index." if found.factors else "."
    return Table(caption, ["Output", "P5", "Median", "P95", "Mean", *["Indices"] * bool(found.factors)], rows)


def inputs(found: Findings) -> Table:
    model = found.model
    group = {x: name for name, members in model.factors.items() for x in members if len(members) > 1}
    shares, noted = {x for names in model.simplexes for x in names}, any(x.note for x in model.inputs.values())
    percentiles, rows = cache(lambda distribution: [distribution.at(0.05), distribution.at(0.95)]), []
    bundle = {x: name for name, members in model.bundles.items() for x in members}
    # The members of a bundle that are alike, as yearly shocks are, share a row.
    alike: dict[tuple[str, UncertainInput], list[str]] = {}
    for name, written in model.inputs.items():
        alike.setdefault((bundle.get(name, name), written), []).append(name)
    for (label, written), (name, *others) in alike.items():
        if name not in shares:
            ends = percentiles(written.distribution)
        else:  # its law is that of a gamma, before the shares are rescaled
            ends = np.quantile(found.inputs[name], [0.05, 0.95]).tolist() if found.count else []
        description = found.descriptions[name]
        shown = [description.shown(x, ends[1] - ends[0] if ends else 0) for x in (written.base, *ends)]
        distribution = description.distribution + (
            f"; ranked in {elided(group[name], 60)}" if group.get(name, label) != label else ""
        )
        label = f"{label} ({len(others) + 1:,} inputs)" if others else name
        rows.append([description.label(label), distribution, *[*shown, "", ""][:3], *[written.note] * noted])
    header = ["Input", "Distribution", "Base", "P5", "P95", *["Source"] * noted]
    return Table(f"{counted(len(model.inputs), 'uncertain input')}, as the study gives them.", header, rows, (0, 1, 5))


def command(found: Findings) -> str:
    """The same run from the study file."""
    attrs, source = found.attrs, found.model.source
    is_bundled = source.stem in bundled() and find(bundled()[source.stem]).text == source.text
    words = [
        "mcl",
        "run",
        source.stem + ".yaml" * (not is_bundled),
        "--samples",
        str(attrs["base_samples"]),
        "--seed",
        str(attrs["seed"]),
    ]
    words += ["--scenario", source.scenario] if source.scenario else []
    words += [word for name, value in source.settings.items() for word in ("--set", f"{name}={value}")]
    if found.model.inputs and bool(found.factors) != found.model.run.sensitivity:
        words.append("--sensitivity" if found.factors else "--no-sensitivity")
    words += ["--second-order"] * ("second_order" in found.groups) + ["--on-invalid", "drop"] * bool(found.dropped)
    return shlex.join(words)


def provenance(found: Findings) -> dict[str, str]:
    attrs, files = found.attrs, found.model.source.files
    stopped = int(attrs["base_samples"]).bit_count() > 1
    facts = {
        "Base samples": f"{attrs['base_samples']:,}, giving {attrs['evaluations']:,} evaluations",
        "Dropped": found.dropped_note,
        "Stopped": "by --time. A repeat takes the same draws, and goes on to the next power of two." * stopped,
        "Seed": str(attrs["seed"]),
        "Model fingerprint": attrs["fingerprint"],
        "Tables": f"{', '.join(files)} (kept inside results.nc)" if files else "",
        "Versions": ", ".join(f"{name} {version}" for name, version in json.loads(attrs["versions"]).items()),
    }
    return {name: text for name, text in facts.items() if text}
