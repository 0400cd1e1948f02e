"""The sentences that open a report, made from its numbers."""

import math
from dataclasses import dataclass

from markupsafe import Markup

from mcl.analysis import explanations, indices, scenario_discovery
from mcl.analysis.explanations import Discovery
from mcl.analysis.finished_run import FinishedRun
from mcl.analysis.formatting import chance, counted, listing, number, quantity, short, with_unit
from mcl.analysis.indices import RankedInput
from mcl.engine.estimators.break_even import first_year
from mcl.engine.levels import P10, P50, P90

from .contents import listed, said

MOST_NAMED = 3  # outputs or targets in one answer
ODDS = (P10, P50, P90)  # a target is said to reach these in certain years
_OVERFULL = 1.05  # a sum of shares that a reader would take for a mistake
_WORTH_NAMING = 0.02  # of the variance
_MUCH_INTERACTION = 0.1


@dataclass(frozen=True)
class Answer:
    question: str
    anchor: str
    sentences: list[Markup]


def _subject(run: FinishedRun, output: str, step: int) -> Markup:
    return said("<i>{}</i>{}", run.labels.opening(run.label(output)), run.when(output, step))


def level(run: FinishedRun, output: str, step: int) -> Markup:
    """Say what an output comes to, and how sure that is."""
    bands = run.bands(output)
    subject = _subject(run, output, step)
    share = run.outer_band.share
    low, high, spread = bands.outer_low[step], bands.outer_high[step], run.spread(output)[step]
    median = quantity(bands.median[step], run.unit(output), spread)
    if not run.is_uncertain(output, step):
        return said("{} is <b>{}</b>, with no uncertainty.", subject, median)
    if low == high:
        return said("{} is <b>{}</b> in at least {} of the samples.", subject, median, share)
    template = "{} has a median of <b>{}</b>, and {} {} chance of lying between {} and {}."
    article = "an" if share.startswith("8") else "a"
    return said(template, subject, median, article, share, number(low, spread), number(high, spread))


def aim(run: FinishedRun, target: str) -> str:
    """Return `pem below 400 EUR/kW`."""
    threshold = run.model.thresholds[target]
    levels = run.base_case.threshold(target)
    if not run.threshold_is_certain(target):
        limit = "an uncertain threshold"
    elif len(set(levels)) > 1:
        limit = "a moving threshold"
    else:
        limit = with_unit(short(levels[0], abs(levels[0]) / 1e4), run.unit(threshold.output))
    return f"{run.labels.output(threshold.output)} {'below' if threshold.below else 'above'} {limit}"


def _progress(run: FinishedRun, target: str) -> str:
    """Return ` The probability reaches 10% in 2035 and 50% in 2041.`, or nothing."""
    reached = run.reached(target).tolist()
    years = run.model.years
    if len(years) < 2:
        return ""
    clauses = [f"is already {chance(reached[0])}{run.axis.at(years[0])}"] if reached[0] >= ODDS[0] else []
    firsts = {first_year(years, reached, odds): odds for odds in ODDS}  # the highest odds, where years are equal
    if passes := [f"{odds:.0%}{run.axis.at(year)}" for year, odds in firsts.items() if year not in (None, years[0])]:
        clauses.append(f"reaches {listing(passes)}")
    return f" The probability {', and '.join(clauses)}." if clauses else ""


def _timing(run: FinishedRun, target: str) -> Markup:
    reached, by = run.reached(target), run.by(-1)
    subject = said("<i>{}</i> ({})", run.labels.opening(run.labels.target(target)), aim(run, target))
    if not reached[-1]:
        return said("{} is reached{} in <b>none</b> of the samples.", subject, by)
    if reached[0] == 1:
        return said("{} is reached in <b>every sample</b>{}.", subject, ", from the start" if len(reached) > 1 else "")
    if reached[-1] == 1:
        return said("{} is reached{} in <b>every sample</b>.", subject, by) + _progress(run, target)
    template = "{} is reached{} with a probability of <b>{}</b>."
    return said(template, subject, by, chance(reached[-1])) + _progress(run, target)


def _share(value: float) -> str:
    return chance(value) if value < 0.99 else "nearly all"


def _overlap(ranking: list[RankedInput], named: list[RankedInput]) -> str:
    """Explain why the shares that were named may add up to more than the whole."""
    interactions = 1 - sum(x.first.value for x in ranking)
    if interactions - math.hypot(*(x.first.conf for x in ranking)) > _MUCH_INTERACTION:
        return f". The shares overlap, since {_share(interactions)} comes from inputs acting together"
    if sum(x.total.value for x in named) > _OVERFULL:
        error = max(x.total.conf for x in named)
        return f". The shares may overlap, and each is known to ± {math.ceil(100 * error)}% of the variance"
    return ""


