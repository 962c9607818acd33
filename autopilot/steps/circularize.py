"""`circularize`."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated

from autopilot.control.settings import AttitudeSettings
from autopilot.files.units import one_of
from autopilot.guidance.burns import apsides, capture
from autopilot.guidance.moves import Move, stop_engines
from autopilot.state import Run, Telemetry
from autopilot.steps.base import Maneuver, Whereabouts, check_apsis, check_lasting, is_at_apsis
from autopilot.steps.launch import Launch


class Circularize(Maneuver):
    """Make the orbit a circle at one of its apsides."""

    kind = "circularize"
    short_key = "at"

    at: Annotated[str, one_of("apsis", ("apoapsis", "periapsis"))] | None = None
    """Without it, the apoapsis, or the periapsis of an orbit that escapes."""

    def describe(self) -> str:
        return f"circularize at {self.at}" if self.at else "circularize"

    def resumed(self, where: Whereabouts) -> "Circularize":
        """A capture that is half flown has an apoapsis, but is still for the periapsis."""
        is_capture = self.at is None and where.after == "transfer"
        return self.model_copy(update={"at": "periapsis"}) if is_capture else self

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        apsis = "periapsis" if flown and isinstance(flown[-1], capture.Pass) else self.at
        plan = partial(apsides.circularize, settings=settings, apsis=apsis)
        return capture.in_passes(now, settings, apsides.clear_of_moons(now, plan))

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        """A burn that comes late makes a circle too, but at another height than was asked."""
        telemetry = yield from stop_engines(telemetry)
        body, asked = telemetry.body, apsides.circle_radius(telemetry, self.at)
        telemetry = yield from super().run(telemetry, settings)
        if asked is None or telemetry.body.name != body.name:
            return telemetry
        if not self.has_reached_goal(telemetry) or is_at_apsis(telemetry.orbit.apoapsis, asked):
            return telemetry
        telemetry = yield from Launch(altitude=asked - body.radius).run(telemetry, settings)
        check_apsis(telemetry, asked - body.radius, telemetry.orbit.apoapsis)
        return telemetry

    def goal(self, now: Telemetry) -> str:
        check_lasting(now)
        return check_apsis(now, now.orbit.periapsis - now.body.radius, now.orbit.apoapsis)
