"""Whether a run may use a folder, and which earlier work it carries on. Only `force` lets work be lost."""

import logging
from dataclasses import dataclass
from typing import NoReturn

from mcl.engine import levels
from mcl.engine.estimators.digest import Digest
from mcl.engine.histograms import Histograms
from mcl.engine.options import Options
from mcl.engine.prepared import Prepared, prepare
from mcl.engine.totals import Totals
from mcl.errors import MclError
from mcl.model.model import Model
from mcl.results import checkpoint, provenance
from mcl.results.checkpoint import Identity, State, StoredBlocks
from mcl.results.folder import Folder
from mcl.results.status import Stage

_log = logging.getLogger("mcl")
_CHEAP = 60  # seconds. A run that failed sooner than this on invalid draws gives way to the corrected study.


@dataclass(frozen=True)
class Start:
    prepared: Prepared
    state: State
    published: int  # base samples of the results in the folder, which fewer must not replace
    earlier: Digest | None  # of those results, for `mcl status` to show until they are replaced


def _refuse(folder: Folder, holding: str, remedy: str = "") -> NoReturn:
    raise MclError(
        f"{folder.path}: this folder holds {holding}. {remedy}Use --out for another folder, or --force to replace it."
    )


def _refuse_other_version(folder: Folder) -> NoReturn:
    _refuse(folder, "a run that another version of mcl began", "Finish it with that one. ")


def _difference(fingerprint: str, seed: int, ours: Identity) -> str | None:
    if fingerprint != ours.fingerprint:
        return "another model, scenario or --set"
    return f"another seed ({seed})" if seed != ours.seed else None


def _refuse_to_lose(folder: Folder, old: provenance.Provenance, model: Model, options: Options) -> None:
    """Results of the same model give way only to results that hold as much."""
    if old.samples > options.samples:
        _refuse(folder, f"results from more samples ({old.samples:,})", "Ask for at least as many to keep them. ")
    if (old.sensitivity and not options.ranked_steps) or (old.second_order and not options.second_order):
        _refuse(folder, "a ranking that this run would leave out")
    if old.ranked_years and old.ranked_years != [model.years[step] for step in options.ranked_steps]:
        _refuse(folder, f"a ranking of other years (ranked_years: {', '.join(map(str, old.ranked_years))})")
    if lost := [levels.label(level) for level in old.levels if level not in options.levels]:
        _refuse(folder, f"quantiles that this run would leave out ({', '.join(lost)})")


def _published(folder: Folder, model: Model, options: Options, state: State | None) -> int:
    """The base samples of the results here, if this run may replace them."""
    ours = Identity.of(model, options)
    try:
        old = provenance.read(folder.results)
    except provenance.Unreadable:
        if folder.files() and not (state and state.identity == ours):
            _refuse(folder, f"{folder.files()[0].name}, from a run that cannot be identified")
        return 0
    if difference := _difference(old.fingerprint, old.seed, ours):
        _refuse(folder, f"the results of {difference}")
    _refuse_to_lose(folder, old, model, options)
    return old.samples


def _saved(folder: Folder, options: Options) -> State | None:
    try:
        return checkpoint.load(folder.work)
    except checkpoint.OtherVersion:
        status = folder.status()
        if not options.force and not (status and status["stage"] == Stage.FINISHED):
            _refuse_other_version(folder)
        return None


def _refuse_unfinished(folder: Folder, ours: Identity, state: State) -> None:
    """Another run's work is in the way, unless it is finished or was soon found to be invalid."""
    if state.outcome == "finished" or (state.outcome == "invalid" and state.seconds < _CHEAP):
        return
    theirs = state.identity
    if theirs == ours:
        other = f"more samples ({state.totals.samples:,} so far)"
    else:
        other = _difference(theirs.fingerprint, theirs.seed, ours) or "other ranking options or quantiles"
    _refuse(folder, f"an unfinished run with {other}", "Its own command finishes it. ")


def _own_work(folder: Folder, ours: Identity, options: Options, current: State | None) -> State | None:
    """The furthest that this run has got: in the current checkpoint, or in one that a forced run set aside."""
    is_ours = current and current.identity == ours and current.totals.samples <= options.samples
    done = current.totals.samples if current and is_ours else 0
    if aside := checkpoint.find_aside(folder.work, ours, options.samples):
        path, state = aside
        if state.totals.samples > done:
            checkpoint.set_aside(folder.work, current)
            checkpoint.restore(path)
            return state
    if current and not is_ours and not options.force:
        _refuse_unfinished(folder, ours, current)
    return current if is_ours else None


def _can_carry_on(folder: Folder, prepared: Prepared, state: State) -> bool:
    if prepared.plan.checksum != state.plan:
        if state.outcome != "finished" and not prepared.options.force:
            _refuse_other_version(folder)
        return False
    done = state.totals.samples
    return done >= prepared.plan.block or done == prepared.options.samples  # a part of a block cannot be added to


def _earlier_digest(folder: Folder) -> Digest | None:
    status = folder.status()
    if not status or not folder.results.exists():
        return None
    if status["stage"] in (Stage.REPORTING, Stage.FINISHED):
        return status.get("digest")
    return status.get("earlier")


def start(model: Model, options: Options, folder: Folder) -> Start:
    ours = Identity.of(model, options)
    current = _saved(folder, options)
    published = 0 if options.force else _published(folder, model, options, current)
    earlier = _earlier_digest(folder)
    state = _own_work(folder, ours, options, current)
    if state:
        prepared = prepare(model, options, state.pilot)
        if _can_carry_on(folder, prepared, state):
            _log.info("Resuming: %s base samples are already done.", f"{state.totals.samples:,}")
            return Start(prepared, state, published, earlier)

    prepared = prepare(model, options)
    checkpoint.set_aside(folder.work, state or current)
    plan = prepared.plan
    totals = Totals(Histograms.empty(len(plan.bins)))
    stored = {group: StoredBlocks() for group in plan.groups}
    return Start(prepared, State(ours, plan.checksum, prepared.pilot, totals, stored), published, earlier)
