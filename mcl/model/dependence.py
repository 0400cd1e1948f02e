"""Which inputs are drawn together (correlations) and which are ranked together (groups)."""

import itertools
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from mcl.errors import refusal, suggestion
from mcl.study.key_readers import NameReference

from . import copulas as gaussian
from .copulas import Copula
from .lowering.inputs import Inputs
from .lowering.scope import Scope
from .schema.file import Correlation, StudyFile

_NOTABLE_SHORTFALL = 0.02  # of the rank correlation reached


@dataclass(frozen=True)
class _Known:
    """What can be correlated. What a scenario has fixed keeps its scores, so that the rest keep their draws."""

    inputs: Collection[str]
    yearly: Mapping[str, Mapping[float, str]]

    def __contains__(self, name: str) -> bool:
        return name in self.inputs or name in self.yearly

    def name_of(self, written: str) -> str:
        """`gas.shocks` names the process `gas`, and `pv.history` the shocks `pv.history.shocks`."""
        spellings = (written, f"{written}.shocks", written.removesuffix(".shocks"), written.removesuffix(".draws"))
        return next((name for name in spellings if name in self.yearly), written)


def _connected(sets: Iterable[Iterable[str]]) -> list[list[str]]:
    """Return the unions of the sets that overlap."""
    union_of: dict[str, frozenset[str]] = {}
    for members in map(frozenset, sets):
        overlapping = {union_of[name] for name in members if name in union_of}
        if any(members <= union for union in overlapping):
            continue
        union = members.union(*overlapping)
        union_of.update(dict.fromkeys(union, union))
    return sorted(sorted(union) for union in set(union_of.values()))


def _report_unknown(scope: Scope, reference: NameReference, known: Collection[str]) -> None:
    name = reference.text
    if scope.names.is_unread(name):
        return
    if name not in scope.names.places:
        message = f"unknown input `{name}`. {suggestion(name, [*scope.inputs.yearly, *known])}"
    elif shocks := next((inside for inside in scope.inputs.yearly if inside.startswith(f"{name}.")), None):
        message = f"`{name}` is not an uncertain input. For its yearly draws, write `{shocks}`."
    else:
        message = f"`{name}` is not an uncertain input. Name the place where a distribution is written."
    scope.problems.add(reference.place, message)


def _pair(scope: Scope, correlation: Correlation, known: _Known) -> tuple[str, str]:
    """Return the two names that a correlation joins, sorted, or refuse it."""
    names = sorted({known.name_of(reference.text) for reference in correlation.between})
    if len(correlation.between) != 2 or len(names) != 2 or "rank" not in correlation.places:
        raise refusal(correlation.place, "write {between: [a, b], rank: 0.6}, with two different inputs.")
    for reference in correlation.between:
        if known.name_of(reference.text) not in known:
            _report_unknown(scope, reference, known.inputs)
        if any(reference.text in shares for shares in scope.inputs.simplexes.values()):
            raise refusal(reference.place, "a Dirichlet share cannot be correlated. Give it its own distribution.")
    if abs(correlation.rank or 0) > 1:
        raise refusal(correlation.places["rank"], "a rank correlation lies between -1 and 1. Write, say, 0.6.")
    once, yearly = sorted(names, key=lambda name: name in known.yearly)
    if yearly in known.yearly and once not in known.yearly and once in known:
        message = f"`{yearly}` is one draw for each year, and cannot be correlated with the single draw of `{once}`. "
        raise refusal(correlation.place, message + "Pair it with another that is drawn each year, or remove this.")
    return names[0], names[1]


def _warn_of_ties(scope: Scope, correlation: Correlation, pair: tuple[str, str]) -> None:
    """An input that often takes the same value cannot follow another's ranks closely."""
    inputs = scope.inputs
    drawn = [next(iter(inputs.yearly.get(name, {}).values()), name) for name in pair]
    if not correlation.rank or not all(name in inputs.uncertain for name in drawn):
        return
    ties = [gaussian.ties(inputs.uncertain[name].distribution) for name in drawn]
    if not any(ties):
        return
    reached = gaussian.rank_reached(correlation.rank, *ties)
    if abs(reached - correlation.rank) > _NOTABLE_SHORTFALL:
        tied = " and ".join(f"`{name}`" for name, tie in zip(pair, ties, strict=True) if tie)
        strongest = gaussian.rank_reached(1.0 if correlation.rank > 0 else -1.0, *ties)
        scope.warn(
            correlation.place,
            f"the draws reach a rank correlation of {reached:.2f}, not {correlation.rank:g}, because of ties in "
            f"{tied}. The strongest that these two can have is {strongest:.2f}.",
        )


