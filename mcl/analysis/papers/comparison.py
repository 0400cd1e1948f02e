"""Computing each published figure from its study, and judging the difference."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from mcl.errors import Place, refusal, suggestion
from mcl.model import diagnosis
from mcl.model.build import build
from mcl.model.model import Model
from mcl.study import source
from mcl.study.formulas import parse

from .claims import NEVER, Claim, Paper

if TYPE_CHECKING:
    import xarray

Ranker = Callable[[Model], "xarray.Dataset"]  # runs a model, and gives its Sobol indices
_ROUNDING = 1e-9  # so that a difference equal to its tolerance is within it


@dataclass(frozen=True)
class CheckedClaim:
    claim: Claim
    computed: float

    @property
    def difference(self) -> float:
        """Our difference from the published figure: relative if the tolerance is, and otherwise absolute."""
        published = self.claim.published.value
        if self.computed == published:
            return 0
        if self.claim.relative is None or published == NEVER:
            return self.computed - published
        if published == 0:
            return math.inf
        return (self.computed - published) / abs(published)

    @property
    def tolerance(self) -> float:
        return self.claim.relative or self.claim.absolute or 0

    @property
    def matches(self) -> bool:
        if self.claim.bound == "below":
            return self.difference < 0
        if self.claim.bound == "above":
            return self.difference > 0
        return abs(self.difference) <= self.tolerance * (1 + _ROUNDING)

    @property
    def fails(self) -> bool:
        """Whether it misses with no stated reason."""
        return not self.matches and not self.claim.reason


@dataclass(frozen=True)
class _Variant:
    """A study with its changes. Claims that share one are computed from one model."""

    study: str
    scenario: str | None
    settings: tuple[tuple[str, str], ...] = ()


def _with_settings(claim: Claim) -> _Variant:
    return _Variant(claim.study, claim.scenario, tuple(claim.settings.items()))


def _without_settings(claim: Claim) -> _Variant:
    return _Variant(claim.study, claim.scenario)


class _Computation:
    """One variant, built with an extra output for each formula that is asked of it."""

    def __init__(self, variant: _Variant, claims: list[Claim], rank: Ranker) -> None:
        formulas = dict.fromkeys(claim.formula for claim in claims if claim.formula)
        self.output_names = {formula: f"published_{number}" for number, formula in enumerate(formulas)}
        outputs = {name: parse(formula, Place("value")) for formula, name in self.output_names.items()}
        study = source.find(source.bundled().get(variant.study, variant.study))
        self.model = build(replace(study, scenario=variant.scenario, settings=dict(variant.settings)), outputs)
        self.rank = rank
        self.indices: xarray.Dataset | None = None

    def value(self, claim: Claim) -> float:
        if claim.target:
            return self._break_even_year(claim)
        if claim.year not in self.model.table_years:
            raise refusal(claim.place, "give a `year` of the study's axis, or none if it has no axis.")
        return self._sobol_index(claim) if claim.index else self._base_case(claim)

    def _base_case(self, claim: Claim) -> float:
        output = self.model.outputs[self.output_names[claim.formula]]
        node = output.nodes[self.model.table_years.index(claim.year)]
        return diagnosis.base_values(self.model, {"value": [node]})["value"][0]

    def _break_even_year(self, claim: Claim) -> float:
        targets = self.model.targets
        if claim.target not in targets:
            raise refusal(claim.place, f"no target `{claim.target}`. {suggestion(claim.target, targets)}")
        reached = diagnosis.base_values(self.model, {"reached": targets[claim.target].nodes})["reached"]
        years = [year for year, flag in zip(self.model.years, reached, strict=False) if flag == 1]
        return min(years, default=NEVER)

    def _sobol_index(self, claim: Claim) -> float:
        ranked = self.model.factors
        if claim.input not in ranked:
            raise refusal(claim.place, f"no input `{claim.input}` is ranked. {suggestion(claim.input, ranked)}")
        if self.indices is None:
            self.indices = self.rank(self.model)
        index = self.indices[claim.index].sel(output=self.output_names[claim.formula], input=claim.input)
        if claim.year is not None:
            index = index.sel(year=claim.year)
        return float(index)


def compare(paper: Paper, rank: Ranker) -> list[CheckedClaim]:
    """Each of a paper's figures beside ours."""
    asked: dict[_Variant, list[Claim]] = {}
    for claim in paper.claims:
        asked.setdefault(_with_settings(claim), []).append(claim)
        if claim.change:
            asked.setdefault(_without_settings(claim), []).append(claim)
    computations = {variant: _Computation(variant, claims, rank) for variant, claims in asked.items()}

    comparisons = []
    for claim in paper.claims:
        value = computations[_with_settings(claim)].value(claim)
        if claim.change:
            before = computations[_without_settings(claim)].value(claim)
            if before == 0:
                raise refusal(claim.place, "the value is 0 without `set`, so it has no relative change.")
            value = value / before - 1
        comparisons.append(CheckedClaim(claim, value))
    return comparisons
