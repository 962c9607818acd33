"""`undock`."""

import math

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.text import match, quote, unknown
from autopilot.files.units import Text
from autopilot.guidance import slew
from autopilot.guidance.docking import finding, ports, thrusters
from autopilot.guidance.docking.parting import back_clear
from autopilot.guidance.moves import Forecast, stop_engines
from autopilot.guidance.queries import ask, await_other_craft
from autopilot.guidance.time_warp import can_coast
from autopilot.state import Needs, Run, Setpoint, Telemetry, requests
from autopilot.steps.base import InSpace

# The two part once they turn slower than this, or after this long.
STILL, STILLING_TIME = math.radians(0.05), 60.0
STILL_JOINED = (
    "it has not undocked, and is still one vessel: "
    "the request was lost, or another port holds the two together"
)


class Undock(InSpace):
    """Undock, and back clear of the other half, which becomes the target."""

    kind = "undock"
    short_key = "port"
    steers = "nose"

    port: Text = ""
    """The tag of either port of the joint. Needed only if there are several."""
    fly: Text = ""
    """The tag of any part on the half to fly. Without it, the half that has the control point."""

    def describe(self) -> str:
        return "undock" + f", and fly {quote(self.fly)}" * bool(self.fly)

    def needs(self) -> Needs:
        return Needs(craft=True)

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        telemetry, whole, _ = yield from finding.read_outlines((yield from stop_engines(telemetry)))
        if not can_coast(telemetry):
            raise MissionError("it can undock only while it coasts in space")
        port, kept = ports.joint(whole, self.port), match(self.fly, whole.tags)
        if self.fly and kept is None:
            raise MissionError(unknown("tag", self.fly, sorted(whole.tags)))
        deadline = telemetry.time + STILLING_TIME
        while vectors.norm(telemetry.rates) > STILL and telemetry.time < deadline:
            telemetry = yield Setpoint(slew.unsteered, waiting_for="the turning to stop")
        resting = Setpoint(slew.unsteered, 0.0, hands_off=True)
        telemetry, whole, _ = yield from finding.read_outlines((yield resting))
        craft, axis = telemetry.craft, whole.ports[port.number].direction
        telemetry, _ = yield from ask(telemetry, requests.Undock(port.number, kept or ""), resting)
        telemetry = yield from await_other_craft(telemetry, craft, resting, STILL_JOINED)

        telemetry, traffic = yield from finding.read_traffic(telemetry)
        left = finding.nearest(telemetry, traffic)
        telemetry = yield Setpoint(
            note=f"undocked from {quote(left.name)}, which is now the target"
        )
        telemetry, ours, theirs = yield from finding.read_outlines(
            (yield from finding.follow(telemetry, left))
        )
        # A link that is lost after the parting leaves the game's own choice of half.
        if kept and kept not in ours.tags:
            raise MissionError(
                f"it has undocked, but the game flies the half without {quote(kept)}"
            )
        apart = vectors.subtract(telemetry.position, finding.other_of(telemetry).position)
        away, rcs = vectors.scale(axis, math.copysign(1.0, vectors.dot(axis, apart))), None
        if telemetry.craft.has("thruster", telemetry.stage) and telemetry.in_control:
            telemetry, rcs = yield from thrusters.switch_on(telemetry)
        telemetry = yield from back_clear(
            telemetry, rcs, away, ours.radius + (theirs or ours).radius
        )
        distance, _ = finding.separation(telemetry)
        telemetry = yield Setpoint(note=f"{distance:.0f} m clear of {quote(left.name)}")
        return (yield from finding.stop_following(telemetry))

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        """The game numbers each half's stages anew, so what follows is costed once they part."""
        if not now.craft.has("port", now.stage):
            raise MissionError(ports.NO_PORT)
        return None
