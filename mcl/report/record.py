"""The end of a report: what went into the run, and how to repeat it."""

import json
import shlex
from functools import cache

import numpy as np

from mcl.analysis.finished_run import FinishedRun
from mcl.analysis.formatting import counted, elided
from mcl.engine.levels import P05, P95
from mcl.study.distributions.families import Distribution
from mcl.study.distributions.reading import UncertainInput
from mcl.study.source import bundled, find

from .contents import PageTable


def _rows_of_inputs(run: FinishedRun) -> dict[tuple[str, UncertainInput], list[str]]:
    """Return the inputs in each row. The members of a bundle that are alike, as yearly shocks are, share one."""
    bundle_of = {member: bundle for bundle, members in run.model.bundles.items() for member in members}
    rows: dict[tuple[str, UncertainInput], list[str]] = {}
    for name, written in run.model.inputs.items():
        rows.setdefault((bundle_of.get(name, name), written), []).append(name)
    return rows


def inputs(run: FinishedRun) -> PageTable:
    model = run.model
    factor_of = {member: factor for factor, members in model.factors.items() for member in members if len(members) > 1}
    shares = {name for simplex in model.simplexes for name in simplex}

    @cache
    def ends_of(distribution: Distribution) -> list[float]:
        return [distribution.at(P05), distribution.at(P95)]

    rows = []
    for (bundle, written), members in _rows_of_inputs(run).items():
        first, description = members[0], run.descriptions[members[0]]
        if first in shares:  # its distribution is a gamma, before the shares are rescaled
            ends = np.quantile(run.inputs[first], [P05, P95]).tolist() if run.count else []
        else:
            ends = ends_of(written.distribution)
        spread = ends[1] - ends[0] if ends else 0
        shown_ends = [description.shown(end, spread) for end in ends] or ["", ""]
        distribution = description.distribution
        if factor_of.get(first, bundle) != bundle:
            distribution += f"; ranked in {elided(run.labels.input(factor_of[first]), 60)}"
        name = first if len(members) == 1 else bundle
        label = run.labels.input(name) + (f" ({len(members):,} inputs)" if len(members) > 1 else "")
        base = description.shown(written.base, spread)
        rows.append([description.with_unit(label), distribution, base, *shown_ends, written.note, name])

    header = ["Input", "Distribution", "Base", "P5", "P95", "Note", "Name"]
    columns = list(range(5))
    if any(written.note for written in model.inputs.values()):
        columns.append(header.index("Note"))
    if any(run.labels.input(name) != name for name in model.inputs):
        columns.append(header.index("Name"))
    return PageTable(
        f"{counted(len(model.inputs), 'uncertain input')}, as the study gives them.",
        [header[k] for k in columns],
        [[row[k] for k in columns] for row in rows],
        words=(0, 1, 5, 6),
        name="inputs",
    )


def tables_read(run: FinishedRun) -> PageTable:
    rows = [
        [x.file, x.name, x.unit or "none stated", f"{x.rows_taken:,} of {x.rows_in_table:,}", x.first, x.last]
        for x in run.opened.tables
    ]
    header = ["File", "What was read", "Unit", "Rows taken", "First", "Last"]
    return PageTable("What was read from each table that the study names.", header, rows, (0, 1, 2), "tables")


def command(run: FinishedRun) -> str:
    """Return the command that makes the same run from the study file."""
    source = run.model.source
    is_bundled = source.stem in bundled() and find(bundled()[source.stem]).text == source.text
    words = ["mcl", "run", source.stem if is_bundled else f"{source.stem}.yaml"]
    words += ["--samples", str(run.attrs["base_samples"]), "--seed", str(run.attrs["seed"])]
    if source.scenario:
        words += ["--scenario", source.scenario]
    for name, value in source.settings.items():
        words += ["--set", f"{name}={value}"]
    if run.model.inputs and bool(run.factors) != run.model.run.sensitivity:
        words.append("--sensitivity" if run.factors else "--no-sensitivity")
    if run.opened.has("second_order"):
        words.append("--second-order")
    if run.dropped:
        words += ["--on-invalid", "drop"]
    return shlex.join(words)


def provenance(run: FinishedRun) -> dict[str, str]:
    attrs, files = run.attrs, run.model.source.files
    facts = {"Base samples": f"{attrs['base_samples']:,}, giving {attrs['evaluations']:,} evaluations"}
    if dropped := run.dropped_note():
        facts["Dropped"] = dropped
    if int(attrs["base_samples"]).bit_count() > 1:
        facts["Stopped"] = "by --time. A repeat takes the same draws, and goes on to the next power of two."
    facts |= {"Seed": str(attrs["seed"]), "Model fingerprint": attrs["fingerprint"]}
    if files:
        facts["Tables"] = f"{', '.join(files)} (kept inside results.nc)"
    facts["Versions"] = ", ".join(f"{name} {version}" for name, version in json.loads(attrs["versions"]).items())
    return facts
