"""Whether a run may use a folder, and which earlier work it carries on. Only `force` lets work be lost."""

from typing import NoReturn

from ..errors import MclError
from ..results import checkpoint, provenance
from ..results.checkpoint import Identity, State
from ..results.folder import Folder
from .options import Options

_CHEAP = 60  # seconds. A run that failed sooner than this on invalid draws gives way to the corrected study.


def refuse(folder: Folder, holding: str, remedy: str = "") -> NoReturn:
    raise MclError(
        f"{folder.path}: this folder holds {holding}. {remedy}Use --out for another folder, or --force to replace it."
    )


def _difference(fingerprint: str, seed: int, ours: Identity) -> str | None:
    if fingerprint != ours.fingerprint:
        return "another model, scenario or --set"
    return f"another seed ({seed})" if seed != ours.seed else None


def _check_results(folder: Folder, ours: Identity, options: Options, state: State | None) -> None:
    try:
        old = provenance.read(folder.results)
    except provenance.Unreadable:
        if folder.files() and not (state and state.identity == ours):
            refuse(folder, f"{folder.files()[0].name}, from a run that cannot be identified")
        return
    if difference := _difference(old.fingerprint, old.seed, ours):
        refuse(folder, f"the results of {difference}")
    if old.samples > options.samples:
        refuse(folder, f"results from more samples ({old.samples:,})", "Ask for at least as many to keep them. ")
    if (old.sensitivity and not ours.ranked_steps) or (old.second_order and not ours.second_order):
        refuse(folder, "a ranking that this run would leave out")


def earlier_work(folder: Folder, ours: Identity, options: Options) -> State | None:
    state = checkpoint.load(folder.work)
    if not options.force:
        _check_results(folder, ours, options, state)
    if state is None or (state.identity == ours and state.totals.samples <= options.samples):
        return state
    if not (options.force or state.outcome == "finished" or (state.outcome == "invalid" and state.seconds < _CHEAP)):
        theirs = state.identity
        other = _difference(theirs.fingerprint, theirs.seed, ours) or "other ranking options"
        other = f"more samples ({state.totals.samples:,} so far)" if theirs == ours else other
        refuse(folder, f"an unfinished run with {other}", "Its own command finishes it. ")
    return None
