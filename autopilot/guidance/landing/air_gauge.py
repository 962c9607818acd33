"""Measures a falling vessel's drag and lift against what was foreseen."""

import math

from autopilot import vectors
from autopilot.prediction.capsule import Capsule
from autopilot.state import Telemetry
from autopilot.state.airframe import ByMach

# The evidence of drag and of lift fades over these times.
DRAG_MEMORY, LIFT_MEMORY = 8.0, 25.0
# What was foreseen counts as so much evidence, in (m/s²)²·s.
DRAG_PRIOR, LIFT_PRIOR = 0.03, 0.003
# Further than this from tail first, or this soon after thrust or a staging, nothing is learnt.
WIDEST_ANGLE, QUIET_TIME = math.radians(25), 0.5
FACTOR_RANGE = (0.2, 5.0)


class AirGauge:
    def __init__(self) -> None:
        self._drag = self._lift = (0.0, 0.0)
        """The sums of what was expected times the surprise, and times itself."""
        self._time = self._quiet_from = -math.inf

    @property
    def has_felt_drag(self) -> bool:
        return self._drag[1] > 20 * DRAG_PRIOR

    def corrected(self, capsule: Capsule) -> Capsule:
        airframe, (least, most) = capsule.airframe, FACTOR_RANGE
        factor = min(max(1 + self._drag[0] / (self._drag[1] + DRAG_PRIOR), least), most)
        more, drag = self._lift[0] / (self._lift[1] + LIFT_PRIOR), airframe.drag
        lifts = (airframe.lift.at(mach) + more * drag.at(mach) for mach in drag.machs)
        lift = ByMach(drag.machs, tuple(lifts))
        return capsule._replace(airframe=airframe.draggier(factor)._replace(lift=lift))

    def update(self, now: Telemetry, capsule: Capsule) -> None:
        """`capsule` is as it was foreseen."""
        dt, self._time = min(now.time - self._time, 0.2), now.time
        if now.thrust or now.on_rails or not now.craft_is_current:
            self._quiet_from = now.time + QUIET_TIME
        air, velocity, felt = now.body.atmosphere, now.surface_velocity, now.specific_force
        speed, way = vectors.norm(velocity), vectors.unit(velocity)
        angle, flux = (
            math.pi - vectors.angle_between(now.nose, way),
            air.density(now.altitude) * speed,
        )
        is_quiet = now.time > max(self._quiet_from, now.staged_at + QUIET_TIME)
        if not (is_quiet and flux and angle < WIDEST_ANGLE and math.isfinite(felt[0])):
            return
        mach, load = speed / air.sound_speed(now.altitude), flux * speed / 2 / now.mass
        drag = load * capsule.airframe.drag_area(mach, flux, angle)
        self._drag = _added(self._drag, drag, -vectors.dot(felt, way) - drag, dt, DRAG_MEMORY)
        lift = -vectors.dot(felt, vectors.unit(vectors.reject(now.nose, way)))
        surprise = lift - load * angle * capsule.airframe.lift.at(mach)
        unit = load * angle * capsule.airframe.drag.at(mach)
        self._lift = _added(self._lift, unit, surprise, dt, LIFT_MEMORY)


def _added(
    sums: tuple[float, float], expected: float, surprise: float, dt: float, memory: float
) -> tuple[float, float]:
    kept = memory / (memory + dt)
    return kept * sums[0] + expected * surprise * dt, kept * sums[1] + expected**2 * dt
