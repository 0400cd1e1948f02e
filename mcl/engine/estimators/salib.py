"""SALib's Sobol estimators on the stored design, a chunk at a time so that memory stays flat.

Each chunk's indices are multiplied by its variance, which turns them into sums. Added up, these give what a single
call of `SALib.analyze.sobol.analyze` on the whole design would, to rounding. That function spends nine tenths of its
time on a bootstrap and on strided reads, so it only checks the first samples.
"""

import threading
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from mcl.arrays import Booleans, Floats
from mcl.engine.design_rows import DesignRows
from mcl.engine.row_file import RowFile, StoredBlock
from mcl.errors import MclError
from mcl.kernels.instructions import CACHE_LINE, SCRAMBLES

from . import indices, salib_import, shared_variance

_CHECKED_SERIES, _CHECKED_SAMPLES = 3, 1024
_AGREEMENT = 1e-8
_FILTERING_WARNINGS = threading.Lock()  # the filters are global


@dataclass(frozen=True)
class Chunk:
    """A request to rank some consecutive blocks of the stored design."""

    file: RowFile
    blocks: list[StoredBlock]
    rows: DesignRows
    centres: Floats  # (quantity, ranked year)

    @property
    def first(self) -> int:
        return self.blocks[0].first


@dataclass
class SobolSums:
    """For `samples` of the design, of which `valid` were not dropped."""

    sums: Floats  # (ranked series, column, 3), as in `indices`
    usable: Booleans  # (ranked series,): False once SALib could not rank some chunk
    samples: int = 0
    valid: int = 0

    @classmethod
    def empty(cls, series: int, rows: DesignRows) -> "SobolSums":
        return cls(np.zeros((series, _columns(rows), 3)), np.ones(series, bool))

    def absorb(self, other: "SobolSums") -> None:
        with np.errstate(over="ignore", invalid="ignore"):  # the kernel's sums report it
            self.sums = self.sums + other.sums
        self.usable = self.usable & other.usable
        self.samples += other.samples
        self.valid += other.valid


def _columns(rows: DesignRows) -> int:
    return 3 + rows.factors + rows.mirrored + rows.pair_count


def _first_and_total(a: Floats, ab: Floats, b: Floats) -> tuple[float, float]:
    sobol = salib_import.sobol()
    if a[0] == ab[0] and np.array_equal(a, ab):  # the factor does not reach this output
        return 0, 0
    return float(sobol.first_order(a, ab, b)), float(sobol.total_order(a, ab, b))


def series_sums(y: Floats, rows: DesignRows) -> Floats | None:
    """(column, 3), by SALib from one series' centred design (row, sample).

    None where A and B do not vary, as with a rare event. SALib would answer 0.
    """
    ends = y[[0, -1]]
    variance = ends.var()
    squares = (ends**2).sum(axis=1)
    if not max(1e-300, 1e-24 * squares.sum() / ends.size) < variance < np.inf:
        return None
    totals = y.sum(axis=1)
    weight = y.shape[1] * variance
    if variance < 1e-6:  # SALib takes a variance below 2e-16 for none
        y = y / np.sqrt(variance)
    b = y[-1]
    ab, ba = np.split(y[1:-1], [rows.factors])
    second_order = salib_import.sobol().second_order
    with shared_variance.remembering(y[0]) as a:
        first, total = np.array([_first_and_total(a, row, b) for row in ab]).T
        pairs = zip(*rows.pairs, strict=True)
        closed = [second_order(a, ab[j], ab[k], ba[j], b) + first[j] + first[k] for j, k in pairs]

    sums = np.zeros((_columns(rows), 3))
    of_ends, mixed, _, mirrored, of_pairs = np.split(sums, np.cumsum([2, rows.factors, 1, rows.mirrored]))
    of_ends[:, 0] = totals[[0, -1]]
    of_ends[:, 1] = squares
    mixed[:, 0] = totals[1 : 1 + rows.factors] - totals[0]
    mixed[:, 1] = 2 * weight * total
    mixed[:, 2] = weight * first
    mirrored[:, 0] = totals[1 + rows.factors : -1]
    of_pairs[:, 2] = weight * np.array(closed)  # with ΣA·B already taken off, so its own column stays 0
    return sums if np.isfinite(sums).all() else None


