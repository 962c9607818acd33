"""`launch`."""

import math
from collections.abc import Sequence
from itertools import takewhile
from typing import Annotated, Any

from pydantic import Field, model_validator

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.text import match, quote
from autopilot.files.units import Degrees, Length, Pressure, Text
from autopilot.guidance.ascent.ascent import Ascent
from autopilot.guidance.ascent.limits import AscentOrder, low_orbit
from autopilot.guidance.ascent.to_orbit import ORBIT_TOLERANCE
from autopilot.guidance.ascent.window import PadWait, next_window, plane_called
from autopilot.guidance.burns import apsides
from autopilot.guidance.burns.plane_change import change_inclination, into_plane
from autopilot.guidance.delta_v import phases_left
from autopilot.guidance.docking.finding import read_traffic
from autopilot.guidance.moves import Forecast, Move
from autopilot.guidance.planning import PLANNING_TIME
from autopilot.guidance.queries import survey
from autopilot.guidance.transfer.route import route_to
from autopilot.prediction.situation import situation_of
from autopilot.state import Needs, Run, Setpoint, Telemetry
from autopilot.steps.base import (
    Maneuver,
    Step,
    Whereabouts,
    check_apsis,
    check_lasting,
    kilometres,
    orbit_reached,
)
from autopilot.steps.transfer import Transfer

# Lower than this above the air, the peaks or the launch site, an orbit has no room for error.
LEAST_CLEARANCE = 1000.0
# The second is for an orbit that a solid motor has made.
INCLINATION_TOLERANCE, ROUGH_INCLINATION = math.radians(0.5), math.radians(5)
# After this many moves, an orbit that meets the goal is left as it is.
MOST_TRIMS = 4
# An orbit is trimmed into another's plane if it is off by the first, and misses it by the second.
# A tilt of more than the third, from a site that never passes under the plane, is left.
PLANE_TRIM, PLANE_TOLERANCE, MOST_MENDED = map(math.radians, (0.07, 0.1, 1.0))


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
    plane: Text | None = None
    """`target`, or the name of a moon or a vessel. It waits on the ground for that plane."""
    bound_for: Text | None = Field(default=None, alias="for")
    """A planet or a moon. It waits on the ground for the window, and launches toward it."""

    @model_validator(mode="after")
    def _has_one_plane(self) -> "Launch":
        if self.plane and self.inclination_deg is not None:
            raise ValueError("give either a 'plane' or an 'inclination'")
        if self.plane and self.bound_for:
            raise ValueError("give either a 'plane', or the body that it is 'for'")
        return self

    def needs(self) -> Needs:
        return Needs(craft=True, planner=True, vessels=bool(self.plane))

    def before(self, following: Step | None) -> "Launch":
        onward = following if isinstance(following, Transfer) and not self.plane else None
        if self.bound_for and not (onward and match(self.bound_for, [onward.to])):
            onward = Transfer(to=self.bound_for)
        return _Outbound.model_construct(None, **dict(self), onward=onward) if onward else self

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        if not self.plane:
            return (yield from super().run(telemetry, settings))
        telemetry, traffic = yield from read_traffic(telemetry)
        into = self._into_plane(telemetry._replace(traffic=traffic))
        telemetry = yield from into.run(telemetry, settings)
        return (yield Setpoint(note=into.goal(telemetry)))

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        if self.plane:
            return self._into_plane(now).estimate(now, settings)
        return super().estimate(now, settings)

    def _into_plane(self, now: Telemetry) -> "_IntoPlane":
        plane = plane_called(now, self.plane or "")
        left = plane.least_tilt(now) if situation_of(now) != "orbiting" else 0.0
        keys = dict(self) | {
            "plane": None,
            "goal_plane": plane,
            "left": left * (left > MOST_MENDED),
        }
        return _IntoPlane.model_construct(None, **keys)

    def describe(self) -> str:
        height = "a low orbit" if self.altitude is None else kilometres(self.altitude)
        tilt = "" if self.inclination_deg is None else f", inclination {self.inclination_deg:g}"
        if self.plane:
            tilt = (
                f", in the plane of {'the target' if self.plane == 'target' else quote(self.plane)}"
            )
        return f"launch to {height}{tilt}" + (f", for {self.bound_for}" if self.bound_for else "")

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
        if self.plane:  # `run` has checked the goal of `_IntoPlane`
            return ""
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


