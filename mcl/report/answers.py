"""The sentences that open a report, made from its numbers."""

import math
from dataclasses import dataclass

from markupsafe import Markup

from mcl.analysis import explanations, scenario_discovery
from mcl.analysis.findings import Findings
from mcl.analysis.formatting import chance, counted, elided, listing, number, quantity, short
from mcl.engine.estimators import break_even

MOST_NAMED = 3  # outputs or targets in one answer
_LONGEST = 200  # characters of a name: that of many correlated inputs lists them all
_OVERFULL = 1.05  # a sum of shares that a reader would take for a mistake


@dataclass(frozen=True)
class Answer:
    question: str
    anchor: str
    sentences: list[Markup]


@dataclass(frozen=True)
class Discovery:
    """What must be true for one target."""

    step: int
    box: scenario_discovery.Box | None


def _said(template: str, *values: object) -> Markup:
    """The values stay text. Names go in <i>, since they may be ordinary words."""
    return Markup(template).format(*(x if isinstance(x, Markup) else elided(str(x), _LONGEST) for x in values))


def _listed(items: list[Markup]) -> Markup:
    return Markup(listing(list(map(str, items))))


def _level(found: Findings, output: str, step: int) -> Markup:
    low, *_, high = quantiles = found.bands(output)[:, step]
    what, spread = _said("<i>{}</i>{}", output, found.model.year_label(step)), high - low
    median = quantity(quantiles[3], found.unit(output), spread)
    if not found.varies(output, step):
        return _said("{} is <b>{}</b>, with no uncertainty.", what, median)
    if not spread:
        return _said("{} is <b>{}</b> in at least 90% of the samples.", what, median)
    template = "{} has a median of <b>{}</b>, and a 90% chance of lying between {} and {}."
    return _said(template, what, median, number(low, spread), number(high, spread))


def aim(found: Findings, target: str) -> str:
    """`pem below 400 EUR/kW`."""
    threshold, levels = found.model.thresholds[target], found.base[f"targets.{target}"]
    if not found.threshold_is_certain(target):
        level = "an uncertain threshold"
    elif len(set(levels)) > 1:
        level = "a moving threshold"
    else:
        level = f"{short(levels[0], abs(levels[0]) / 1e4)} {found.unit(threshold.output)}".rstrip()
    return f"{threshold.output} {'below' if threshold.below else 'above'} {level}"


def _timing(found: Findings, target: str) -> Markup:
    reached, years = found.reached(target), found.model.years
    what, by = _said("<i>{}</i> ({})", target, aim(found, target)), found.by(-1)
    if not reached[-1]:
        return _said("{} is reached{} in <b>none</b> of the samples.", what, by)
    if reached[0] == 1:
        return _said("{} is reached in <b>every sample</b>{}.", what, ", from the start" * (len(years) > 1))
    if reached[-1] == 1:
        sentence = _said("{} is reached{} in <b>every sample</b>.", what, by)
    else:
        sentence = _said("{} is reached{} with a probability of <b>{}</b>.", what, by, chance(reached[-1]))
    if len(years) < 2:
        return sentence
    firsts = break_even.percentiles(years, reached.tolist())
    odds = {firsts[k]: words for k, words in ((1, "10%"), (3, "50%"), (5, "90%")) if firsts[k] not in (None, years[0])}
    clauses = [f"is already {chance(reached[0])}{found.axis.at(years[0])}"] * bool(reached[0] >= 0.1)
    if passes := [f"{words}{found.axis.at(year)}" for year, words in odds.items()]:
        clauses.append(f"reaches {listing(passes)}")
    return sentence + _said(" The probability {}.", ", and ".join(clauses)) if clauses else sentence


