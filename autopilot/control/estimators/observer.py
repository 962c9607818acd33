"""One axis's rate with the noise taken out, and the steady torque that acts on it."""

# Until the noise has been measured, it would be taken for a large disturbance.
BLIND_TICKS = 6


class RateObserver:
    """Follows the rate that the inputs should give, and corrects it by the measured one.

    The inputs reach the estimate at once, so a low bandwidth filters noise without adding
    lag to the loop.
    """

    def __init__(self) -> None:
        self.rate = 0.0
        self.disturbance = 0.0
        """In units of the reported full acceleration."""
        self._age = 1

    def restart(self, rate: float) -> None:
        self.rate, self.disturbance, self._age = rate, 0.0, 1

    def update(
        self, measured: float, expected_change: float, reported: float, bandwidth: float, dt: float
    ) -> float:
        """`expected_change` is what inputs and coupling should have added to the rate.

        Returns the innovation: the measured rate less the predicted one.
        """
        self.rate += expected_change + self.disturbance * reported * dt
        innovation = measured - self.rate
        # Two real poles, at the bandwidth and at twice it.
        slow, fast = 1 / (1 + bandwidth * dt), 1 / (1 + 2 * bandwidth * dt)
        # A fresh estimate is the plain mean of its few samples, and too rough to show a torque.
        self._age += 1
        settled, fresh = 1 - slow * fast, 1 / self._age
        self.rate += (fresh if fresh > settled else settled) * innovation
        if self._age > BLIND_TICKS and self._age * settled > 1:
            self.disturbance += (1 - slow) * (1 - fast) * innovation / (reported * dt)
        return innovation

    def jump_to(self, measured: float, disturbance: float) -> None:
        """For a push too plain to need filtering. No more than full input could answer it."""
        self.rate, self.disturbance = measured, max(-1.0, min(disturbance, 1.0))
