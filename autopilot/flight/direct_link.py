"""The flight code joined straight to the simulator's physics, with no sockets between.

Readings pass through float32 and the product's own decoding, and commands take the same delay
as through the server, so a flight here matches one over kRPC at a fraction of the cost.
"""

import math
import struct
from collections.abc import Callable, Sequence
from typing import Any

from autopilot.errors import DESTROYED, VesselGoneError
from autopilot.ksp.bodies import system_at
from autopilot.ksp.craft.survey import CraftSurvey
from autopilot.ksp.handback import RECONNECT_LIMIT
from autopilot.ksp.neighbours import Neighbours
from autopilot.ksp.queries import answer
from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.steering_parts import SWITCHES, SteeringParts, without_own
from autopilot.ksp.telemetry.decoding import Readings, is_usable
from autopilot.ksp.telemetry.other_vessel import OtherReadings, PortReadings
from autopilot.ksp.telemetry.reader import FLAT
from autopilot.ksp.telemetry.tracker import Tracker
from autopilot.orbits.encounters import Coast
from autopilot.sim.celestial.ground import Ground
from autopilot.sim.craft.parts import Part
from autopilot.sim.faults.schedule import Outage
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario import Scenario
from autopilot.sim.scenario.server import ServerKeys
from autopilot.sim.server.local import LocalServer
from autopilot.sim.services.space_center import vessels
from autopilot.sim.services.vessel.docking_port import port_pose
from autopilot.sim.world import World
from autopilot.state import Body, Command, Needs, Telemetry
from autopilot.state.body import Atmosphere
from autopilot.state.requests import Follow, OfVessels, ReadEverything, ReadVessels, Reply, Request
from autopilot.vectors import ZERO

# The seconds that it takes to connect and to start the streams.
RECONNECTING = 0.5
# Over this height, the ground is looked at again once the vessel has gone this share of it.
HIGH_UP, RADAR_STRIDE = 20_000.0, 0.01
_SINGLES = struct.Struct("20f")
_STICK = struct.Struct("7f")


def can_stand_in(scenario: Scenario, needs: Needs) -> bool:
    """For the server. It has no faults of the link, no screen and no readings of a target."""
    quirks = scenario.quirks
    takes_over = any(action.sas or action.press for action in quirks.player)
    return not (quirks.faults or takes_over or needs.target) and scenario.server == ServerKeys()


class Radar:
    """The height over the ground. Hills are dear to work out, so from high up they are looked at
    less often than through the server."""

    def __init__(self) -> None:
        self._looked_from, self._elevation, self._reach = ZERO, 0.0, 0.0
        self._ground: Ground | None = None

    def read(self, vessel: Vessel) -> float:
        altitude, ground, position = vessel.altitude, vessel.ground, vessel.position
        if ground is not self._ground or math.dist(position, self._looked_from) >= self._reach:
            elevation = vessel.elevation
            self._elevation = max(0.0, elevation) if ground.body.atmosphere_depth else elevation
            height, self._ground, self._looked_from = altitude - self._elevation, ground, position
            self._reach = RADAR_STRIDE * height if height > HIGH_UP else 0.0
        return altitude - self._elevation