def _drivers(found: Findings, output: str, step: int) -> Markup | None:
    ranked = found.logarithms.get(output, output)
    what, ranking = _said("<i>{}</i>{}", ranked, found.model.year_label(step)), found.ranking(ranked, step)
    if not ranking:
        return None
    if ranked in found.untrusted:
        return _said("The ranking of <i>{}</i> cannot be trusted: a few extreme samples decide it.", ranked)
    if not (clear := [x for x in ranking if not x.total_is_zero]):
        return _said("For {}, no input can yet be told from zero. Run more samples.", what)
    first, *others = [x for k, x in enumerate(clear[:3]) if not k or x.total >= 0.02]
    sentence = _said("{} depends most on <b><i>{}</i></b> ({} of its variance)", what, first.input, _share(first.total))
    if others:
        sentence += ", then on " + _listed([_said("<i>{}</i> ({})", x.input, _share(x.total)) for x in others])
    if others and first.total - others[0].total < math.hypot(first.total_conf, others[0].total_conf):
        sentence += "; the first two are too close to order"
    interactions, conf = 1 - sum(x.first for x in ranking), math.hypot(*(x.first_conf for x in ranking))
    if interactions - conf > 0.1:
        sentence += _said(". The shares overlap, since {} comes from inputs acting together", _share(interactions))
    elif first.total + sum(x.total for x in others) > _OVERFULL:
        error = max(x.total_conf for x in (first, *others))
        sentence += f". The shares may overlap, and each is known to ± {math.ceil(100 * error)}% of the variance"
    return sentence + "."


def _share(value: float) -> str:
    return chance(value) if value < 0.99 else "nearly all"


def condition(found: Findings, target: str, discovery: Discovery) -> Markup:
    box, by, reached = discovery.box, found.by(discovery.step), found.reached(target)[discovery.step]
    what = _said("<i>{}</i>{}", target, by)
    if box:
        words = explanations.range_words
        clauses = _listed([_said("<i>{}</i> is {}", x, words(found, x, *ends)) for x, ends in box.ranges.items()])
        template = "If {}, the probability of reaching {} is <b>{}</b>; otherwise it is {}."
        return _said(template, clauses, what, _measured(box.inside), _measured(box.outside))
    if reached in (0, 1):
        return _said("{} sample reaches {}, so no range of inputs sets any apart.", "Every" if reached else "No", what)
    if not found.count:
        return _said("This run stored no samples in which to search for what reaches {}. Raise run.store.", what)
    if min(reached, 1 - reached) * found.count < 4 * scenario_discovery.FEWEST_CASES:
        template = "Too few of the {} that were searched {} {} to find ranges."
        return _said(template, counted(found.count, "sample"), "reach" if reached < 0.5 else "miss", what)
    template = "No ranges of a few inputs set apart the samples that reach {}, among the {} that were searched."
    return _said(template, what, f"{len(found.valid):,}")


def _measured(p: float) -> str:
    """A share of held-out samples, which cannot show that something is certain."""
    return chance(p) if 0 < p < 1 else f"about {p:.0%}"


def answers(found: Findings, outputs: list[str], step: int, discoveries: dict[str, Discovery]) -> list[Answer]:
    named, targets = outputs[:MOST_NAMED], list(discoveries)[:MOST_NAMED]
    levels = [_level(found, output, step) for output in named]
    if more := len(found.outputs) - len(found.logarithms) - len(named):
        levels.append(_said("The table below has {} more.", f"{more:,}"))
    drivers = list(filter(None, (_drivers(found, output, step) for output in named)))
    if not found.model.inputs:
        drivers = [_said("None: the study has no uncertain inputs.")]
    elif not found.factors:
        drivers = [_said("This run did not rank its inputs. Run it with --sensitivity to find out.")]
    timings = [_timing(found, target) for target in targets]
    if more := len(found.model.targets) - len(targets):
        timings.append(_said("The table of targets has {} more.", f"{more:,}"))
    is_cost = found.is_cost(named[0])
    found_answers = [
        Answer(f"What will it {'cost' if is_cost else 'be'}, and how sure are we?", "outputs", levels),
        Answer("When does it break even?" if found.model.years else "Is the target reached?", "targets", timings),
        Answer("Which uncertainties matter?", "output-1", drivers),
        Answer("What would have to be true?", "targets", [condition(found, x, discoveries[x]) for x in targets]),
    ]
    return [answer for answer in found_answers if answer.sentences]
