"""Reading between the rows of a table. For one value, numpy takes ten times as long."""

import bisect
from collections.abc import Sequence


def interpolate(xs: Sequence[float], ys: Sequence[float], x: float) -> float:
    """Along straight lines, and level beyond the ends. `xs` rise."""
    index = bisect.bisect(xs, x)
    if not 0 < index < len(xs):
        return ys[-1 if index else 0]
    share = (x - xs[index - 1]) / (xs[index] - xs[index - 1])
    return ys[index - 1] + share * (ys[index] - ys[index - 1])
