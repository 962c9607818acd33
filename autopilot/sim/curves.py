"""The two kinds of curve that the game's figures come in. Both are level beyond their ends."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise


class Hermite:
    """From keys of (x, y, slope), or (x, y, slope in, slope out)."""

    def __init__(self, *keys: tuple[float, ...]) -> None:
        self._knots = [key[0] for key in keys]
        self._cubics = [(0.0, keys[0][1], 0.0, 0.0, 0.0)]
        for left, right in pairwise(keys):
            width = right[0] - left[0]
            chord, leaving, arriving = (right[1] - left[1]) / width, left[-1], right[2]
            square = (3 * chord - 2 * leaving - arriving) / width
            cube = (leaving + arriving - 2 * chord) / width**2
            self._cubics.append((left[0], left[1], leaving, square, cube))
        self._cubics.append((0.0, keys[-1][1], 0.0, 0.0, 0.0))

    def at(self, x: float) -> float:
        start, a, b, c, d = self._cubics[bisect_right(self._knots, x)]
        x -= start
        return a + x * (b + x * (c + x * d))


class Polyline:
    def __init__(self, knots: Sequence[float], values: Sequence[float]) -> None:
        self._knots = list(knots)
        self._lines = [(0.0, values[0], 0.0)]
        for (x0, y0), (x1, y1) in pairwise(zip(knots, values, strict=True)):
            self._lines.append((x0, y0, (y1 - y0) / (x1 - x0)))
        self._lines.append((0.0, values[-1], 0.0))

    def at(self, x: float) -> float:
        start, value, slope = self._lines[bisect_right(self._knots, x)]
        return value + slope * (x - start)


def lerp(start: float, end: float, share: float) -> float:
    """As the game's: it stops at the ends."""
    return start if share <= 0.0 else end if share >= 1.0 else start + (end - start) * share
