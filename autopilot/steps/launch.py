"""`launch`."""

import math
from typing import Annotated

from pydantic import Field

from autopilot.control.settings import AttitudeSettings
from autopilot.files.units import Degrees, Length, Pressure
from autopilot.guidance.ascent.limits import AscentOrder, low_orbit
from autopilot.guidance.ascent.to_orbit import launch
from autopilot.state import Needs, Run, Telemetry
from autopilot.steps.base import Maneuver, Whereabouts, check_apsis, kilometres


class Launch(Maneuver):
    """From the ground to a circular orbit."""

    kind = "launch"
    auto_stages = False  # not on the ground, where lift-off has rules of its own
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

    def needs(self) -> Needs:
        return Needs(craft=True, planner=True)

    def cannot_follow(self, where: Whereabouts) -> str | None:
        if where.on_ground is False:
            return f"'launch' cannot follow '{where.after}', which ends in space; land first"
        return None

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        inclination, max_aoa = self.inclination_deg, self.max_aoa_deg
        order = AscentOrder(
            self.altitude or low_orbit(telemetry.body),
            None if inclination is None else math.radians(inclination),
            self.max_q or AscentOrder.max_q,
            math.radians(max_aoa) if max_aoa else AscentOrder.max_angle_of_attack,
            self.turn_end,
        )
        return launch(telemetry, order, settings)

    def goal(self, now: Telemetry) -> str:
        altitude = self.altitude or low_orbit(now.body)
        check_apsis(now, altitude, now.orbit.periapsis)
        return check_apsis(now, altitude, now.orbit.apoapsis)
