"""Learns how the vessel answers its inputs: the delay, and each axis's lag and true torque.

Every pairing of delay and lag is run as a candidate. The one whose predicted acceleration
best matches the measured one wins, and the ratio of the two is the true torque. Accelerations
here are in units of the reported full acceleration, so a truthful craft has a gain of 1.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

MAX_DELAY_TICKS = 7
# The rate at which an actuator closes its gap, 1/s: from instant, through wheels (30) and
# slow gimbals (5 to 10), to worse than any stock part.
RESPONSE_SPEEDS = (50.0, 39.0, 30.0, 23.0, 17.5, 13.5, 10.4, 8.0, 6.3, 5.0, 3.8, 2.8)
WHEEL_LAG = 2
ASSUMED_DELAY_TICKS = 2
GAIN_RANGE = (0.02, 50.0)

# A stretch of flight counts as evidence only when the input moved by this much and a candidate
# explains this much of what followed. A gust fails the second test, so it is not learnt as
# weak torque.
LEAST_EXCITATION = 0.01
LEAST_EXPLAINED = 0.9
# Evidence fades only as new evidence arrives, so a long quiet hold forgets nothing.
EVIDENCE_KEPT = 0.95
PRIOR_WEIGHT = 1e-3

_SHAPE = (3, len(RESPONSE_SPEEDS), MAX_DELAY_TICKS + 1)


def closing_fractions(tick: float) -> NDArray[np.float64]:
    """The share of its gap that each candidate actuator closes in one tick."""
    return np.array([min(1.0, speed * tick) for speed in RESPONSE_SPEEDS])


class ResponseEstimator:
    def __init__(self) -> None:
        self.delay_ticks = ASSUMED_DELAY_TICKS
        self.lags = [WHEEL_LAG] * 3
        """Per axis, an index into RESPONSE_SPEEDS."""
        self.gains = [1.0, 1.0, 1.0]
        self._tick = 0.0
        self._closing = closing_fractions(1.0)
        self._delivered = np.zeros(_SHAPE)
        self._smooth, self._trend = np.zeros(_SHAPE), np.zeros(_SHAPE)
        self._seen_smooth, self._seen_trend = [0.0] * 3, [0.0] * 3
        self._xx, self._xy, self._yy = np.zeros(_SHAPE), np.zeros(_SHAPE), [0.0] * 3
        self._misfit = np.zeros(_SHAPE)
        self._evidence_xx, self._evidence_xy = np.zeros(_SHAPE), np.zeros(_SHAPE)
        for axis in range(3):
            self.assume(axis, 1.0, WHEEL_LAG, ASSUMED_DELAY_TICKS)

    def assume(self, axis: int, gain: float, lag: int, delay_ticks: int) -> None:
        """Drop an axis's evidence, and believe this until there is more."""
        lags, delays = np.indices(_SHAPE[1:])
        self._misfit[axis] = 0.05 * (abs(lags - lag) + 2 * abs(delays - delay_ticks))
        self._evidence_xx[axis], self._evidence_xy[axis] = PRIOR_WEIGHT, PRIOR_WEIGHT * gain
        self._xx[axis] = self._xy[axis] = self._yy[axis] = 0.0
        self.gains[axis], self.lags[axis] = gain, lag

    def delivered(self, axis: int) -> float:
        """The input that the actuator gave on the latest tick."""
        return self._delivered.item(axis, self.lags[axis], self.delay_ticks)

    def closing_fraction(self, axis: int) -> float:
        return self._closing.item(self.lags[axis])

    def advance(self, inputs: Sequence[float], tick: float) -> None:
        """Run every candidate through one tick, after sending `inputs`."""
        if tick != self._tick:
            self._tick, self._closing = tick, closing_fractions(tick)
        delivered = self._delivered
        undelayed = delivered[:, :, 0]
        fresh = undelayed + (np.array(inputs)[:, None] - undelayed) * self._closing
        delivered[:, :, 1:] = delivered[:, :, :-1]
        delivered[:, :, 0] = fresh

    def learn(
        self, seen: Sequence[float], bandwidths: Sequence[float], noises: Sequence[float]
    ) -> None:
        """Weigh the candidates against the acceleration `seen` on the latest tick.

        Both sides pass through the same band: its top (`bandwidths`, 1/s) keeps out rate
        noise (`noises`, in seconds of full acceleration), its bottom steady torques.
        """
        fast = [min(1.0, 2 * bandwidth * self._tick) for bandwidth in bandwidths]
        band = []
        for axis in range(3):
            self._seen_smooth[axis] += (seen[axis] - self._seen_smooth[axis]) * fast[axis]
            value = self._seen_smooth[axis] - self._seen_trend[axis]
            self._seen_trend[axis] += value * fast[axis] / 8
            self._yy[axis] += (value * value - self._yy[axis]) * fast[axis] / 8
            band.append(value)
        fast_3d, band_3d = np.array((fast, band)).reshape(2, 3, 1, 1)
        slow_3d = fast_3d / 8
        self._smooth += (self._delivered - self._smooth) * fast_3d
        predicted = self._smooth - self._trend
        self._trend += predicted * slow_3d
        self._xx += (predicted * predicted - self._xx) * slow_3d
        self._xy += (predicted * band_3d - self._xy) * slow_3d

        learnt = False
        for axis in range(3):
            # The loop answers noise too, and a fit to that would only find the loop's own gain.
            least = LEAST_EXCITATION + 3 * noises[axis] * fast[axis] / self._tick
            excitation = predicted.item(axis, self.lags[axis], self.delay_ticks)
            if abs(excitation) > least and self._yy[axis] > 0:
                learnt |= self._weigh(axis, fast[axis])
        if learnt:
            self._choose()

    def _weigh(self, axis: int, weight: float) -> bool:
        xx, xy = self._xx[axis], self._xy[axis]
        gains = np.minimum(np.maximum(xy / (xx + 1e-12), GAIN_RANGE[0]), GAIN_RANGE[1])
        # The floor keeps one lucky fit from outweighing all the rest.
        unexplained = 1.001 + gains * (gains * xx - 2 * xy) / self._yy[axis]
        if unexplained.min() > 1 - LEAST_EXPLAINED:
            return False
        kept = EVIDENCE_KEPT ** (weight / 0.4)
        self._misfit[axis] = self._misfit[axis] * kept + np.log(unexplained)
        self._evidence_xx[axis] = self._evidence_xx[axis] * kept + xx
        self._evidence_xy[axis] = self._evidence_xy[axis] * kept + gains * xx
        return True

    def _choose(self) -> None:
        # The delay is the link's, so all three axes vote on it.
        delay = self.delay_ticks = int(self._misfit.min(axis=1).sum(axis=0).argmin())
        self.lags = self._misfit[:, :, delay].argmin(axis=1).tolist()
        self.gains = [
            self._evidence_xy.item(axis, lag, delay) / self._evidence_xx.item(axis, lag, delay)
            for axis, lag in enumerate(self.lags)
        ]