def _check_with_analyze(y: Floats, rows: DesignRows) -> None:
    """Hold what is made of SALib's estimators to its public function, on the first samples of one series."""
    if np.ptp(y[0, :_CHECKED_SAMPLES]) > 0:
        y = y[:, :_CHECKED_SAMPLES]
    sums = series_sums(y, rows)
    if sums is None or y[[0, -1]].var() < 1e-6 * np.mean(y**2):  # `analyze` would lose its digits
        return
    (ours,), _ = indices.point_estimate(sums[None], y.shape[1], rows)
    problem = {"num_vars": rows.factors, "names": [f"x{k}" for k in range(rows.factors)]}
    # Its bootstrap is no use on quasi-random rows, so ask for the least it allows, and ignore its complaints.
    with _FILTERING_WARNINGS, warnings.catch_warnings(action="ignore"):
        found = salib_import.sobol().analyze(problem, y.T.ravel(), bool(rows.mirrored), num_resamples=1, seed=1)
    theirs = np.concatenate([found["S1"], found["ST"], found["S2"][rows.pairs] if rows.mirrored else []])
    if not np.allclose(ours, theirs, rtol=_AGREEMENT, atol=_AGREEMENT):
        raise MclError(
            "SALib's `analyze` and its own estimators disagree, so no results were written. This version of SALib "
            "may define them otherwise: install SALib 1.6, and please report it."
        )


def _read(chunk: Chunk, quantity: int, out: Floats) -> bool:
    """Fill `out` (row × year, sample) with one quantity's design. False if it is out of reach, or damaged."""
    try:
        with open(chunk.file.path, "rb") as file:
            for block in chunk.blocks:
                if (values := chunk.file.layout.read(file, block, quantity)) is None:
                    return False
                start = block.first - chunk.first
                out[:, start : start + block.count] = values.T
    except OSError:
        return False
    return True


def _without_dropped(design: Floats) -> Floats:
    dropped = np.isnan(design[0])
    return design.compress(~dropped, axis=1) if dropped.any() else design


def rank(chunk: Chunk) -> SobolSums | None:
    """The task. None if this machine cannot read the rows as they were written."""
    years = chunk.centres.shape[1]
    result = SobolSums.empty(chunk.centres.size, chunk.rows)
    result.samples = sum(block.count for block in chunk.blocks)
    checks_left = _CHECKED_SERIES if chunk.first == 0 else 0
    # The spare line keeps rows a power of two apart from sharing cache sets.
    stored = np.empty((chunk.rows.count * years, result.samples + CACHE_LINE))[:, : result.samples]
    for quantity, centres in enumerate(chunk.centres):
        if not _read(chunk, quantity, stored):
            return None
        design = _without_dropped(stored)
        result.valid = design.shape[1]
        for year, centre in enumerate(centres if result.valid else []):
            y = design[year::years]
            with np.errstate(over="ignore", invalid="ignore"):  # the kernel's sums report it
                y -= centre
                sums = series_sums(y, chunk.rows)
            if sums is None:
                result.usable[quantity * years + year] = False
                continue
            result.sums[quantity * years + year] = sums
            if checks_left:
                _check_with_analyze(y, chunk.rows)
                checks_left -= 1
    return result


def _plain_sums(y: Floats, rows: DesignRows) -> Floats:
    """(column, 3), as the kernel adds them up, from a centred design (row, sample)."""
    a, b, ends = y[0], y[-1], y[[0, -1]]
    ab, ba = np.split(y[1:-1], [rows.factors])
    differences = ab - a
    columns = [
        np.column_stack([ends.sum(axis=1), (ends**2).sum(axis=1), np.zeros(2)]),
        np.column_stack([differences.sum(axis=1), (differences**2).sum(axis=1), (differences * b).sum(axis=1)]),
        np.array([[0, 0, (a * b).sum()]]),
        np.outer(ba.sum(axis=1), [1, 0, 0]),
        np.outer(np.einsum("jn,kn->jk", ba, ab)[rows.pairs], [0, 0, 1]),
    ]
    return np.concatenate(columns)


def from_design_alone(chunks: Iterable[Floats], centre: float, rows: DesignRows) -> indices.Indices | None:
    """One series' indices by SALib, with error bars from the scrambles. None if it cannot rank some chunk.

    Each chunk is (sample, row), starts at a multiple of SCRAMBLES, and has NaN for dropped samples.
    """
    by_salib = np.zeros((1, _columns(rows), 3))
    by_scramble = np.zeros((*by_salib.shape, SCRAMBLES))
    counts = np.zeros(SCRAMBLES)
    for chunk in chunks:
        y = np.ascontiguousarray(chunk.T) - centre
        if (valid := _without_dropped(y)).size:
            if (sums := series_sums(valid, rows)) is None:
                return None
            by_salib += sums
        for scramble in range(SCRAMBLES):
            own = _without_dropped(y[:, scramble::SCRAMBLES])
            by_scramble[0, ..., scramble] += _plain_sums(own, rows)
            counts[scramble] += own.shape[1]
    if not counts.any():
        return None
    found = indices.estimate(by_scramble, counts, rows)
    found.value[:], _ = indices.point_estimate(by_salib, int(counts.sum()), rows)
    return found
