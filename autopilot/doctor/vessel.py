"""The active vessel: whether it can be steered, and whether it is safe to wiggle."""

import math
from collections.abc import Iterator
from typing import Any

from autopilot.control.settings import AXIS_NAMES
from autopilot.doctor.findings import Finding
from autopilot.ksp.rpc.batch import optional
from autopilot.ksp.rpc.connection import Connection

CHARGE = "ElectricCharge"
# As shares of the capacity: under the first is a warning, and what rounds to 0% a problem.
LOW_CHARGE, NO_CHARGE = 0.1, 0.005
# With less, a half turn takes over two minutes.
WEAK_ACCELERATION = math.radians(0.05)
IN_SPACE = ("orbiting", "sub_orbital", "escaping", "docked")
# Longer than the wiggle of any craft that is not weak.
FREE_FALL_NEEDED = 60.0
# Faster, the axes stir one another more than a pulse does.
FASTEST_SPIN = math.radians(15)
_GAME_AXES = {"pitch": 0, "roll": 1, "yaw": 2}


class VesselChecks:
    def __init__(self, connection: Connection, vessel: Any) -> None:
        self._calls, self._vessel = connection.calls, vessel
        with self._calls("reading the vessel"):
            self.control = vessel.control
            self._situation: str = vessel.situation.name
            self._body = vessel.orbit.body
            # Before mod 0.7.0 the call throws for debris.
            self.state: str = optional(lambda: self.control.state.name, "none")

    def controls(self) -> Iterator[Finding]:
        with self._calls("reading the controls"):
            place, mass = self._body.name, self._vessel.mass
            sas, throttle = self.control.sas, self.control.throttle
        text = f"{mass / 1000:.4g} t, {self._where()}, {place}, throttle {throttle:.0%}"
        yield Finding("vessel", "ok", text)
        if self.state == "full":
            yield Finding("control", "ok", "full", value=self.state)
        else:
            remedy = "It needs a crew in a pod, or a probe core with charge and a CommNet signal"
            yield Finding("control", "problem", self.state, remedy, self.state)
        text = "on; a flight switches it off, and back on after" if sas else "off"
        yield Finding("SAS", "ok", text, value=sas)

    def torque(self) -> Iterator[Finding]:
        with self._calls("giving the torque"):
            one_way, other_way = self._vessel.available_torque
            inertia = self._vessel.moment_of_inertia
        for name in AXIS_NAMES:
            index = _GAME_AXES[name]
            torque = (abs(one_way[index]) + abs(other_way[index])) / 2
            yield self._judge_torque(f"{name} torque", torque, inertia[index])

    def charge(self) -> Iterator[Finding]:
        with self._calls("giving the charge"):
            resources = self._vessel.resources
            amount, capacity = resources.amount(CHARGE), resources.max(CHARGE)
        remedy = "Reaction wheels and probe cores need charge: extend solar panels, add batteries"
        if not capacity > 0:
            yield Finding("charge", "warning", "the vessel stores none", remedy)
            return
        share = amount / capacity
        text = f"{amount:.0f} of {capacity:.0f} ({share:.0%})"
        if share >= LOW_CHARGE:
            yield Finding("charge", "ok", text, value=share)
        else:
            yield Finding(
                "charge", "warning" if share > NO_CHARGE else "problem", text, remedy, share
            )

    def why_not_wiggle(self) -> tuple[str, str] | None:
        """The cause and its remedy."""
        if self._situation not in IN_SPACE:
            return f"the vessel is not in space ({self._where()})", "Get into orbit first"
        if self.state != "full":
            return "the vessel is not under full control", "Mend that first"
        with self._calls("reading the vessel"):
            if self.control.throttle > 0 or self._vessel.thrust > 0:
                return "the throttle is open, or an engine is burning", "Press X in the game"
            if self._situation == "sub_orbital" and self._falls_soon():
                return "the vessel may fall out of space within a minute", "Get into orbit first"
            spin = self._vessel.angular_velocity(self._body.non_rotating_reference_frame)
        if math.hypot(*spin) > FASTEST_SPIN:
            return "the vessel is spinning", "Let SAS stop it first"
        return None

    def _where(self) -> str:
        return self._situation.replace("_", "-")

    def _falls_soon(self) -> bool:
        body, seconds = self._body, FREE_FALL_NEEDED
        flight = self._vessel.flight(body.reference_frame)
        height = min(flight.surface_altitude, flight.mean_altitude - body.atmosphere_depth)
        drop = body.surface_gravity * seconds**2 / 2 - flight.vertical_speed * seconds
        return bool(drop > height)

    def _judge_torque(self, check: str, torque: float, inertia: float) -> Finding:
        if not (math.isfinite(torque) and 0 < inertia < math.inf):
            remedy = "Let the vessel finish loading, and try again"
            return Finding(check, "problem", "the game's figures are not usable", remedy)
        acceleration = torque / inertia
        value = {"torque": torque, "acceleration": math.degrees(acceleration)}
        text = f"{torque / 1000:.4g} kNm, which gives {math.degrees(acceleration):.3g} deg/s2"
        if acceleration >= WEAK_ACCELERATION:
            return Finding(check, "ok", text, value=value)
        remedy = "Switch on RCS or a reaction wheel. Gimbals count only under thrust, fins in wind"
        # A rocket on the pad may have all it needs once it is lit.
        stuck = not torque and self._situation in IN_SPACE
        return Finding(check, "problem" if stuck else "warning", text, remedy, value)
