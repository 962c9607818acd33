"""One axis's rate with the noise taken out, and the steady torque that acts on it."""

# Until the noise has been measured, it would be taken for a large disturbance.
BLIND_TICKS = 6.0


class RateObserver:
    """Follows the rate that the inputs should give, and corrects it by the measured one.

    The inputs reach the estimate at once, so a low bandwidth filters noise without adding
    lag to the loop.
    """

    def __init__(self) -> None:
        self.rate = 0.0
        self.disturbance = 0.0
        """In units of the reported full acceleration."""
        self._age = 1.0

    def restart(self, rate: float) -> None:
        self.rate, self.disturbance, self._age = rate, 0.0, 1.0

    def update(
        self, measured: float, expected_change: float, reported: float, bandwidth: float, dt: float
    ) -> float:
        """`expected_change` is what inputs and coupling should have added to the rate.

        Returns the innovation: the measured rate less the predicted one.
        """
        full_change, step = reported * dt, bandwidth * dt
        predicted = self.rate + expected_change + self.disturbance * full_change
        innovation = measured - predicted
        # Two real poles, at the bandwidth and at twice it.
        slow, fast = 1.0 / (1.0 + step), 1.0 / (1.0 + 2.0 * step)
        # A fresh estimate is the plain mean of its few samples, and too rough to show a torque.
        age = self._age = self._age + 1.0
        settled = 1.0 - slow * fast
        is_settled = age * settled > 1.0
        self.rate = predicted + (settled * innovation if is_settled else innovation / age)
        if is_settled and age > BLIND_TICKS:
            self.disturbance += (1.0 - slow) * (1.0 - fast) * innovation / full_change
        return innovation

    def jump_to(self, measured: float, disturbance: float) -> None:
        """For a push too plain to need filtering. No more than full input could answer it."""
        self.rate, self.disturbance = measured, max(-1.0, min(disturbance, 1.0))
