"""`land`."""

import contextlib
import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field, model_validator

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import Length, one_of
from autopilot.guidance import terrain
from autopilot.guidance.ascent.limits import low_orbit
from autopilot.guidance.burns import apsides
from autopilot.guidance.delta_v import delta_v_left
from autopilot.guidance.landing import beside_target, sites
from autopilot.guidance.landing.entry import Entry
from autopilot.guidance.landing.hovering import Hovering
from autopilot.guidance.landing.landing import Landing
from autopilot.guidance.landing.powered_descent import LEAST_THRUST_TO_WEIGHT
from autopilot.guidance.landing.settling import check_standing
from autopilot.guidance.lasting_orbit import to_lasting_orbit
from autopilot.guidance.moves import Move, foresee_moves
from autopilot.prediction.situation import is_low_and_slow, situation_of
from autopilot.state import Needs, Run, Setpoint, Telemetry
from autopilot.state.body import ONE_ATMOSPHERE
from autopilot.steps.base import Whereabouts
from autopilot.steps.places import FLOATED_TOLERANCE, FLOWN_TOLERANCE, ComeDown

# From an apoapsis higher than this many times a low orbit's, it first goes down to a low orbit.
HIGH_ORBIT = 4.0
# A landing from an orbit is worth this many times the delta-v of one from a fall.
LEVEL_GROUND_PRICE = 1.15
# A vessel that stands this near its place stays there. From further off it hops, at this height.
STAYS_WITHIN, HOP_HEIGHT = 5.0, 15.0
# No nearer to a target than this, the vessel's own size and its miss are sure to clear it.
LEAST_DISTANCE = 20.0


class Land(ComeDown):
    """Land on the engine, under parachutes, or with both."""

    kind = "land"

    near: Annotated[str, one_of("choice", ("target",))] | None = None
    """Beside the game's target, which must stand on this body."""
    distance: Annotated[Length, Field(ge=LEAST_DISTANCE, le=10_000)] | None = None
    """From that target. Without it, 50 m."""

    @model_validator(mode="after")
    def _is_near_or_at(self) -> "Land":
        if self.near and (self.at or self.latitude_deg is not None):
            raise ValueError("give either 'near: target', or a place")
        if self.distance is not None and not self.near:
            raise ValueError("'distance' goes with 'near: target'")
        return self

    def describe(self) -> str:
        return (
            f"land {self._distance():g} m from the target" if self.near else f"land{self.where()}"
        )

    def needs(self) -> Needs:
        return super().needs()._replace(target=bool(self.near))

    def cannot_follow(self, where: Whereabouts) -> str | None:
        return None if self.near or self.where() else super().cannot_follow(where)

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts(True, self.kind)

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        if self.near:
            telemetry, beside = yield from beside_target.choose(telemetry, self._distance())
            latitude, longitude = map(math.degrees, terrain.latitude_and_longitude(beside))
            there = Land.model_validate({"latitude": latitude, "longitude": longitude})
            return (yield from there.run(telemetry, settings))
        place = self.place(telemetry)
        if place and self._is_to_hop(telemetry):
            telemetry, _, fault = yield from sites.inspect(telemetry, place)
            if fault:
                telemetry = yield Setpoint(objection=f"{fault}, where a lander would tip over")
        return (yield from super().run(telemetry, settings))

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        has_landed = any(isinstance(move, Landing | Entry) for move in flown)
        return has_landed or (now.grounded and self.miss(now) < STAYS_WITHIN)

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        body, orbit, situation = now.body, now.orbit, situation_of(now)
        if self._is_to_hop(now) and not flown:
            return Hovering(HOP_HEIGHT, place=self.place(now))
        if is_low_and_slow(now) and _can_hover(now):
            return Landing(self.place(now))
        if body.atmosphere.depth:
            if not (delta_v_left(now) or now.craft.as_lander.has("parachute", now.craft.stage)):
                raise MissionError("it has neither an engine with fuel nor a parachute")
            return self.through_the_air(now, settings, on_legs=True)
        if situation == "falling":
            return self._from_a_fall(now, settings)
        low = low_orbit(body)
        if situation == "orbiting" and orbit.apoapsis < body.radius + HIGH_ORBIT * low:
            return Landing(self.place(now))
        if orbit.periapsis > body.radius + 2 * low:
            return apsides.change_periapsis(now, settings, low)
        return apsides.circularize(now, settings, "periapsis")

    def goal(self, now: Telemetry) -> str:
        has_floated = now.craft.has_fired_parachutes and not _has_the_thrust(now)
        check_standing(now, may_lie=has_floated and not now.craft.has("leg", now.stage))
        tolerance = FLOATED_TOLERANCE if has_floated else FLOWN_TOLERANCE
        miss, what = self.miss(now), "place"
        off = miss
        if self.near:
            miss, what = beside_target.distance(now), "target"
            off = abs(miss - self._distance())
        elif self.place(now) is None:
            return f"landed on {now.body.name}"
        if off > tolerance:
            raise MissionError(f"it is on the ground, but {miss:,.0f} m from the {what}")
        return f"landed {sites.distance_text(miss)} from the {what}"

    def _distance(self) -> float:
        return 50.0 if self.distance is None else self.distance

    def _is_to_hop(self, now: Telemetry) -> bool:
        if now.grounded:
            return self.miss(now) >= STAYS_WITHIN
        is_far = self.miss(now) > max(now.radar_altitude, FLOWN_TOLERANCE)
        return is_far and is_low_and_slow(now) and _can_hover(now)

    def _from_a_fall(self, now: Telemetry, settings: AttitudeSettings) -> Move | None:
        """To the place if it lies ahead, or else by way of an orbit. Failing both, anywhere."""
        aboard, there = delta_v_left(now), Landing(self.place(now))
        direct = there.foresee(now, settings)
        is_fine = not direct.objection and direct.least_needed < aboard
        # From afar, going by way of an orbit costs little more, and lets it pick level ground.
        is_arriving = now.orbit.apoapsis > now.body.radius + HIGH_ORBIT * low_orbit(now.body)
        if there.place is None and is_fine and not is_arriving:
            return there
        back_up = to_lasting_orbit(now, settings)
        with contextlib.suppress(MissionError):
            up = foresee_moves(now, to_lasting_orbit, settings)
            round_again = up.then(there.foresee(up.after, settings))
            is_better = not is_fine or round_again.delta_v < LEVEL_GROUND_PRICE * direct.delta_v
            if is_better and not up.objection and round_again.least_needed < aboard:
                return back_up
        return there if is_fine and self.miss(direct.after) < FLOWN_TOLERANCE else Landing()


def _has_the_thrust(now: Telemetry) -> bool:
    """To hover, whether or not its engines have fuel."""
    atmospheres = now.body.atmosphere.pressure(now.altitude) / ONE_ATMOSPHERE
    engines = [engine for engine in now.craft.lit(now.craft.stage).values() if engine.throttles]
    weight = now.mass * now.body.mu / vectors.dot(now.position, now.position)
    return sum(e.thrust_at(atmospheres) for e in engines) >= LEAST_THRUST_TO_WEIGHT * weight


def _can_hover(now: Telemetry) -> bool:
    is_under_canopy = now.craft.has_fired_parachutes and not now.thrust
    return _has_the_thrust(now) and delta_v_left(now) > 0 and not is_under_canopy
