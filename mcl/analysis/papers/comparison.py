"""Computing each published figure from its study's base case."""

import math
from dataclasses import dataclass, replace

from mcl.errors import Place, refusal, suggestion
from mcl.model import diagnosis
from mcl.model.build import build
from mcl.model.model import Model
from mcl.study import source
from mcl.study.formulas import parse

from .claims import NEVER, Claim, Paper

Variant = tuple[str, str | None, tuple[tuple[str, str], ...]]  # a study, its scenario and its settings


@dataclass(frozen=True)
class Comparison:
    claim: Claim
    computed: float

    @property
    def difference(self) -> float:
        """In the terms of the tolerance: a part of the published figure, or an amount."""
        published = self.claim.published[0]
        if self.computed == published:
            return 0
        if self.claim.relative is None or published == NEVER:
            return self.computed - published
        return (self.computed - published) / abs(published) if published else math.inf

    @property
    def tolerance(self) -> float:
        return self.claim.relative or self.claim.absolute or 0

    @property
    def matches(self) -> bool:
        return abs(self.difference) <= self.tolerance * (1 + 1e-9)

    @property
    def fails(self) -> bool:
        return not self.matches and not self.claim.reason


def _variants(claim: Claim) -> list[Variant]:
    """The study that gives the figure and, for a change, the one that it is measured from."""
    changed = claim.study, claim.scenario, tuple(claim.settings.items())
    return [changed, (claim.study, claim.scenario, ())][: 1 + claim.change]


def _output(formula: str, formulas: list[str]) -> str:
    return f"published_{formulas.index(formula)}"


def _built(variant: Variant, formulas: list[str]) -> Model:
    study, scenario, settings = variant
    found = source.find(source.bundled().get(study, study))
    extra = {_output(formula, formulas): parse(formula, Place("value")) for formula in formulas}
    return build(replace(found, scenario=scenario, settings=dict(settings)), extra)


def _value(claim: Claim, model: Model, formulas: list[str]) -> float:
    if claim.target:
        if claim.target not in model.targets:
            raise refusal(claim.place, f"no target `{claim.target}`. {suggestion(claim.target, model.targets)}")
        reached = diagnosis.base_values(model, {"": model.targets[claim.target].nodes})[""]
        return next((year for year, x in zip(model.years, reached, strict=False) if x == 1), NEVER)
    if claim.year not in model.table_years:
        raise refusal(claim.place, "give a `year` of the study's axis, or none if it has no axis.")
    node = model.outputs[_output(claim.formula, formulas)].nodes[model.table_years.index(claim.year)]
    return diagnosis.base_values(model, {"": [node]})[""][0]


def compare(paper: Paper) -> list[Comparison]:
    formulas: dict[Variant, list[str]] = {}
    for claim in paper.claims:
        for variant in _variants(claim):
            known = formulas.setdefault(variant, [])
            known += [claim.formula] * (bool(claim.formula) and claim.formula not in known)
    models = {variant: _built(variant, known) for variant, known in formulas.items()}
    found = []
    for claim in paper.claims:
        value, *before = (_value(claim, models[variant], formulas[variant]) for variant in _variants(claim))
        found.append(Comparison(claim, value / before[0] - 1 if before else value))
    return found
