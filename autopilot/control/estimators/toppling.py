"""How hard the air turns a vessel that flies tail first further from its course, or back onto it.

The torque grows with the angle, too quickly for the disturbance estimate to follow. So its slope is
fitted, against the angle times the dynamic pressure. That of a stable vessel falls threefold as it
goes subsonic, too quickly for the fit, so it is taken from the game where the game will say.
"""

from autopilot import vectors
from autopilot.state import Telemetry
from autopilot.vectors import ZERO, Vector

# The cosine of the angle from the airflow within which the torque is in proportion to it.
LINEAR = 0.9
LEAST_PRESSURE = 1000.0
# What changes more slowly than over the first time is left to the disturbance estimate. The
# evidence fades over the second.
STEADY_TIME, MEMORY_TIME = 1.0, 10.0
# A fit that explains this share of the variance is half believed.
HALF_BELIEVED = 0.05


class Toppling:
    def __init__(self) -> None:
        self._forget()

    def _forget(self) -> None:
        self.stiffness = 0.0
        """In rad/s² for each radian."""
        self.acceleration = ZERO
        """About the stick axes."""
        self._load = self._mean_load = self._mean_seen = ZERO
        self._xx = self._xy = self._yy = 0.0

    @property
    def is_tail_first(self) -> bool:
        """In air that is thick enough to swing the vessel."""
        return self._load != ZERO

    def learn(self, unexplained: Vector, dt: float) -> None:
        """While it `is_tail_first`: what the last `dt` showed, beyond inputs and `acceleration`."""
        x = vectors.subtract(self._load, self._mean_load)
        y = vectors.subtract(vectors.add(unexplained, self.acceleration), self._mean_seen)
        share, kept = dt / (dt + STEADY_TIME), MEMORY_TIME / (dt + MEMORY_TIME)
        self._mean_load = vectors.add_scaled(self._mean_load, x, share)
        self._mean_seen = vectors.add_scaled(self._mean_seen, y, share)
        self._xx = kept * self._xx + vectors.dot(x, x)
        self._xy = kept * self._xy + vectors.dot(x, y)
        self._yy = kept * self._yy + vectors.dot(y, y)

    def update(self, now: Telemetry) -> None:
        pressure, (x, y, z) = now.dynamic_pressure, ZERO
        if pressure > LEAST_PRESSURE and not now.grounded:
            x, y, z = vectors.apply(now.stick_axes, vectors.unit(now.surface_velocity))
        if -z < LINEAR:
            if self._load is not ZERO:
                self._forget()
            return
        self._load, self.stiffness = (-y * pressure, x * pressure, 0.0), 0.0
        if (told := _told(now)) < 0:
            self.stiffness = told * pressure
        elif self._xy > 0:
            explained = self._xy**2 / (self._xx * self._yy)
            belief = explained / (explained + HALF_BELIEVED)
            self.stiffness = belief * self._xy / self._xx * pressure
        self.acceleration = vectors.scale(self._load, self.stiffness / pressure)


def _told(now: Telemetry) -> float:
    """The stiffness for each pascal, or zero."""
    craft = now.craft
    toppling = craft.airframe[1].toppling if craft.airframe and now.craft_is_current else None
    if toppling is None or craft.axis[2] < LINEAR or craft.has_fired_parachutes:
        return 0.0
    mach = vectors.norm(now.surface_velocity) / now.body.atmosphere.sound_speed(now.altitude)
    return toppling.at(mach) / max(now.inertia[:2])