def readings(world: World, radar: Radar | None) -> Readings:
    vessel, warp = world.vessel, world.warp
    batteries, rate, on_rails = vessel.craft.power.supply, warp.rate, warp.on_rails
    charge = batteries.amount if batteries.pools else math.inf
    controls, wheels = vessel.controls, vessel.rotation.wheel_torque
    torque, from_surfaces = vessel.available_torque, vessel.control_surface_torque
    if vessel.control_point is not None:
        torque, from_surfaces, wheels = map(vessel.reported, (torque, from_surfaces, wheels))
    motion = vessel.sensed_attitude + vessel.sensed_angular_velocity
    scalars = (vessel.mass, vessel.dynamic_pressure, vessel.thrust, vessel.available_thrust)
    singles: Any = _SINGLES.unpack(
        _SINGLES.pack(*motion + world.reported_inertia(vessel) + torque + from_surfaces + scalars)
    )
    torque, from_surfaces = singles[10:13], singles[13:16]
    return Readings(
        world.ut,
        singles[:4],
        singles[4:7],
        vessel.position,
        vessel.velocity,
        singles[7:10],
        (torque, torque),
        singles[16],
        vessel.landed,
        singles[17],
        singles[18],
        singles[19],
        vessel.current_stage,
        rate if on_rails else 1.0,
        None,
        (from_surfaces, from_surfaces),
        (wheels, wheels),
        vessel.has_control,
        math.inf if radar is None else radar.read(vessel),
        controls.reported_throttle,
        controls.switches["rcs"],
        1.0 if on_rails else rate,
        charge >= FLAT,
        charge,
    )


def _single(values: Sequence[float]) -> Any:
    layout = f"{len(values)}f"
    return struct.unpack(layout, struct.pack(layout, *values))


def _of_port(world: World, part: Part) -> PortReadings:
    assert part.port is not None
    pose, state = port_pose((world, part), world.ut), part.port.state_at(world.ut)
    return PortReadings(pose.origin, _single(pose.rotation), state.name.lower())


def _of_other(world: World, other: Vessel, ports: Sequence[Part]) -> OtherReadings:
    of_ports = (_of_port(world, ports[0]), _of_port(world, ports[1])) if ports else None
    if other.destroyed:
        return OtherReadings(None, None, None, of_ports)
    spin = _single(other.angular_velocity)
    return OtherReadings(world.reported_position(other), other.velocity, spin, of_ports)


