"""The command that checks a study."""

import mcl
from mcl.api import parsing

from . import arguments


def check(
    study: arguments.Study,
    scenario: arguments.Scenario = None,
    settings: arguments.Settings = None,
    samples: arguments.Samples = None,
    workers: arguments.Workers = None,
    sensitivity: arguments.Sensitivity = None,
    second_order: arguments.SecondOrder = False,
    on_invalid: arguments.OnInvalid = "stop",
) -> None:
    found = mcl.check(
        study,
        scenario=scenario,
        set=arguments.assignments(settings, "--set"),
        samples=parsing.whole(samples, "--samples"),
        workers=workers,
        sensitivity=sensitivity,
        second_order=second_order or None,
        on_invalid=on_invalid,
    )
    print(found)
