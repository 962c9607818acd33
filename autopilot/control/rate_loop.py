"""One axis's PID loop: rate error in, stick input out."""

from simple_pid import PID

from autopilot.control.profile import AxisLimits
from autopilot.control.settings import AttitudeSettings
from autopilot.vectors import ZERO

# The observer carries steady torques. The integral only trims what its model misses, and a
# faster one would add a slow tail to every turn.
INTEGRAL_TIME = 20.0
INTEGRAL_LIMIT = 0.25
# Each change of an input costs a call to the game, so one that is smaller than both of these, as
# a share of full input and in rad/s², is not made.
LEAST_CHANGE, LEAST_EFFECT = 1e-3, 5e-4


class _PlainPID(PID):
    """Always on and never limited, which spares each call three reads of a property."""

    auto_mode, output_limits = True, (None, None)


class RateLoop:
    def __init__(self, settings: AttitudeSettings) -> None:
        self.terms = ZERO
        """The latest P, I and D contributions to the input."""
        self._settings = settings
        self._pid = _PlainPID(sample_time=None, time_fn=float)  # always given game time as dt
        self._saturated = False
        self._input = 0.0

    def reset(self) -> None:
        self._pid.reset()
        self.terms = ZERO

    def update(
        self,
        wanted_rate: float,
        rate: float,
        feed_forward: float,
        limits: AxisLimits,
        integrate: bool,
        dt: float,
    ) -> float:
        pid, settings, authority = self._pid, self._settings, limits.full_acceleration
        ki, integral = 0.0, self.terms[1]
        is_full = abs(integral) > INTEGRAL_LIMIT and integral * (wanted_rate - rate) > 0.0
        if integrate and not (self._saturated or is_full):
            ki = limits.rate_gain / INTEGRAL_TIME if settings.ki is None else settings.ki
        pid.Kp, pid.Ki = limits.rate_gain / authority, ki / authority
        pid.Kd = settings.kd / authority
        pid.setpoint = wanted_rate
        demand = feed_forward + (pid.__call__(rate, dt) or 0.0)  # by name, which is quicker
        self.terms = pid.components
        self._saturated = not -1.0 < demand < 1.0
        if self._saturated:
            self._input = 1.0 if demand > 0 else -1.0
        elif (change := abs(demand - self._input)) > LEAST_CHANGE or (
            change * authority > LEAST_EFFECT
        ):
            self._input = demand
        return self._input