class _IntoPlane(Launch):
    searches = True

    goal_plane: Any
    left: float
    """The tilt that its latitude leaves, if that is too much to take out."""

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        is_level = self._tilt(now) < self.left + PLANE_TRIM or self.left or len(flown) > MOST_TRIMS
        return super().is_done(now, flown) and bool(is_level or not _throttled_delta_v(now) > 1)

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        plane, waited = self.goal_plane, [move for move in flown if isinstance(move, PadWait)]
        if situation_of(now) == "orbiting" and not self.left and self._tilt(now) > PLANE_TRIM:
            return into_plane(now, settings, plane.normal)
        move = super().next_move(now, settings, flown[len(waited) :])
        if not isinstance(move, Ascent):
            return move
        ascent = move._replace(plane=plane.reachable_normal(now))
        if waited or not now.grounded:
            return ascent
        return next_window(now, plane, ascent.foresee(now, settings), PLANNING_TIME)

    def goal(self, now: Telemetry) -> str:
        tilt, name = self._tilt(now), quote(self.goal_plane.name)
        reached = f"{super().goal(now)}, {math.degrees(tilt):.2f}° from the plane of {name}"
        if tilt > self.left + (INCLINATION_TOLERANCE if self.left else PLANE_TOLERANCE):
            raise MissionError(f"it has missed the plane: it is {reached}")
        return reached + ", which never passes over the launch site" * bool(self.left)

    def _tilt(self, now: Telemetry) -> float:
        return vectors.angle_between(now.orbit_normal, self.goal_plane.normal)


class _Outbound(Launch):
    """For a transfer that leaves the body, it waits on the ground, where any warp is allowed."""

    searches = True

    onward: Any

    def goes_to(self) -> str:
        return str(self.onward.to)

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        telemetry = yield from survey(telemetry, [self.onward.to])
        run = other.run if (other := self._at_home(telemetry)) else super().run
        return (yield from run(telemetry, settings))

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        estimate = other.estimate if (other := self._at_home(now)) else super().estimate
        return estimate(now, settings)

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        from autopilot.guidance.ascent.departure_window import wait_for_departure

        waited = [move for move in flown if isinstance(move, PadWait)]
        move = super().next_move(now, settings, flown[len(waited) :])
        if not isinstance(move, Ascent) or not now.grounded:
            return move
        if waited:
            return (
                move if self.inclination_deg is not None else move._replace(plane=waited[-1].plane)
            )
        route, climb = route_to(now, self.onward.to), move.foresee(now, settings)
        return wait_for_departure(now, route, self.onward.wish(route), self.onward.after, climb)

    def _at_home(self, now: Telemetry) -> Launch | None:
        """With no window to wait for, it is a launch into a moon's plane, or a plain one."""
        keys = {name: getattr(self, name) for name in Launch.model_fields} | {"bound_for": None}
        if not self.bound_for and now.system and not match(self.onward.to, now.system.bodies):
            return Launch.model_construct(None, **keys)  # the transfer will say what is wrong
        route = route_to(now, self.onward.to)
        if route.leaves and route.enters:
            return None
        if self.bound_for and route.enters and self.inclination_deg is None:
            keys["plane"] = route.enters[0].body.name
        return Launch.model_construct(None, **keys)


def _throttled_delta_v(now: Telemetry) -> float:
    """Up to the next solid motor."""
    phases = takewhile(lambda phase: not phase.is_solid, phases_left(now))
    return sum(phase.delta_v for phase in phases)


def _has_only_solids(now: Telemetry) -> bool:
    """The orbit was made by a solid motor, and no engine with a throttle comes next."""
    lit = now.craft.lit(now.craft.stage).values()
    return bool(lit) and not any(engine.throttles for engine in lit) and not _throttled_delta_v(now)