def _ranks(scope: Scope, study: StudyFile, known: _Known) -> gaussian.Ranks:
    ranks: dict[tuple[str, str], float] = {}
    for correlation in study.correlations:
        if correlation.unread:
            continue
        with scope.problems:
            pair = _pair(scope, correlation, known)
            if pair in ranks:
                raise refusal(correlation.place, f"{pair[0]} and {pair[1]} are paired twice. Remove one.")
            if all(name in known for name in pair):
                ranks[pair] = correlation.rank or 0
                _warn_of_ties(scope, correlation, pair)
    return ranks


def _year_by_year(names: list[str], ranks: gaussian.Ranks, known: _Known) -> list[Copula]:
    """Join the draws of the same year. A process has none in the first."""
    found = []
    for year in sorted({year for name in names for year in known.yearly[name]}):
        present = [name for name in names if year in known.yearly[name]]
        if len(present) > 1:
            found.append(Copula([known.yearly[name][year] for name in present], gaussian.mixing(present, ranks)))
    return found


def copulas(scope: Scope, study: StudyFile, original: Inputs, names: Collection[str]) -> list[Copula]:
    """`original` has the inputs of the study before any scenario, and `names` those of both."""
    replaced = {name: by_year for name, by_year in original.yearly.items() if name not in scope.inputs.uncertain}
    yearly = {name: {t: x for t, x in by_year.items() if x in names} for name, by_year in replaced.items()}
    known = _Known(names, yearly | scope.inputs.yearly)
    ranks = _ranks(scope, study, known)
    found = []
    for joined in _connected(pair for pair, rank in ranks.items() if rank):
        with scope.problems:
            gaussian.check(joined, ranks, study.places["correlations"])
            if joined[0] in known.yearly:
                found += _year_by_year(joined, ranks, known)
            else:
                found.append(Copula(joined, gaussian.mixing(joined, ranks)))
    if len({name for copula in found for name in copula.names}) < sum(len(copula.names) for copula in found):
        message = "one year's draw is correlated both alone and with the draws of its other years. Keep one."
        scope.problems.add(study.places["correlations"], message)
    return found


def _written_groups(scope: Scope, study: StudyFile, known: Collection[str]) -> dict[str, list[str]]:
    """A member is an input, or a place such as `pem.stack` that stands for all the inputs under it."""
    groups: dict[str, list[str]] = {}
    owner: dict[str, str] = {}
    under: dict[str, list[str]] = {}
    for name in known:
        for place in itertools.accumulate(name.split("."), lambda above, part: f"{above}.{part}"):
            under.setdefault(place, []).append(name)
    for group, references in sorted(study.groups.items()):
        members = groups[group] = []
        for reference in {each.text: each for each in references or []}.values():
            matches = under.get(reference.text, [])
            if not matches:
                _report_unknown(scope, reference, known)
            for name in matches:
                if owner.setdefault(name, group) != group:
                    scope.problems.add(reference.place, f"`{name}` is also in `{owner[name]}`. Keep it in one group.")
            members += matches
        namesakes = [group] if group in known else scope.inputs.yearly.get(group, {}).values()
        if not set(namesakes) <= set(members):
            scope.problems.add(study.places["groups"], f"`{group}` is also an input. Rename the group.")
    return groups


def groups(scope: Scope, study: StudyFile, known: Collection[str]) -> dict[str, list[str]]:
    """Return the sets of inputs that have a name: shares, yearly draws, and the study's own groups."""
    return scope.inputs.simplexes | scope.inputs.bundles | _written_groups(scope, study, known)


def factors(scope: Scope, groups: dict[str, list[str]], joint: list[Copula]) -> dict[str, list[str]]:
    """Return what is ranked, by name, and the inputs in each. Sobol indices need these to be independent."""
    label = {name: group for group, members in groups.items() for name in members}
    together = [*groups.values(), *(copula.names for copula in joint), *([name] for name in scope.inputs.uncertain)]
    found = {}
    for members in _connected(together):
        if labels := sorted({label.get(name, name) for name in members if name in scope.inputs.uncertain}):
            found[" + ".join(labels)] = members
    return dict(sorted(found.items()))
