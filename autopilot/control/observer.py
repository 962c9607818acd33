"""One axis's rate with the noise taken out, and the steady torque that acts on it."""

from collections import deque

# A median over this many ticks ignores the few that a sudden input or gust upsets.
NOISE_WINDOW = 31
# The median of |second difference| of white noise, in standard deviations: 0.6745·√6.
_MEDIAN_TO_DEVIATION = 1 / 1.652


class RateObserver:
    """Follows the rate that the inputs should give, and corrects it by the measured one.

    The inputs reach the estimate at once, so a low bandwidth filters noise without adding
    lag to the loop.
    """

    def __init__(self) -> None:
        self.rate = 0.0
        self.disturbance = 0.0
        """In units of the reported full acceleration."""
        self.noise = 0.0
        """Standard deviation of the measured rate."""
        self._measured = 0.0
        self._surprise = 0.0
        self._jumps = deque([0.0] * NOISE_WINDOW, maxlen=NOISE_WINDOW)

    def restart(self, rate: float) -> None:
        self.rate = self._measured = rate
        self.disturbance = self._surprise = 0.0

    def update(
        self, measured: float, expected_change: float, reported: float, bandwidth: float, dt: float
    ) -> None:
        """`expected_change` is what inputs and coupling should have added to the rate."""
        surprise = measured - self._measured - expected_change
        self._jumps.append(abs(surprise - self._surprise))
        self._measured, self._surprise = measured, surprise
        median = sorted(self._jumps)[NOISE_WINDOW // 2]
        self.noise += 0.1 * (median * _MEDIAN_TO_DEVIATION - self.noise)

        self.rate += expected_change + self.disturbance * reported * dt
        innovation = measured - self.rate
        # Two real poles, at the bandwidth and at twice it.
        slow, fast = 1 / (1 + bandwidth * dt), 1 / (1 + 2 * bandwidth * dt)
        self.rate += (1 - slow * fast) * innovation
        self.disturbance += (1 - slow) * (1 - fast) * innovation / (reported * dt)
