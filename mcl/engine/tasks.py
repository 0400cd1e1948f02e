"""A task of the main stage: evaluate new samples, and rank some that were stored earlier."""

from dataclasses import dataclass

from . import blocks
from .estimators import salib
from .plan import Plan


@dataclass(frozen=True)
class Task:
    span: blocks.Span
    chunks: list[salib.Chunk]


@dataclass(frozen=True)
class TaskResult:
    evaluated: blocks.Evaluated
    ranked: list[salib.SobolSums | None]


def perform(plan: Plan, task: Task) -> TaskResult:
    ranked = [salib.rank(chunk) for chunk in task.chunks]
    evaluated = blocks.evaluate(plan, task.span)
    return TaskResult(evaluated, ranked)


def rank(_: None, chunk: salib.Chunk) -> salib.SobolSums | None:
    return salib.rank(chunk)
