"""A Sobol index with its 95% interval, and how much that interval lets one say about it."""

import math
from enum import Enum, auto
from typing import NamedTuple

from mcl.engine.estimators.indices import is_unknown

from .formatting import typeset

_ROUNDING = 1e-12
_LEAST_SHOWN = 0.0005  # less would round to 0.000

MEANING = "S1 is the share of the variance that an input causes alone, and ST the share that it has any part in."
INTERVALS = "± is a 95% interval, and ≈ 0 means that it reaches zero and holds only small values."
NOT_KNOWN = "not known"
WHAT_TO_DO = (
    "An index is not known when its interval is too wide, or lies outside 0 to 1. Run more samples. "
    "If a few extreme samples decide the output, rank its logarithm with `rank_on: log`."
)


class Finding(Enum):
    MEASURED = auto()
    ZERO = auto()  # its interval reaches zero, and holds only small values
    NOT_KNOWN = auto()


class IndexEstimate(NamedTuple):
    value: float
    conf: float  # the half-width of its 95% interval

    @property
    def finding(self) -> Finding:
        value, conf = self
        if is_unknown(value, conf) or not math.isfinite(value + conf):
            return Finding.NOT_KNOWN
        return Finding.MEASURED if value > max(conf, _ROUNDING) else Finding.ZERO

    @property
    def is_measured(self) -> bool:
        return self.finding is Finding.MEASURED

    @property
    def is_known(self) -> bool:
        return self.finding is not Finding.NOT_KNOWN

    def __str__(self) -> str:
        """Write the index with its interval, after `≈ 0` or `not known` where that is all it says."""
        (value, conf), finding = self, self.finding
        if not math.isfinite(value + conf):
            return NOT_KNOWN
        if max(abs(value), conf) < _LEAST_SHOWN:
            return "≈ 0" if finding is Finding.ZERO else "< 0.001"
        if finding is Finding.NOT_KNOWN:
            return f"{NOT_KNOWN} ({typeset(f'{value:z.2f} ± {conf:.2f}')})"
        text = f"{value:z.3f} ± {'<0.001' if conf < _LEAST_SHOWN else f'{conf:.3f}'}".replace("-", "−")
        return f"≈ 0 ({text})" if finding is Finding.ZERO else text

    @property
    def brief(self) -> str:
        """The index as text, without its interval."""
        if (finding := self.finding) is not Finding.MEASURED:
            return "≈ 0" if finding is Finding.ZERO else NOT_KNOWN
        return f"{self.value:.2f}" if self.value >= 0.0095 else "< 0.01"


class RankedInput(NamedTuple):
    name: str  # of an input, or of a group
    first: IndexEstimate  # S1
    total: IndexEstimate  # ST

    @property
    def is_known(self) -> bool:
        return self.first.is_known and self.total.is_known


def leader(ranking: list[RankedInput]) -> RankedInput | None:
    """Return the first of a ranking, unless an input whose index is not known could be ahead of it."""
    measured = [x for x in ranking if x.total.is_measured]
    reach_of_unknown = [x.total.value + x.total.conf for x in ranking if not x.total.is_known]
    if measured and all(reach <= measured[0].total.value for reach in reach_of_unknown):
        return measured[0]
    return None
