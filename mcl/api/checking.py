"""Checking a study before it is run."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mcl.model import build
from mcl.model.model import Model
from mcl.runs import progress

from . import batches, sources
from .studies import AnyStudy, Study, source_of


def _input_names(model: Model) -> list[str]:
    """Inputs that are ranked together, such as a forecast's yearly shocks, are named once with their number."""
    bundle_of = {name: f"{bundle} ({len(names)})" for bundle, names in model.bundles.items() for name in names}
    return list(dict.fromkeys(bundle_of.get(name, name) for name in model.inputs))


@dataclass(frozen=True)
class Check:
    """What `check` returns."""

    study: Study = field(repr=False)
    samples: int
    evaluations: int
    workers: int
    seconds: float
    disk: int

    def __str__(self) -> str:
        from mcl.results.stored import gigabytes

        model = self.study._model
        axis = "years" if model.axis.is_time else model.axis.label
        lines = [
            f"{axis}: {f'{model.years[0]} to {model.years[-1]}' if model.years else 'none'}",
            f"outputs: {', '.join(model.outputs)}",
            f"uncertain inputs ({len(model.inputs)}): {', '.join(_input_names(model)) or 'none'}",
            *model.compiled,
            f"scenarios: {', '.join(model.scenarios) or 'none'}",
            *(f"table {summary}" for summary in model.tables),
            f"size: {self.samples:,} base samples, {self.evaluations:,} parameter sets",
            f"estimated time: about {progress.clock(self.seconds)} on {self.workers} of this machine's cores",
            f"estimated disk: up to {gigabytes(self.disk)}",
        ]
        return "\n  ".join([f"{model.source.label}: no errors", *lines])


def check(
    study: AnyStudy,
    *,
    scenario: str | None = None,
    set: Mapping[str, object] | None = None,
    samples: int | None = None,
    workers: int | None = None,
    sensitivity: bool | None = None,
    second_order: bool | None = None,
    on_invalid: str = "stop",
) -> Check:
    """Look for errors in a study and all its scenarios, and estimate its run, as `mcl check` does.

    Parameters
    ----------
    study : Study, path, str or dict
        A `Study`, or anything that `load` takes.
    scenario : str, optional
        Check only this scenario.
    set : dict, optional
        Values to replace, as for `load`.
    samples, workers : int, optional
        The size of the run to estimate, and its local threads, as for `run`.
    sensitivity, second_order : bool, optional
        Whether that run ranks the inputs, and pairs of them, as for `run`.
    on_invalid : {"stop", "drop"}, default "stop"
        With "drop", a study that is likely to have invalid samples is not refused.

    Returns
    -------
    Check
        A record with the `study`, its base `samples`, the parameter sets in all (`evaluations`), the estimated
        `seconds` on that many `workers`, and the most `disk` needed, in bytes. Printed, it reads as `mcl check` does.

    Raises
    ------
    StudyError
        With every problem that was found.

    Examples
    --------
    >>> mcl.check("battery", samples=4096).evaluations
    16384
    """
    source = source_of(study, scenario, set)
    with sources.messages_for(study, source) as announce:
        model = announce(build.check(source))
    from mcl.runs import preparation  # loads the kernels, which a study with errors need not wait for
    from mcl.runs.workers import worker_count

    request = batches.RunRequest(
        samples=samples, sensitivity=sensitivity, second_order=second_order, on_invalid=on_invalid
    )
    options = request.options_for(model)
    threads = worker_count(workers)
    estimate = preparation.estimate(model, options, threads)
    return Check(Study(model), options.samples, estimate.evaluations, threads, estimate.seconds, estimate.disk)
