"""A task of the main stage: evaluate new samples, and rank some that were stored earlier."""

from dataclasses import dataclass

from . import blocks
from .estimators import salib, salib_process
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
    rankings = [salib_process.begin(chunk) for chunk in task.chunks]
    evaluated = blocks.evaluate(plan, task.span)
    ranked = [finish() for finish in rankings]
    return TaskResult(evaluated, ranked)


def rank(_: None, chunk: salib.Chunk) -> salib.SobolSums | None:
    return salib_process.begin(chunk)()
