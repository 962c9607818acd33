"""`land`."""

import contextlib
import math
from collections.abc import Sequence

from pydantic import Field, model_validator

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance.ascent.limits import low_orbit
from autopilot.guidance.burns import apsides
from autopilot.guidance.delta_v import delta_v_left
from autopilot.guidance.landing.landing import Landing
from autopilot.guidance.landing.settling import check_standing
from autopilot.guidance.lasting_orbit import to_lasting_orbit
from autopilot.guidance.moves import Move, foresee_moves
from autopilot.guidance.targets import place_direction
from autopilot.prediction.situation import situation_of
from autopilot.state import Telemetry
from autopilot.steps.base import STOCK_WITH_AIR, Elevation, Maneuver, Turn, Whereabouts

# A landing further than this many metres from its place has missed it.
PLACE_TOLERANCE = 50.0
# From an apoapsis higher than this many times a low orbit's, it first goes down to a low orbit.
HIGH_ORBIT = 4.0
# A landing from an orbit is worth this many times the delta-v of one from a fall.
LEVEL_GROUND_PRICE = 1.15


class Land(Maneuver):
    """Land on a body with no air."""

    kind = "land"
    comes_down = True
    searches = True

    latitude_deg: Elevation | None = Field(default=None, alias="latitude")
    """Positive north. Without a place, somewhere flat under the orbit."""
    longitude_deg: Turn | None = Field(default=None, alias="longitude")
    """Positive east. Goes with `latitude`."""

    @model_validator(mode="after")
    def _has_a_whole_place(self) -> "Land":
        if (self.latitude_deg is None) != (self.longitude_deg is None):
            missing = "latitude" if self.latitude_deg is None else "longitude"
            raise ValueError(f"latitude and longitude go together; '{missing}' is missing")
        return self

    def describe(self) -> str:
        if self.latitude_deg is None:
            return "land"
        return f"land at latitude {self.latitude_deg:g}, longitude {self.longitude_deg:g}"

    def cannot_follow(self, where: Whereabouts) -> str | None:
        if where.body in STOCK_WITH_AIR and not where.on_ground:
            return (
                f"the vessel is at {where.body.capitalize()} by then, which has air; use 'reenter'"
            )
        return super().cannot_follow(where)

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts(True, where.body, self.kind)

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        has_landed = any(isinstance(move, Landing) for move in flown)
        return has_landed or (now.grounded and not now.body.atmosphere.depth)

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        body, orbit, situation = now.body, now.orbit, situation_of(now)
        if body.atmosphere.depth:
            raise MissionError(f"{body.name} has air; come down with reenter")
        if situation == "falling":
            return self._from_a_fall(now, settings)
        low = low_orbit(body)
        if situation == "orbiting" and orbit.apoapsis < body.radius + HIGH_ORBIT * low:
            return Landing(self._place())
        if orbit.periapsis > body.radius + 2 * low:
            return apsides.change_periapsis(now, settings, low)
        return apsides.circularize(now, settings, "periapsis")

    def goal(self, now: Telemetry) -> str:
        check_standing(now)
        if not now.grounded:
            raise MissionError("the vessel is not on the ground")
        if self._place() is None:
            return f"landed on {now.body.name}"
        if (miss := self._miss(now)) > PLACE_TOLERANCE:
            raise MissionError(f"it is on the ground, but {miss:,.0f} m from the place")
        return f"landed {miss:.1f} m from the place"

    def _from_a_fall(self, now: Telemetry, settings: AttitudeSettings) -> Move | None:
        """To the place if it lies ahead, or else by way of an orbit. Failing both, anywhere."""
        aboard, there = delta_v_left(now), Landing(self._place())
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
        return there if is_fine and self._miss(direct.after) < PLACE_TOLERANCE else Landing()

    def _miss(self, now: Telemetry) -> float:
        here = now.body.fixed_from_inertial(now.up, now.time)
        return vectors.angle_between(here, self._place() or here) * vectors.norm(now.position)

    def _place(self) -> vectors.Vector | None:
        """A direction in planet-fixed axes."""
        if self.latitude_deg is None or self.longitude_deg is None:
            return None
        return place_direction(math.radians(self.latitude_deg), math.radians(self.longitude_deg))
