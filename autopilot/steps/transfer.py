"""`transfer`."""

import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.calendar import date
from autopilot.files.text import match
from autopilot.files.units import Degrees, Flag, GameTime, Length, Text
from autopilot.guidance.ascent.limits import low_orbit
from autopilot.guidance.burns import apsides
from autopilot.guidance.moves import Move
from autopilot.guidance.queries import survey
from autopilot.guidance.transfer import homeward, trim
from autopilot.guidance.transfer.kicks import MOST_KICKS
from autopilot.guidance.transfer.route import Route, Wish, route_to
from autopilot.state import Body, Run, Telemetry
from autopilot.steps.base import Maneuver, Step, check_apsis, kilometres, orbit_reached

INCLINATION_TOLERANCE = math.radians(0.5)


class Transfer(Maneuver):
    """To any planet or moon, ending inside its sphere of influence."""

    kind = "transfer"
    short_key = "to"
    searches = True
    changes_sphere = True
    most_moves = MOST_KICKS + 24

    to: Text = Field(min_length=1)
    """The body's name."""
    periapsis: Annotated[Length, Field(gt=0)] = 20_000.0
    """There, above sea level."""
    lasting: Flag = False
    """Raise a periapsis that is in the air or among the peaks to a low orbit's. It is on if no
    periapsis is given."""
    inclination_deg: Annotated[Degrees, Field(ge=0, le=180)] | None = Field(
        default=None, alias="inclination"
    )
    """There. Without it, the vessel goes round the way that the body does."""
    after: Annotated[GameTime, Field(ge=0, le=1e10)] = 0.0
    """It does not set out before this game time."""

    @classmethod
    def expand(cls, value: object) -> object:
        keys = super().expand(value)
        if isinstance(keys, dict) and not any(match(key, ("periapsis", "lasting")) for key in keys):
            return keys | {"lasting": True}
        return keys

    def describe(self) -> str:
        words = [f"transfer to {self.to}"]
        words += [f"periapsis {kilometres(self.periapsis)}"] * (not self.lasting)
        words += (
            [f"inclination {self.inclination_deg:g}"] if self.inclination_deg is not None else []
        )
        return ", ".join(words + [f"after {date(self.after)}"] * bool(self.after))

    def before(self, following: Step | None) -> "Transfer":
        comes_down = following is not None and following.comes_down
        return _ToComeDown.model_construct(None, **dict(self)) if comes_down else self

    def goes_to(self) -> str:
        return self.to

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        return (yield from super().run((yield from survey(telemetry, [self.to])), settings))

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        if not self.has_reached_goal(now):
            return False
        is_level = self._tilt_error(now) < trim.TILT_TOLERANCE or bool(flown)
        return is_level and trim.is_trimmed(now, self._altitude(now.body), flown)

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        from autopilot.guidance.transfer import onward  # it loads NumPy, which `check` must not

        route = route_to(now, self.to)
        wish, altitude = self.wish(route), self._altitude(route.destination)
        if route.enters:
            return onward.next_move(now, settings, route, wish, self.after, flown)
        if route.leaves:
            if len(route.leaves) > 1:
                altitude = low_orbit(route.leaves[1].body)
            return homeward.leave_for_parent(now, settings, altitude, flown, self.after)
        if wish.inclination is not None and self._tilt_error(now) > trim.TILT_TOLERANCE:
            return trim.trim_inclination(now, settings, altitude, wish.inclination)
        return trim.trim_periapsis(now, settings, altitude)

    def goal(self, now: Telemetry) -> str:
        if not match(self.to, [now.body.name]):
            raise MissionError(f"it has not reached {self.to}: it is {orbit_reached(now)}")
        if self._tilt_error(now) > INCLINATION_TOLERANCE:
            raise MissionError(
                f"it has missed {self.inclination_deg:g}°: it is {orbit_reached(now)}"
            )
        return check_apsis(now, self._altitude(now.body), now.orbit.periapsis)

    def wish(self, route: Route) -> Wish:
        """Raises MissionError if no path has that periapsis."""
        body, tilt = route.destination, self.inclination_deg
        if self.lasting and body.sphere_of_influence == math.inf:
            raise MissionError(f"give the periapsis at {body.name}")
        periapsis = body.radius + self._altitude(body)
        has_a_way_down = body.atmosphere.depth and body.has_ground
        if not has_a_way_down and (where := apsides.below_floor(body, periapsis)):
            raise MissionError(f"that periapsis is {where}")
        if periapsis >= body.sphere_of_influence:
            edge = (body.sphere_of_influence - body.radius) / 1000
            raise MissionError(f"{body.name}'s sphere of influence ends at {edge:.0f} km")
        return Wish(periapsis, None if tilt is None else math.radians(tilt))

    def _altitude(self, body: Body) -> float:
        is_low = body.radius + self.periapsis <= body.floor
        return low_orbit(body) if is_low and self.lasting else self.periapsis

    def _tilt_error(self, now: Telemetry) -> float:
        asked = self.inclination_deg
        return 0.0 if asked is None else abs(now.orbit.inclination - math.radians(asked))


class _ToComeDown(Transfer):
    """The next step picks its own way down, and the further out it begins, the less that costs."""

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        return self.has_reached_goal(now)
