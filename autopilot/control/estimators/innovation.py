"""Watches how far one axis departs from its model: when to study it, and when to back off."""

import math

# Departures count from this share of one tick of full input, and this far above the noise.
LEAST_SURPRISE = 0.005
NOISE_DEVIATIONS = 3.5
# Each swing of an unexplained oscillation costs this share of the bandwidth, which comes back
# over the recovery time. Swings further apart than a slow mode can make them are not one.
LEAST_SWING = 0.03
SWING_COST = 0.12
SWINGS_FORGIVEN = 3
LONGEST_SWING = 1.2
RECOVERY_TIME = 10.0
LEAST_CONFIDENCE = 0.1


class InnovationMonitor:
    def __init__(self) -> None:
        self.confidence = 1.0
        """The share of its full bandwidth at which the axis may be flown."""
        self.swings = 0
        """How many times in a row the departure has changed sides."""
        self._level = 0.0
        self._side = 0.0
        self._since_swing = math.inf

    def update(self, innovation: float, unit: float, noise: float, share: float, dt: float) -> bool:
        """Whether the model is wrong. `unit` is the rate that one tick of full input adds, and
        `share` how much of each innovation the smoothing lets in."""
        level = self._level = self._level + (innovation - self._level) * share
        self._since_swing += dt
        if self._since_swing > LONGEST_SWING:
            self.swings = 0
            if self.confidence < 1.0:
                self.confidence += (1.0 - self.confidence) * dt / RECOVERY_TIME
        least = LEAST_SURPRISE * unit
        if -least <= level <= least:
            return False
        size = abs(level) - NOISE_DEVIATIONS * noise * math.sqrt(share / (2.0 - share))
        if size > LEAST_SWING * unit and level * self._side <= 0.0:
            self._side, self._since_swing = level, 0.0
            self.swings += 1
            if self.swings > SWINGS_FORGIVEN:
                self.confidence = max(LEAST_CONFIDENCE, self.confidence * (1 - SWING_COST))
        return size > least

    def explained(self) -> None:
        """The cause has been found, so there is no more need for caution."""
        self.confidence, self.swings = 1.0, 0
