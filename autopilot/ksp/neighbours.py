"""The other vessels in flight: finding one, and parting from one.

The game's target is lost as two vessels dock, and so is one of the two. So the handles that are
needed after that are kept here, and they are of parts, which outlive their vessel.
"""

from typing import Any

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.ksp.craft.outline import read_outline
from autopilot.ksp.pacing import MULTI_TICK_TIMEOUT
from autopilot.ksp.rpc.batch import Batch, optional
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.telemetry.decoding import swap_handedness
from autopilot.ksp.telemetry.other_vessel import set_back
from autopilot.ksp.telemetry.reader import GROUNDED
from autopilot.orbits.encounters import Coast
from autopilot.state import requests
from autopilot.state.vessels import Traffic, Vessel


class Neighbours:
    def __init__(self, connection: Connection) -> None:
        self.followed: Any = None
        self.ports: tuple[Any, ...] = ()
        """Ours and theirs, while a docking is under way."""
        self._connection, self._centre = connection, connection.client.space_center
        self._listed: list[tuple[Any, str]] = []
        self._control_part: Any = None

    def answer(self, request: requests.OfVessels) -> object:
        if isinstance(request, requests.ReadVessels):
            return self._read_vessels()
        if isinstance(request, requests.Follow):
            return self._follow(request)
        if isinstance(request, requests.Undock):
            self._undock(request)
            return None
        # The only request left is ReadOutlines.
        with self._connection.calls("finding the active vessel"):
            ours = self._centre.active_vessel
            frame = ours.orbit.body.non_rotating_reference_frame
        return tuple(
            None if vessel is None else read_outline(self._connection, vessel, frame)
            for vessel in (ours, self.followed)
        )

    def has_joined(self, vessel: Any) -> bool:
        """Whether that is what ours has become by docking. If so, it is controlled as ours was."""
        with self._connection.calls("finding the docking port"):
            if not self.ports or optional(lambda: self.ports[0].part.vessel, None) != vessel:
                return False
            vessel.control.sas = False
            if self._control_part is not None:
                vessel.parts.controlling = self._control_part
        return True

    def _read_vessels(self) -> Traffic:
        centre = self._centre

        def batch() -> Batch:
            return Batch(self._connection, "listing the vessels")

        with self._connection.calls("listing the vessels"):
            everyone, ours = centre.vessels, centre.active_vessel
            port = optional(lambda: centre.target_docking_port, None)
            target = (
                optional(lambda: centre.target_vessel, None) if port is None else port.part.vessel
            )
            aimed_at = optional(lambda: centre.target_body, None)
            target_body = "" if aimed_at is None else aimed_at.name
        first = batch()
        heads = [
            [first.get(v, key, None) for key in ("name", "situation", "orbit")] for v in everyone
        ]
        first.run()
        second = batch()
        bodies = {
            n: second.get(h[2].value, "body", None) for n, h in enumerate(heads) if h[2].value
        }
        second.run()
        third, keys = batch(), ("name", "gravitational_parameter", "non_rotating_reference_frame")
        of_body = {
            body: [third.get(body, key) for key in keys]
            for body in {read.value for read in bodies.values()} - {None}
        }
        third.run()
        fourth, states = batch(), {}
        for number, body in ((n, read.value) for n, read in bodies.items() if read.value):
            frame, vessel = of_body[body][2].value, everyone[number]
            reads = (
                fourth.call(call, frame, default=None)
                for call in (vessel.position, vessel.velocity)
            )
            states[number] = fourth.get(centre, "ut"), *reads
        fourth.run()

        self._listed = [(vessel, h[0].value) for vessel, h in zip(everyone, heads, strict=True)]
        found = []
        for number, (ut, position, velocity) in states.items():
            (name, situation, _), (body, mu, _) = heads[number], of_body[bodies[number].value]
            if position.value and velocity.value and situation.value is not None:
                state = map(swap_handedness, (position.value, velocity.value))
                flags = (
                    situation.value.name in GROUNDED,
                    *(everyone[number] == v for v in (target, ours)),
                )
                coast = Coast(mu.value, ut.value, *state)
                found.append(Vessel(number, name.value, body.value, coast, *flags))
        return Traffic(tuple(found), target_body)

    def _follow(self, request: requests.Follow) -> Coast | None:
        self.followed, self.ports = None, ()
        if request.number is None:
            return None
        if not self._listed:  # the link has been made again
            self._read_vessels()
        # Names need not be unique and the list may have changed, so the number only breaks a tie.
        named = [vessel for vessel, name in self._listed if name == request.name]
        listed = [vessel for vessel, _ in self._listed[request.number :][:1] if vessel in named]
        if not named:
            raise MissionError("the target is gone")
        self.followed = (listed or named)[0]
        with self._connection.calls("finding the docking ports"):
            ours = self._centre.active_vessel
            if request.ports is not None:
                pairs = zip((ours, self.followed), request.ports, strict=True)
                self.ports = tuple(vessel.parts.docking_ports[number] for vessel, number in pairs)
                self._control_part = optional(lambda: ours.parts.controlling, None)
            for port in self.ports:
                if port.state.name == "shielded":
                    port.shielded = False
        return self._locate(ours, self.followed)

    def _locate(self, ours: Any, other: Any) -> Coast:
        """The two orbits, asked about one moment, give the true way from us to it."""
        with self._connection.calls("finding the target"):
            orbits, then = (ours.orbit, other.orbit), self._centre.ut
            body = orbits[0].body
            frame, mu = body.non_rotating_reference_frame, body.gravitational_parameter
        batch = Batch(self._connection, "finding the target")
        ut = batch.get(self._centre, "ut")
        reads = [batch.call(c, frame) for v in (ours, other) for c in (v.position, v.velocity)]
        reads += [batch.call(orbit.position_at, then, frame) for orbit in orbits]
        batch.run()
        place, motion, its_place, its_motion, here, there = (
            swap_handedness(r.value) for r in reads
        )
        own, seen = Coast(mu, ut.value, place, motion), Coast(mu, ut.value, its_place, its_motion)
        truth = vectors.add(own.at(then).position, vectors.subtract(there, here))
        error = vectors.subtract(seen.at(then).position, truth)
        return set_back(seen, vectors.subtract(seen.position, error))

    def _undock(self, request: requests.Undock) -> None:
        with self._connection.calls("undocking", MULTI_TICK_TIMEOUT):
            lists = self._centre.active_vessel.parts
            port, control = lists.docking_ports[request.port], lists.controlling or lists.root
            kept = lists.with_tag(request.fly)[0] if request.fly else control
            sides = port.part, port.docked_part
            port.undock()
            flown = kept.vessel
            left = next((p.vessel for p in sides if p.vessel != flown), None)
            if left is None:
                raise MissionError(
                    "the port was undocked, but the halves are still one vessel; "
                    "they may be joined at another port too"
                )
            if self._centre.active_vessel != flown:
                self._centre.active_vessel = flown
            if control.vessel == flown:
                flown.parts.controlling = control
            flown.control.sas = False
            self._centre.target_vessel = left
