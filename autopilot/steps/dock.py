"""`dock`."""

import math

from pydantic import Field

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.text import quote
from autopilot.files.units import Text
from autopilot.guidance import slew
from autopilot.guidance.docking import finding, ports, thrusters
from autopilot.guidance.docking.approach import Approach
from autopilot.guidance.docking.meeting import Meeting
from autopilot.guidance.moves import Forecast, stop_engines
from autopilot.guidance.queries import await_other_craft
from autopilot.state import Needs, Run, Setpoint, Telemetry
from autopilot.steps.base import InSpace, Turn

# From further or faster than this, it first makes a rendezvous, to that distance.
FURTHEST, FASTEST, STANDOFF = 400.0, 3.0, 100.0


class Dock(InSpace):
    """Dock with another vessel, on the RCS."""

    kind = "dock"
    short_key = "with"
    steers = "thrust"

    name: Text = Field(default="", alias="with")
    """Of the vessel. Without it, the game's target."""
    port: Text = ""
    """The tag of our own port. Without it, any that fits."""
    to: Text = ""
    """The tag of the other vessel's port."""
    roll_deg: Turn | None = Field(default=None, alias="roll")
    """Of our port against the other: 0 has their bellies together. Without it, any."""

    def describe(self) -> str:
        return f"dock with {quote(self.name) if self.name else 'the target'}"

    def needs(self) -> Needs:
        return Needs(craft=True, planner=True, vessels=True)

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        self._check(telemetry)
        telemetry, traffic = yield from finding.read_traffic((yield from stop_engines(telemetry)))
        vessel = finding.pick(telemetry, traffic, self.name)
        telemetry = yield from finding.follow(telemetry, vessel)
        distance, speed = finding.separation(telemetry)
        if distance > FURTHEST or speed > FASTEST:
            telemetry = yield from Meeting(vessel, STANDOFF).fly(telemetry, settings)
        telemetry, ours, theirs = yield from finding.read_outlines(telemetry)
        if theirs is None or finding.separation(telemetry)[0] > FURTHEST:
            raise MissionError(f"it could not come near {quote(vessel.name)}")
        way = vectors.unit(
            vectors.subtract(telemetry.position, finding.other_of(telemetry).position)
        )
        own, other = ports.matching(ours, theirs, (self.port, self.to), way)
        telemetry, rcs = yield from thrusters.switch_on(telemetry)
        telemetry = yield from finding.follow(telemetry, vessel, (own.number, other.number))
        roll = None if self.roll_deg is None else math.radians(self.roll_deg)
        approach, craft = (
            Approach(telemetry, rcs, ours.radius + theirs.radius, roll),
            telemetry.craft,
        )
        telemetry = yield from approach.fly(telemetry)
        resting = Setpoint(slew.unsteered, 0.0, hands_off=True, rcs_use="as found")
        telemetry = yield from finding.stop_following((yield resting))
        failure = f"the ports have met, but the game has not joined it to {quote(vessel.name)}"
        telemetry = yield from await_other_craft(telemetry, craft, resting, failure)
        note = f"docked with {quote(vessel.name)}"
        if (shared := telemetry.craft.shared_stage) >= 0:
            note += f"; stage {shared} would set off parts of it, so only a 'stage' step fires that"
        return (yield Setpoint(note=note))

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        """What the two will be together cannot be known from afar."""
        self._check(now)
        finding.pick(now, now.traffic, self.name)
        return None

    def _check(self, now: Telemetry) -> None:
        self.check_in_space(now)
        if not now.craft.has("port", now.stage):
            raise MissionError(ports.NO_PORT)
        if not now.craft.has("thruster", now.stage):
            raise MissionError(thrusters.NO_RCS)
