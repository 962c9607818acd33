"""One axis's PID loop: rate error in, stick input out."""

from simple_pid import PID

from autopilot.control.settings import AttitudeSettings

# The observer carries steady torques. The integral only trims what its model misses, and a
# faster one would add a slow tail to every turn.
INTEGRAL_TIME = 20.0
INTEGRAL_LIMIT = 0.25
# Finer inputs move nothing that can be seen, and each change costs a call to the game.
INPUT_STEP = 2.0**-13


class RateLoop:
    def __init__(self, settings: AttitudeSettings) -> None:
        self._settings = settings
        self._pid = PID(sample_time=None, time_fn=float)  # always given game time as dt
        self._saturated = False

    @property
    def terms(self) -> tuple[float, float, float]:
        """The latest P, I and D contributions to the input."""
        p, i, d = self._pid.components
        return p, i, d

    def reset(self) -> None:
        self._pid.reset()

    def update(
        self,
        wanted_rate: float,
        rate: float,
        feed_forward: float,
        rate_gain: float,
        authority: float,
        integrate: bool,
        dt: float,
    ) -> float:
        """The input, for an axis whose full input gives the acceleration `authority`."""
        pid, settings = self._pid, self._settings
        ki = rate_gain / INTEGRAL_TIME if settings.ki is None else settings.ki
        growing = self.terms[1] * (wanted_rate - rate) > 0
        if self._saturated or not integrate or (growing and abs(self.terms[1]) > INTEGRAL_LIMIT):
            ki = 0.0
        pid.tunings = (rate_gain / authority, ki / authority, settings.kd / authority)
        pid.setpoint = wanted_rate
        demand = feed_forward + (pid(rate, dt=dt) or 0.0)
        self._saturated = abs(demand) >= 1
        return round(max(-1.0, min(1.0, demand)) / INPUT_STEP) * INPUT_STEP
