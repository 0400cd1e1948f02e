"""Whether a run may use a folder, and which earlier work it carries on. Only `force` lets work be lost."""

import logging
from typing import NoReturn

from mcl.engine.histograms import Tallies
from mcl.engine.pilot import Pilot, pilot
from mcl.engine.plan import Plan, plan
from mcl.engine.totals import Totals
from mcl.errors import MclError
from mcl.model.model import Model
from mcl.results import checkpoint, provenance
from mcl.results.checkpoint import Identity, State
from mcl.results.folder import Folder

from .options import Options

_log = logging.getLogger("mcl")
_CHEAP = 60  # seconds. A run that failed sooner than this on invalid draws gives way to the corrected study.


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


def _published(folder: Folder, ours: Identity, options: Options, state: State | None) -> int:
    """The base samples of the results here, if this run may replace them."""
    try:
        old = provenance.read(folder.results)
    except provenance.Unreadable:
        if folder.files() and not (state and state.identity == ours):
            _refuse(folder, f"{folder.files()[0].name}, from a run that cannot be identified")
        return 0
    if difference := _difference(old.fingerprint, old.seed, ours):
        _refuse(folder, f"the results of {difference}")
    if old.samples > options.samples:
        _refuse(folder, f"results from more samples ({old.samples:,})", "Ask for at least as many to keep them. ")
    if (old.sensitivity and not ours.ranked_steps) or (old.second_order and not ours.second_order):
        _refuse(folder, "a ranking that this run would leave out")
    return old.samples


def _saved(folder: Folder, options: Options) -> State | None:
    try:
        return checkpoint.load(folder.work)
    except checkpoint.OtherVersion:
        if not options.force and (folder.status() or {}).get("stage") != "Finished":
            _refuse_other_version(folder)
        return None


def _carries_on(folder: Folder, ours: Identity, options: Options, state: State) -> bool:
    if state.identity == ours and state.totals.samples <= options.samples:
        return True
    if not (options.force or state.outcome == "finished" or (state.outcome == "invalid" and state.seconds < _CHEAP)):
        theirs = state.identity
        other = _difference(theirs.fingerprint, theirs.seed, ours) or "other ranking options"
        other = f"more samples ({state.totals.samples:,} so far)" if theirs == ours else other
        _refuse(folder, f"an unfinished run with {other}", "Its own command finishes it. ")
    return False


def admit(model: Model, options: Options, folder: Folder) -> tuple[Plan, State, int]:
    """The plan, the state to start from, and the base samples of earlier results that must not be lost."""

    def planned(first_look: Pilot) -> Plan:
        return plan(model, options.seed, first_look, options.ranked_steps, options.second_order, options.drop_invalid)

    ours = Identity(model.fingerprint, options.seed, list(options.ranked_steps), options.second_order)
    state = _saved(folder, options)
    published = 0 if options.force else _published(folder, ours, options, state)
    if state and _carries_on(folder, ours, options, state):
        made = planned(state.pilot)  # the stored pilot, since another CPU's could differ by a rounding
        done = state.totals.samples
        if made.digest != state.plan and state.outcome != "finished" and not options.force:
            _refuse_other_version(folder)
        if made.digest == state.plan and (done >= made.block or done == options.samples):
            _log.info("Resuming: %s base samples are already done.", f"{done:,}")
            return made, state, published
    made = planned(first_look := pilot(model, options.seed))
    totals = Totals(Tallies.empty(len(model.series)))
    return made, State(ours, made.digest, first_look, totals, receipts={group: {} for group in made.groups}), published
