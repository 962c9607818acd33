"""Measures the noise on one axis's rate."""

from collections import deque

# A median over this many ticks ignores the few that a gust upsets.
WINDOW = 31
# The median of |second difference| of white noise, in standard deviations: 0.6745·√6.
_MEDIAN_TO_DEVIATION = 1 / 1.652


class NoiseMeter:
    def __init__(self) -> None:
        self.deviation = 0.0
        self._unexpected = 0.0
        self._jumps: deque[float] = deque([0.0], maxlen=WINDOW)
        self._count = 0

    def update(self, unexpected: float, excusable: float) -> float:
        """`unexpected` is the tick's change of rate that the model did not foresee, and
        `excusable` how much of it a late or early input could have caused. Gives the deviation."""
        jump, self._unexpected = abs(unexpected - self._unexpected), unexpected
        usual = self.deviation / _MEDIAN_TO_DEVIATION
        self._jumps.append(usual if usual < jump <= excusable else jump)
        self._count += 1
        warming_up = self._count <= WINDOW
        if warming_up or self._count % 4 == 0:  # the median moves slowly, and sorting is dear
            median = sorted(self._jumps)[(len(self._jumps) - 1) // 2] * _MEDIAN_TO_DEVIATION
            self.deviation += (median - self.deviation) * (1.0 if warming_up else 0.3)
        return self.deviation
