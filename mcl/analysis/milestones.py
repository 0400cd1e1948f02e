"""A few points of an axis that stand for all of it."""

from collections.abc import Sequence

_INTERVALS = [factor * 10**power for power in range(16) for factor in (1, 2, 5)]


def steps(points: Sequence[float], most: int) -> list[int]:
    """Return the first and last steps, and between them those of round points. Failing those, evenly spaced ones."""
    last = len(points) - 1
    if last < most:
        return list(range(max(1, len(points))))
    for interval in _INTERVALS:
        found = {0, last, *(step for step, point in enumerate(points) if point % interval == 0)}
        if len(found) <= most:
            break
    if not min(most, 3) <= len(found) <= most:
        found = {round(k * last / (most - 1)) for k in range(most)}
    return sorted(found)
