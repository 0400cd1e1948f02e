"""Which inputs are drawn together (correlations) and which are ranked together (groups)."""

import itertools
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcl.errors import Place, refusal, suggestion
from mcl.study.key_readers import Reference

from .lowering.scope import Scope
from .schema.file import Correlation, StudyFile

_ROUNDING = 1e-10


@dataclass(frozen=True)
class Copula:
    """The inputs' normal scores are `mixing` times independent normals, one for each name."""

    names: list[str]
    mixing: NDArray[np.float64]


def _connected(sets: Iterable[Iterable[str]]) -> list[list[str]]:
    """The unions of the sets that overlap."""
    union_of: dict[str, frozenset[str]] = {}
    for members in map(frozenset, sets):
        overlapping = {union_of[name] for name in members if name in union_of}
        if any(members <= union for union in overlapping):
            continue
        union = members.union(*overlapping)
        union_of.update(dict.fromkeys(union, union))
    return sorted(sorted(union) for union in set(union_of.values()))


def _report_unknown(scope: Scope, reference: Reference, known: Collection[str]) -> None:
    name, place = reference.text, reference.place
    if scope.names.is_unread(name):
        return
    if name in scope.inputs.bundles:
        scope.problems.add(
            place, f"`{name}` is one draw for each year, and cannot be correlated as a whole. Remove it."
        )
    elif name in scope.names.places:
        scope.problems.add(
            place, f"`{name}` is not an uncertain input. Name the place where a distribution is written."
        )
    else:
        scope.problems.add(place, f"unknown input `{name}`. {suggestion(name, known)}")


def _pair(scope: Scope, correlation: Correlation, known: Collection[str]) -> tuple[str, str]:
    names = sorted({reference.text for reference in correlation.between})
    if len(correlation.between) != 2 or len(names) != 2 or "rank" not in correlation.places:
        raise refusal(correlation.place, "write {between: [a, b], rank: 0.6}, with two different inputs.")
    for reference in correlation.between:
        if reference.text not in known:
            _report_unknown(scope, reference, known)
        if any(reference.text in shares for shares in scope.inputs.simplexes.values()):
            raise refusal(reference.place, "a Dirichlet share cannot be correlated. Give it its own distribution.")
    if abs(correlation.rank or 0) > 1:
        raise refusal(correlation.places["rank"], "a rank correlation lies between -1 and 1. Write, say, 0.6.")
    return names[0], names[1]


def _nearest_correlations(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    """Alternating projections with Dykstra's correction (Higham 2002), kept a little inside the boundary."""
    correction = np.zeros_like(matrix)
    for _ in range(200 if len(matrix) < 200 else 10):
        values, vectors = np.linalg.eigh(matrix - correction)
        definite = (vectors * np.maximum(values, 2e-3)) @ vectors.T
        correction = definite - (matrix - correction)
        matrix = definite.copy()
        np.fill_diagonal(matrix, 1)
    return definite / np.sqrt(np.outer(definite.diagonal(), definite.diagonal()))


def _copula(names: list[str], ranks: dict[tuple[str, str], float], place: Place) -> Copula:
    """Pearson = 2 sin(π · Spearman / 6), then a Cholesky factor that allows perfect correlation."""
    index = {name: k for k, name in enumerate(names)}
    matrix = np.eye(len(names))
    for (a, b), rank in ranks.items():
        if a in index and b in index:
            matrix[index[a], index[b]] = matrix[index[b], index[a]] = 2 * np.sin(np.pi * rank / 6)
    if np.linalg.eigvalsh(matrix)[0] < -_ROUNDING:
        nearest = 6 / np.pi * np.arcsin(_nearest_correlations(matrix) / 2)
        lines = [
            f"\n    - {{between: [{names[i]}, {names[j]}], rank: {nearest[i, j]:.3f}}}"
            for i, j in zip(*np.nonzero(np.triu(np.abs(nearest) >= 5e-4, 1)), strict=True)
        ]
        message = "no correlation matrix has these values (a pair left out counts as 0). The nearest that exists:"
        raise refusal(place, message + "".join(lines[:100]) + ("\n    …" if len(lines) > 100 else ""))
    mixing = np.zeros_like(matrix)
    for k in range(len(names)):
        column = matrix[k:, k] - (mixing[k:, :k] * mixing[k, :k]).sum(axis=1)
        if column[0] > _ROUNDING:
            mixing[k:, k] = column / np.sqrt(column[0])
    return Copula(names, mixing)


def copulas(scope: Scope, study: StudyFile, known: Collection[str]) -> list[Copula]:
    """`known` includes inputs that a scenario has fixed. They keep their scores, so the rest keep their draws."""
    ranks: dict[tuple[str, str], float] = {}
    for correlation in (each for each in study.correlations if not each.unread):
        with scope.problems:
            pair = _pair(scope, correlation, known)
            if pair in ranks:
                raise refusal(correlation.place, f"{pair[0]} and {pair[1]} are paired twice. Remove one.")
            if all(name in known for name in pair):
                ranks[pair] = correlation.rank or 0
    found = []
    for names in _connected(pair for pair, rank in ranks.items() if rank):
        with scope.problems:
            found.append(_copula(names, ranks, study.places["correlations"]))
    return found


def _groups(scope: Scope, study: StudyFile, known: Collection[str]) -> dict[str, list[str]]:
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
        if group in known and group not in members:
            scope.problems.add(study.places["groups"], f"`{group}` is also an input. Rename the group.")
    return groups


def factors(scope: Scope, study: StudyFile, known: Collection[str], joint: list[Copula]) -> dict[str, list[str]]:
    """What is ranked, by name, and the inputs in each. Sobol indices need these to be independent."""
    groups = scope.inputs.simplexes | scope.inputs.bundles | _groups(scope, study, known)
    label = {name: group for group, members in groups.items() for name in members}
    together = [*groups.values(), *(copula.names for copula in joint), *([name] for name in scope.inputs.uncertain)]
    found = {}
    for members in _connected(together):
        if labels := sorted({label.get(name, name) for name in members if name in scope.inputs.uncertain}):
            found[" + ".join(labels)] = members
    return dict(sorted(found.items()))