def leaders(run: FinishedRun, subject: Markup, ranking: list[RankedInput]) -> Markup:
    """Say which inputs something depends on most."""
    if not (first := indices.leader(ranking)):
        template = "{} has no clear leader: the shares of its variance are <b>not known</b>. Run more samples."
        return said(template, subject)
    measured = [x for x in ranking if x.total.is_measured]
    unknown = [x for x in ranking if not x.total.is_known]
    others = [x for x in measured[1:3] if x.total.value >= _WORTH_NAMING]
    template = "{} depends most on <b><i>{}</i></b> ({} of its variance)"
    sentence = said(template, subject, run.labels.input(first.name), _share(first.total.value))
    if others:
        named = [said("<i>{}</i> ({})", run.labels.input(x.name), _share(x.total.value)) for x in others]
        sentence += ", then on " + listed(named)
        if first.total.value - others[0].total.value < math.hypot(first.total.conf, others[0].total.conf):
            sentence += "; the first two are too close to order"
    sentence += _overlap(ranking, [first, *others]) + "."
    return sentence + f" The share of {counted(len(unknown), 'other input')} is not known." if unknown else sentence


def drivers(run: FinishedRun, output: str, step: int) -> Markup | None:
    ranked = run.ranked_as(output)
    if not (ranking := run.ranking(ranked, step)):
        return None
    if ranked in run.untrusted:
        template = "The ranking of <i>{}</i> cannot be trusted: a few extreme samples decide it."
        return said(template, run.label(ranked))
    return leaders(run, _subject(run, ranked, step), ranking)


def _measured(probability: float) -> str:
    """Write a share of held-out samples, which cannot show that something is certain."""
    return chance(probability) if 0 < probability < 1 else f"about {probability:.0%}"


def condition(run: FinishedRun, discovery: Discovery) -> Markup:
    """Say what must be true to reach a target, or why that was not found."""
    target, box = discovery.target, discovery.box
    reached = run.reached(target)[discovery.step]
    goal = said("<i>{}</i>{}", run.labels.target(target), run.by(discovery.step))
    if box:
        clauses = [
            said("<i>{}</i> is {}", run.labels.input(name), explanations.range_words(run, name, *ends))
            for name, ends in box.ranges.items()
        ]
        template = "If {}, the probability of reaching {} is <b>{}</b>; otherwise it is {}."
        return said(template, listed(clauses), goal, _measured(box.inside), _measured(box.outside))
    if reached in (0, 1):
        return said("{} sample reaches {}, so no range of inputs sets any apart.", "Every" if reached else "No", goal)
    if not run.count:
        return said("This run stored no samples in which to search for what reaches {}. Raise run.store.", goal)
    if not explanations.can_search(run, target):
        return said("The search for what reaches {} needs a Python function that these results do not hold.", goal)
    if min(reached, 1 - reached) * run.count < 4 * scenario_discovery.FEWEST_CASES:
        template = "Too few of the {} that were searched {} {} to find ranges."
        return said(template, counted(run.count, "sample"), "reach" if reached < 0.5 else "miss", goal)
    template = "No ranges of a few inputs set apart the samples that reach {}, among the {} that were searched."
    return said(template, goal, f"{len(run.valid):,}")


def _what_matters(run: FinishedRun, outputs: list[str], step: int) -> list[Markup]:
    if not run.model.inputs:
        return [said("None: the study has no uncertain inputs.")]
    if not run.factors:
        return [said("This run did not rank its inputs. Run it with --sensitivity to find out.")]
    return [sentence for output in outputs if (sentence := drivers(run, output, step))]


def answers(run: FinishedRun, outputs: list[str], step: int, discoveries: list[Discovery]) -> list[Answer]:
    outputs, discoveries = outputs[:MOST_NAMED], discoveries[:MOST_NAMED]
    levels = [level(run, output, step) for output in outputs]
    if more := len(set(run.written_outputs) - set(outputs)):
        levels.append(said("The table below has {} more.", f"{more:,}"))
    timings = [_timing(run, discovery.target) for discovery in discoveries]
    if more := len(run.model.targets) - len(discoveries):
        timings.append(said("The table of targets has {} more.", f"{more:,}"))
    found = [
        Answer(f"What will it {'cost' if run.is_cost(outputs[0]) else 'be'}, and how sure are we?", "outputs", levels),
        Answer("When does it break even?" if run.model.years else "Is the target reached?", "targets", timings),
        Answer("Which uncertainties matter?", "output-1", _what_matters(run, outputs, step)),
        Answer("What would have to be true?", "targets", [condition(run, x) for x in discoveries]),
    ]
    return [answer for answer in found if answer.sentences]
