"""The flight code joined straight to the simulator's physics, with no sockets between.

Readings pass through float32 and the product's own decoding, and commands take the same delay
as through the server, so a flight here matches one over kRPC at a fraction of the cost.
"""

import contextlib
import math
import struct
from collections.abc import Callable, Sequence

from autopilot.errors import DESTROYED, VesselGoneError
from autopilot.ksp.bodies import system_at
from autopilot.ksp.craft.survey import CraftSurvey
from autopilot.ksp.handback import RECONNECT_LIMIT
from autopilot.ksp.neighbours import Neighbours
from autopilot.ksp.queries import answer
from autopilot.ksp.rpc.connection import Connection, Endpoint, connect
from autopilot.ksp.steering_parts import SWITCHES, SteeringParts, without_own
from autopilot.ksp.telemetry.decoding import Readings, is_usable
from autopilot.ksp.telemetry.other_vessel import OtherReadings, PortReadings
from autopilot.ksp.telemetry.reader import FLAT
from autopilot.ksp.telemetry.tracker import Tracker
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.faults.schedule import Outage
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario import Scenario
from autopilot.sim.services.space_center import vessels
from autopilot.sim.services.vessel.docking_port import port_pose
from autopilot.sim.world import World
from autopilot.state import Body, Command, Telemetry
from autopilot.state.body import Atmosphere
from autopilot.state.requests import Follow, OfVessels, ReadEverything, ReadVessels, Reply

# The seconds that it takes to connect and to start the streams.
RECONNECTING = 0.5


def single(values: Sequence[float]) -> tuple[float, ...]:
    """Rounded to float32, as the game holds them."""
    layout = f"{len(values)}f"
    return struct.unpack(layout, struct.pack(layout, *values))


def readings(world: World, with_ground: bool) -> Readings:
    vessel = world.vessel
    torque = single(vessel.reported(vessel.available_torque))
    mass, pressure, thrust, available = single(
        (vessel.mass, vessel.dynamic_pressure, vessel.thrust, vessel.available_thrust)
    )
    return Readings(
        ut=world.ut,
        rotation=single(vessel.sensed_attitude),
        angular_velocity=single(vessel.sensed_angular_velocity),
        position=vessel.position,
        velocity=vessel.velocity,
        moment_of_inertia=single(world.reported_inertia(vessel)),
        available_torque=(torque, tuple(-value for value in torque)),
        mass=mass,
        grounded=vessel.landed,
        surface_torque=(single(vessel.reported(vessel.control_surface_torque)),) * 2,
        radar_altitude=_radar_altitude(world) if with_ground else math.inf,
        dynamic_pressure=pressure,
        thrust=thrust,
        available_thrust=available,
        current_stage=vessel.current_stage,
        in_control=vessel.has_control,
        wheel_torque=(vessel.reported(vessel.rotation.wheel_torque),) * 2,
        powered=_charge(world) >= FLAT,
        charge=_charge(world),
        throttle=vessel.controls.reported_throttle,
        rcs=vessel.controls.switches["rcs"],
        rails_warp_rate=world.warp_rate if world.on_rails else 1.0,
        physics_warp_rate=1.0 if world.on_rails else world.warp_rate,
    )


def _of_other(world: World, other, ports) -> OtherReadings:
    poses = [port_pose((world, part), world.ut) for part in ports]
    of_ports = tuple(
        PortReadings(pose.origin, single(pose.rotation), part.port.state_at(world.ut).name.lower())
        for part, pose in zip(ports, poses, strict=True)
    )
    if other.destroyed:
        return OtherReadings(None, None, None, of_ports or None)
    spin = single(other.angular_velocity)
    return OtherReadings(world.reported_position(other), other.velocity, spin, of_ports or None)


def _charge(world: World) -> float:
    batteries = world.vessel.craft.power.supply
    return batteries.amount if batteries.pools else math.inf


def _radar_altitude(world: World) -> float:
    vessel = world.vessel
    return vessel.surface_altitude if vessel.body.atmosphere_depth else vessel.bedrock_altitude


class DirectLink:
    """`with_craft` keeps an idle server beside it, for the product's own survey and errands."""

    def __init__(self, start: Scenario | World, with_craft: bool = False) -> None:
        # A read stands for one tick of wall time, so that a pause takes none in earnest.
        self._reads = 0
        self._streamed_tick = -1
        self._reply: Reply | None = None
        self._served = contextlib.ExitStack()
        self._connection: Connection | None = None
        self._survey: CraftSurvey | None = None
        self._put_back: tuple[tuple[str, bool], ...] = ()
        self._steering_parts = SteeringParts()
        self._listed, self._followed, self._ports, self._of_other = [], None, [], None
        is_new = isinstance(start, Scenario)
        self.world = World(start, wall_clock=lambda: self._reads * TICK) if is_new else start
        self.tracker = Tracker(Body("", 0.0, 0.0, 0.0))
        self.tracker.move_to(self._body())
        if with_craft:
            self._read_everything()

    def take_control(self, announce: Callable[[str], None]) -> None:
        self.world.vessel.controls.switches["sas"] = False

    def read(self) -> Telemetry | None:
        if self.world.vessel.body.name != self.tracker.body.name:
            self.tracker.move_to(self._body())
        if self._ports and self._flown is not self.world.vessel:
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
            sample, self._streamed_tick = readings(world, bool(self._survey)), world.ticks
            self._of_other = self._followed and _of_other(world, self._followed, self._ports)
        # As in the game, physics moves on before the answer to this tick can arrive.
        self._reads += 1
        world.step()
        return sample

    def send(self, command: Command) -> None:
        controls = self.world.vessel.controls
        if self._connection is not None:
            command = self._steering_parts.take(self._connection, command)
        for axis, value in zip(("pitch", "yaw", "roll"), single(command[:3]), strict=True):
            controls.set_axis(axis, value)
        right, belly, nose = single(command.push)
        for axis, value in (("right", right), ("up", -belly), ("forward", nose)):
            controls.set_axis(axis, value)
        if command.throttle is not None:
            controls.set_throttle(single([command.throttle])[0])
        controls.switches.update(without_own(command.switches))
        self._put_back = command.put_back
        if command.physics_warp is not None:
            self.world.warp.request_physics(command.physics_warp - 1)
        if command.warp is not None:
            self.world.set_rails_warp_factor(command.warp)
        if command.stage:
            self.world.activate_next_stage()
        if isinstance(command.request, ReadEverything):
            self._read_everything()
        elif isinstance(command.request, OfVessels):
            self._ask_of_vessels(command.request)
        elif command.request is not None:
            assert self._connection is not None, "errands need `with_craft`"
            self._reply = Reply(command.request, answer(self._connection, command.request))

    def release_control(self, farewell: str = "") -> None:
        self.send(
            Command(
                throttle=0.0, switches=(*self._put_back, *((s, True) for s in SWITCHES)), warp=0
            )
        )
        self._served.close()

    def _ask_of_vessels(self, request: OfVessels) -> None:
        self._reply = Reply(request, self._neighbours.answer(request))
        if isinstance(request, ReadVessels):
            self._listed = vessels(self.world)
        elif isinstance(request, Follow):
            self.tracker.other = self._reply.answer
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
        server = self._served.enter_context(simulator_thread(self.world))
        endpoint = Endpoint("127.0.0.1", server.rpc_port, server.stream_port)
        self._connection = connect(endpoint, "direct", streams=False)
        self._served.callback(self._connection.close)
        self._neighbours = Neighbours(self._connection)
        self.tracker.move_to(self._body())
        self._survey = CraftSurvey(self._connection, self.tracker.body)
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
