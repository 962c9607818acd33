"""Measures the noise on one axis's rate."""

from collections import deque

# A median over this many ticks ignores the few that a gust upsets.
WINDOW = 31
# It moves slowly and sorting is dear, so it is taken once in so many ticks, and by this share.
SORT_TICKS, SORT_SHARE = 8, 0.5
# The median of |second difference| of white noise, in standard deviations: 0.6745·√6.
_MEDIAN_TO_DEVIATION = 1 / 1.652


class NoiseMeter:
    def __init__(self) -> None:
        self.deviation = 0.0
        self._unexpected = self._usual = 0.0
        self._jumps: deque[float] = deque([0.0], maxlen=WINDOW)
        self._count = 0

    def update(self, unexpected: float, excusable: float) -> float:
        """`unexpected` is the tick's change of rate that the model did not foresee, and
        `excusable` how much of it a late or early input could have caused. Gives the deviation."""
        jump, self._unexpected = abs(unexpected - self._unexpected), unexpected
        self._jumps.append(self._usual if self._usual < jump <= excusable else jump)
        count = self._count = self._count + 1
        if count <= WINDOW or not count % SORT_TICKS:
            median = sorted(self._jumps)[(len(self._jumps) - 1) // 2]
            self._usual += (median - self._usual) * (1.0 if count <= WINDOW else SORT_SHARE)
            self.deviation = self._usual * _MEDIAN_TO_DEVIATION
        return self.deviation
