"""A decision in words and tables."""

import math
from functools import partial

from markupsafe import Markup

from mcl.analysis.formatting import chance, counted, number, quantity
from mcl.analysis.questions.decision import DecisionAnalysis
from mcl.report.contents import Panel, listed, said
from mcl.report.figures import questions
from mcl.report.terminal import columns

from .wording import plain, with_error

_MOST_NAMED = 3
_MOST_ROWS = 15


def choice(decision: DecisionAnalysis) -> list[Markup]:
    best, likeliest, comparison = decision.best, decision.likeliest, decision.comparison
    template = "<i>{}</i> has the {} mean{}, {}, and is the best with a probability of {}."
    end = "highest" if decision.highest else "lowest"
    when = comparison.when(decision.year)
    mean = quantity(best.mean.value, comparison.unit)
    found = [said(template, best.option.label, end, when, mean, chance(best.probability_best.value))]
    lead = likeliest.probability_best.value - best.probability_best.value
    if lead > math.hypot(likeliest.probability_best.conf, best.probability_best.conf):
        template = (
            "The likeliest winner is <b>not the best on average</b>: <i>{}</i> is the best with a probability of {}, "
            "but it loses by more when it loses."
        )
        found.append(said(template, likeliest.option.label, chance(likeliest.probability_best.value)))
    for other in decision.prospects:
        if other is not best and other.regret.value - best.regret.value < other.regret.conf + best.regret.conf:
            found.append(said("The gap to <i>{}</i> is within the sampling error.", other.option.label))
    return found


def worth_finding_out(decision: DecisionAnalysis) -> Markup:
    unit, everything = decision.comparison.unit, decision.perfect_information.value
    if not everything:
        return said("One option is the best in every sample, so nothing is worth finding out before choosing.")
    sentence = said("Knowing everything before choosing would be worth <b>{}</b>.", quantity(everything, unit))
    leading = [x for x in decision.information.values() if x.worth.is_above_zero][:_MOST_NAMED]
    if not leading:
        return sentence + " No single input or group is shown to be worth finding out."
    first, *others = [said("<i>{}</i> ({})", x.label, quantity(x.worth.value, unit)) for x in leading]
    then = said(", then {}", listed(others)) if others else ""
    return sentence + said(" The most is gained by finding out <b>{}</b>{}.", first, then)


def panels(decision: DecisionAnalysis, subject: str) -> list[Panel]:
    if not any(x.worth.is_above_zero for x in decision.information.values()):
        return []
    title = f"What is worth finding out{decision.comparison.when(decision.year)}."
    text = "The mean gain from knowing an input before choosing among these options, with its 95% interval."
    return [Panel(f"information-{subject}", title, text, partial(questions.information, decision))]


def as_text(decision: DecisionAnalysis) -> str:
    """For the terminal."""
    unit = f" ({decision.comparison.unit})" if decision.comparison.unit else ""
    options = [
        [x.option.label, with_error(x.mean), with_error(x.probability_best, percent=True), with_error(x.regret)]
        for x in decision.prospects
    ]
    lines = [*map(plain, choice(decision)), ""]
    lines += [columns.table(["option", f"mean{unit}", "chance of being best", f"regret{unit}"], options), ""]
    lines.append(plain(worth_finding_out(decision)))
    if decision.perfect_information.value:
        rows = [["everything", with_error(decision.perfect_information)]]
        rows += [[x.label, with_error(x.worth)] for x in decision.information.values()]
        lines += ["", columns.table(["finding out", f"is worth{unit}"], rows[: _MOST_ROWS + 1])]
        if more := rows[_MOST_ROWS + 1 :]:
            most = list(decision.information.values())[_MOST_ROWS].worth.value
            lines.append(f"  and {len(more):,} more, each worth at most {number(most)}")
    return "\n".join([*lines, "", f"± is a 95% interval, from {counted(decision.samples, 'sample')}."])
