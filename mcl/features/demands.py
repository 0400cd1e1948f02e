"""What features ask of the keys that they are given."""

from ..errors import refusal
from ..graph.graph import Node
from ..lowering.rules import Rule
from ..lowering.scope import Scope
from ..schema.records import Record
from ..study.values import Value


def has_keys(written: Record, example: str, *keys: str) -> bool:
    """Refuse a record that lacks any of these keys. False if its fault has been reported already."""
    missing = [f"`{word}`" for word in keys if word not in written.places]
    if missing and not written.unread:
        are = "is" if len(missing) == 1 else "are"
        raise refusal(written.place, f"{' and '.join(missing)} {are} missing. Write, say, {example}.")
    return not missing


def single(scope: Scope, value: Value, rule: Rule) -> Node:
    """A value that describes a whole curve or one event, and so cannot change over time."""
    if len(set(scope[value.name])) > 1:
        raise refusal(value.place, "this cannot change over time. Give a number, a distribution or a formula of them.")
    return scope.guard(scope[value.name][0], rule, value.place, value.name)


def calendar_year(scope: Scope, value: Value) -> Node:
    """A year, which may be uncertain or outside the study's. One far outside was hardly meant as a year."""
    low, high = scope.years[0] - 500, scope.years[-1] + 10_000
    rule = Rule(f"it must be a calendar year, such as {scope.years[len(scope.years) // 2]}", low, high)
    return single(scope, value, rule if scope.knows_years else Rule(rule.demand))
