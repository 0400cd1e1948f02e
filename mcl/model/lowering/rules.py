"""What makes a value invalid, and what to tell the user then."""

import math
import sys
from dataclasses import dataclass

from mcl.errors import Place

_HUGE = sys.float_info.max


@dataclass(frozen=True)
class Rule:
    requirement: str
    low: float = -_HUGE
    high: float = _HUGE
    limit: str = "`min:`"  # the key that keeps a distribution within the rule
    fraction: bool = False  # whether a value of 1 or more is probably a percentage without its sign


LEARNING_RATE = Rule("a learning rate must be below 100%", high=math.nextafter(1, 0), limit="`max:`", fraction=True)
FLOOR = Rule("a floor must lie between 0 and 100%", 0, 1, "`min:` and `max:`", fraction=True)
SHARE = Rule("a share cannot be negative", 0)
POSITIVE_MARKET = Rule("a market must be above 0", sys.float_info.min)
GROWTH = Rule("a market is cumulative production and cannot shrink, so its growth cannot be negative", 0)
DECLINE = Rule("`decline` is a factor on growth, such as 0.95, and cannot be negative", 0)
NO_SHRINKING = Rule("a market is cumulative production and cannot shrink from one year to the next")
LIFETIME = Rule("the years of `crf` must be above 0", sys.float_info.min)
INTEREST = Rule("the rate of `crf` must be above -100%", math.nextafter(-1, 0))


@dataclass(frozen=True)
class Origin:
    """Where a node that can go wrong came from: a rule on a value, or part of a formula."""

    place: Place
    text: str
    rule: Rule | None = None
    cause: str = ""  # what it is when it has no value, if its instruction does not tell
    remedy: str = ""  # in place of the usual advice
