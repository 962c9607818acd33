"""`return`, which is a word of Python's too."""

import math
from collections.abc import Sequence

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import Length
from autopilot.guidance.moves import Move
from autopilot.guidance.transfer import homeward, trim
from autopilot.state import Telemetry
from autopilot.steps.base import Maneuver, check_apsis, kilometres, orbit_reached

# At the parent, an apoapsis beyond this share of the nearest moon's distance is a return under way.
UNDER_WAY = 0.5


class Return(Maneuver):
    """From a moon to its parent, ending inside the parent's sphere of influence."""

    kind = "return"
    short_key = "periapsis"
    searches = True
    changes_sphere = True

    periapsis: Length = 30_000.0
    """At the parent, above sea level."""

    def describe(self) -> str:
        return f"return, periapsis {kilometres(self.periapsis)}"

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        is_there = _is_on_its_way_home(now, flown) and self.has_reached_goal(now)
        return is_there and trim.is_trimmed(now, self.periapsis, flown)

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        if now.as_moon is not None:
            return homeward.leave_for_parent(now, settings, self.periapsis, flown)
        if not _is_on_its_way_home(now, flown):
            cause = f"{now.body.name} is not a moon, so there is nowhere to return to"
            raise MissionError(f"{cause}; 'transfer' goes to another planet")
        return trim.trim_periapsis(now, settings, self.periapsis)

    def goal(self, now: Telemetry) -> str:
        if not _is_at_a_planet(now):
            raise MissionError(f"it is {'still ' * bool(now.as_moon)}{orbit_reached(now)}")
        return check_apsis(now, self.periapsis, now.orbit.periapsis)


def _is_at_a_planet(now: Telemetry) -> bool:
    return now.as_satellite is not None and now.as_moon is None


def _is_on_its_way_home(now: Telemetry, flown: Sequence[Move]) -> bool:
    """The planets count as the star's moons, but the star is nobody's home."""
    nearest = min((moon.orbit.orbit.periapsis for moon in now.moons), default=math.inf)
    return _is_at_a_planet(now) and (bool(flown) or now.orbit.apoapsis > UNDER_WAY * nearest)