class DirectLink:
    """`with_craft`, the server's own procedures survey the craft and answer requests."""

    def __init__(self, start: Scenario | World, with_craft: bool = False) -> None:
        # A read stands for one tick of wall time, so that a pause takes none in earnest.
        self._reads = 0
        self._streamed_tick = -1
        self._reply: Reply | None = None
        self._connection: Connection | None = None
        self._survey: CraftSurvey | None = None
        self._radar: Radar | None = None
        self._put_back: tuple[tuple[str, bool], ...] = ()
        self._steering_parts = SteeringParts()
        self._listed: list[Any] = []
        self._followed: Any = None
        self._ports: list[Part] = []
        self._of_other: OtherReadings | None = None
        self.world = start if isinstance(start, World) else World(start, lambda: self._reads * TICK)
        self._flown, self.mod_version = self.world.vessel, ""
        self.tracker = Tracker(Body("", 0.0, 0.0, 0.0))
        self.tracker.move_to(self._body())
        if with_craft:
            self._read_everything()

    def take_control(self, announce: Callable[[str], None]) -> None:
        self.world.vessel.controls.switches["sas"] = False

    def read(self) -> Telemetry | None:
        if self.world.vessel.ground.body.name != self.tracker.body.name:
            self.tracker.move_to(self._body())
        if self._connection and self._ports and self._flown is not self.world.vessel:
            self._neighbours.has_joined(self._connection.client.space_center.active_vessel)
        self._flown = self.world.vessel
        sample, survey = self.read_raw(), self._survey
        if sample is None or not is_usable(sample):
            return None
        telemetry = self.tracker.update(
            sample, self._reply, survey.craft if survey else None, self._of_other
        )
        if survey and not self.world.vessel.destroyed and survey.is_due(telemetry):
            survey.update()
        return telemetry

    def read_raw(self) -> Readings | None:
        """None where the server would stream nothing: on a dropped tick, and in a pause."""
        world, sample = self.world, None
        while world.faults.outages:
            self._sit_out(world.faults.outages.popleft())
        if world.vessel.destroyed:
            raise VesselGoneError(f"{DESTROYED}: {world.vessel.destroyed}")
        if not world.tick_dropped and world.ticks != self._streamed_tick:
            sample, self._streamed_tick = readings(world, self._radar), world.ticks
            self._of_other = self._followed and _of_other(world, self._followed, self._ports)
        # As in the game, physics moves on before the answer to this tick can arrive.
        self._reads += 1
        world.step()
        return sample

    def send(self, command: Command) -> None:
        controls = self.world.vessel.controls
        if self._connection is not None:
            command = self._steering_parts.take(self._connection, command)
        (right, belly, nose), throttle, axes = command.push, command.throttle, controls.axes
        stick = _STICK.pack(*command[:3], right, -belly, nose, throttle or 0.0)
        axes["pitch"], axes["yaw"], axes["roll"], right, up, nose, level = _STICK.unpack(stick)
        axes["right"], axes["up"], axes["forward"] = right, up, nose
        if throttle is not None:
            controls.set_throttle(level)
        for name, state in command.switches and without_own(command.switches):
            controls.switches[name] = state
            if name == "solar_panels":
                self.world.vessel.craft.unfold_panels(state)
        self._put_back = command.put_back
        if command.physics_warp is not None:
            self.world.warp.request_physics(command.physics_warp - 1)
        if command.warp is not None:
            self.world.set_rails_warp_factor(command.warp)
        if command.stage:
            self.world.activate_next_stage()
        if command.request is not None:
            self._ask(command.request)

    def release_control(self, farewell: str = "") -> None:
        self.send(
            Command(
                throttle=0.0, switches=(*self._put_back, *((s, True) for s in SWITCHES)), warp=0
            )
        )

    def _ask(self, request: Request) -> None:
        if isinstance(request, ReadEverything):
            self._read_everything()
        elif isinstance(request, OfVessels):
            self._ask_of_vessels(request)
        else:
            assert self._connection is not None, "requests need `with_craft`"
            self._reply = Reply(request, answer(self._connection, request))

    def _ask_of_vessels(self, request: OfVessels) -> None:
        self._reply = Reply(request, self._neighbours.answer(request))
        if isinstance(request, ReadVessels):
            self._listed = vessels(self.world)
        elif isinstance(request, Follow):
            orbit = self._reply.answer
            self.tracker.other = orbit if isinstance(orbit, Coast) else None
            self._followed = None if request.number is None else self._listed[request.number]
            pairs = zip((self.world.vessel, self._followed), request.ports or (), strict=False)
            self._ports = [vessel.craft.ports[number] for vessel, number in pairs]

    def _sit_out(self, outage: Outage) -> None:
        """As if the link were made again the moment that it can be."""
        controls = self.world.vessel.controls
        if outage.closes_sockets:
            controls.axes = dict.fromkeys(controls.axes, 0.0)
        for _ in range(round((min(outage.duration, RECONNECT_LIMIT) + RECONNECTING) / TICK)):
            self.world.step()

    def _read_everything(self) -> None:
        server = LocalServer(self.world, versions.protocol_version())
        self._connection = Connection(versions.local_client(server.answer), is_local=True)
        self.mod_version = self._connection.client.krpc.get_status().version
        self._neighbours = Neighbours(self._connection)
        self.tracker.move_to(self._body())
        self._survey, self._radar = CraftSurvey(self._connection, self.tracker.body), Radar()
        self._survey.update()

    def _body(self) -> Body:
        true, system = self.world.vessel.body, self.tracker.system
        if self._connection is not None:
            vessel = self._connection.client.space_center.active_vessel
            system = self.tracker.system = system_at(self._connection, system, vessel, true.name)
        air = Atmosphere(true.atmosphere_depth)
        bare = Body(
            true.name, true.mu, true.radius, true.rotation_speed, 0.0, true.sphere_of_influence, air
        )
        body = system.bodies[true.name] if system else bare
        return body._replace(rotation_at_epoch=true.initial_rotation)
