"""`launch`."""

import math
from collections.abc import Sequence
from itertools import takewhile
from typing import Annotated

from pydantic import Field

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import Degrees, Length, Pressure
from autopilot.guidance.ascent.ascent import Ascent
from autopilot.guidance.ascent.limits import AscentOrder, low_orbit
from autopilot.guidance.ascent.to_orbit import ORBIT_TOLERANCE
from autopilot.guidance.burns import apsides
from autopilot.guidance.burns.plane_change import change_inclination
from autopilot.guidance.delta_v import phases_left
from autopilot.guidance.moves import Move
from autopilot.prediction.situation import situation_of
from autopilot.state import Telemetry
from autopilot.steps.base import (
    Maneuver,
    Whereabouts,
    check_apsis,
    check_lasting,
    kilometres,
    orbit_reached,
)

# Lower than this above the air, the peaks or the launch site, an orbit has no room for error.
LEAST_CLEARANCE = 1000.0
# The second is for an orbit that a solid motor has made.
INCLINATION_TOLERANCE, ROUGH_INCLINATION = math.radians(0.5), math.radians(5)
# After this many moves, an orbit that meets the goal is left as it is.
MOST_TRIMS = 4


class Launch(Maneuver):
    """From the ground to a circular orbit."""

    kind = "launch"
    short_key = "altitude"

    altitude: Annotated[Length, Field(gt=0)] | None = None
    """Of the orbit. Without it, a low orbit of whatever body the vessel stands on."""
    inclination_deg: Annotated[Degrees, Field(ge=-180, le=180)] | None = Field(
        default=None, alias="inclination"
    )
    """A negative one leaves southward. Without it, due east."""
    max_q: Annotated[Pressure, Field(ge=1000)] | None = None
    """The dynamic pressure at which the throttle is closed down."""
    max_aoa_deg: Annotated[Degrees, Field(ge=0.5, le=45)] | None = Field(
        default=None, alias="max_aoa"
    )
    """The largest angle of attack at 10 kPa."""
    turn_end: Annotated[Length, Field(gt=0)] | None = None
    """Be level at this altitude, in place of the planned turn."""

    def describe(self) -> str:
        height = "a low orbit" if self.altitude is None else kilometres(self.altitude)
        tilt = "" if self.inclination_deg is None else f", inclination {self.inclination_deg:g}"
        return f"launch to {height}{tilt}"

    def cannot_follow(self, where: Whereabouts) -> str | None:
        if where.on_ground is False:
            return f"'launch' cannot follow '{where.after}', which ends in space; land first"
        return None

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        if not self.has_reached_goal(now):
            return (
                bool(flown) and situation_of(now) == "orbiting" and not _throttled_delta_v(now) > 1
            )
        radius, orbit = now.body.radius + self._order(now).altitude, now.orbit
        is_exact = max(orbit.apoapsis - radius, radius - orbit.periapsis) <= ORBIT_TOLERANCE
        return (
            is_exact or len(flown) >= MOST_TRIMS or _throttled_delta_v(now) < self._trim_cost(now)
        )

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        order, orbit, situation = self._order(now), now.orbit, situation_of(now)
        self._check_altitude(now, order.altitude)
        if situation in ("landed", "falling"):
            if now.grounded and flown:
                raise MissionError("the vessel is back on the ground")
            return Ascent(order)
        if situation == "escaping":
            raise apsides.TooLateError("the vessel is escaping")
        if order.inclination is not None and self._tilt_error(now) > INCLINATION_TOLERANCE:
            return change_inclination(now, settings, abs(order.inclination))
        radius = now.body.radius + order.altitude
        is_off = abs(orbit.periapsis - radius) > ORBIT_TOLERANCE
        if is_off and orbit.apoapsis > radius - ORBIT_TOLERANCE:
            return apsides.change_periapsis(now, settings, order.altitude)
        return apsides.change_apoapsis(now, settings, order.altitude)

    def goal(self, now: Telemetry) -> str:
        altitude, orbit = self._order(now).altitude, now.orbit
        check_lasting(now)
        is_rough = _has_only_solids(now)
        if self._tilt_error(now) > (ROUGH_INCLINATION if is_rough else INCLINATION_TOLERANCE):
            raise MissionError(
                f"it has missed {self.inclination_deg:g}°: it is {orbit_reached(now)}"
            )
        if is_rough:
            off = max(
                abs(r - now.body.radius - altitude) for r in (orbit.periapsis, orbit.apoapsis)
            )
            cause = "since a solid motor cannot be stopped"
            return f"{orbit_reached(now)}: up to {off / 1000:.1f} km off what was asked, {cause}"
        check_apsis(now, altitude, orbit.periapsis)
        return check_apsis(now, altitude, orbit.apoapsis)

    def _order(self, now: Telemetry) -> AscentOrder:
        inclination, max_aoa = self.inclination_deg, self.max_aoa_deg
        return AscentOrder(
            self.altitude or low_orbit(now.body),
            None if inclination is None else math.radians(inclination),
            self.max_q or AscentOrder.max_q,
            math.radians(max_aoa) if max_aoa else AscentOrder.max_angle_of_attack,
            self.turn_end,
        )

    def _tilt_error(self, now: Telemetry) -> float:
        asked = self.inclination_deg
        return 0.0 if asked is None else abs(now.orbit.inclination - math.radians(abs(asked)))

    def _trim_cost(self, now: Telemetry) -> float:
        """With room to spare."""
        radius, orbit = now.body.radius + self._order(now).altitude, now.orbit
        off = abs(orbit.apoapsis - radius) + abs(orbit.periapsis - radius)
        return 2 + off * math.tau / orbit.period

    def _check_altitude(self, now: Telemetry, altitude: float) -> None:
        body = now.body
        lowest = max(body.floor - body.radius, now.altitude * now.grounded) + LEAST_CLEARANCE
        highest = body.sphere_of_influence - body.radius
        if not lowest <= altitude < highest:
            clears = "air" if body.atmosphere.depth else "peaks"
            raise MissionError(
                f"an orbit of {body.name} must be between {lowest / 1000:.1f} km, to clear its "
                f"{clears}, and {highest / 1000:.0f} km, not {altitude / 1000:g} km"
            )


def _throttled_delta_v(now: Telemetry) -> float:
    """Up to the next solid motor."""
    phases = takewhile(lambda phase: not phase.is_solid, phases_left(now))
    return sum(phase.delta_v for phase in phases)


def _has_only_solids(now: Telemetry) -> bool:
    """The orbit was made by a solid motor, and no engine with a throttle comes next."""
    lit = now.craft.lit(now.craft.stage).values()
    return bool(lit) and not any(engine.throttles for engine in lit) and not _throttled_delta_v(now)
