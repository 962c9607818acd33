"""`circularize`."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated

from autopilot.control.settings import AttitudeSettings
from autopilot.files.units import one_of
from autopilot.guidance.burns import apsides
from autopilot.guidance.moves import Move
from autopilot.state import Telemetry
from autopilot.steps.base import Maneuver, check_apsis, check_lasting


class Circularize(Maneuver):
    """Make the orbit a circle at one of its apsides."""

    kind = "circularize"
    short_key = "at"

    at: Annotated[str, one_of("apsis", ("apoapsis", "periapsis"))] | None = None
    """Without it, the apoapsis, or the periapsis of an orbit that escapes."""

    def describe(self) -> str:
        return f"circularize at {self.at}" if self.at else "circularize"

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        plan = partial(apsides.circularize, settings=settings, apsis=self.at)
        return apsides.clear_of_moons(now, plan)

    def goal(self, now: Telemetry) -> str:
        check_lasting(now)
        return check_apsis(now, now.orbit.periapsis - now.body.radius, now.orbit.apoapsis)
