"""The flight code joined straight to the simulator's physics, with no sockets between.

Readings pass through float32 and the product's own decoding, and commands take the same delay
as through the server, so a flight here matches one over kRPC at a fraction of the cost.
"""

import struct
from collections.abc import Callable, Sequence

from autopilot.body import Body
from autopilot.craft import Craft
from autopilot.ksp.decoding import Readings
from autopilot.ksp.tracking import Tracker
from autopilot.records import Command, Telemetry
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario import Scenario
from autopilot.sim.world import World


def single(values: Sequence[float]) -> tuple[float, ...]:
    """Rounded to float32, as the game holds them."""
    layout = f"{len(values)}f"
    return struct.unpack(layout, struct.pack(layout, *values))


def readings(world: World) -> Readings:
    vessel = world.vessel
    torque = single(vessel.available_torque)
    return Readings(
        ut=world.ut,
        rotation=single(vessel.sensed_attitude),
        angular_velocity=single(vessel.sensed_angular_velocity),
        position=vessel.position,
        velocity=vessel.velocity,
        moment_of_inertia=single(vessel.rotation.inertia),
        available_torque=(torque, tuple(-value for value in torque)),
        mass=single([vessel.mass])[0],
        grounded=vessel.landed,
    )


class DirectLink:
    def __init__(self, scenario: Scenario) -> None:
        # A read stands for one tick of wall time, so that a pause takes none in earnest.
        self._reads = 0
        self._streamed_tick = -1
        self.world = World(scenario, wall_clock=lambda: self._reads * TICK)
        body = self.world.vessel.body
        spin_rate = abs(body.spin[1])
        self.tracker = Tracker(
            Body(body.name, body.mu, body.radius, spin_rate, body.initial_rotation), Craft((), 0)
        )

    def take_control(self, announce: Callable[[str], None]) -> None:
        self.world.vessel.controls.switches["sas"] = False

    def read(self) -> Telemetry | None:
        sample = self.read_raw()
        return None if sample is None else self.tracker.update(sample)

    def read_raw(self) -> Readings | None:
        """None where the server would stream nothing: on a dropped tick, and in a pause."""
        world, sample = self.world, None
        if not world.tick_dropped and world.ticks != self._streamed_tick:
            sample, self._streamed_tick = readings(world), world.ticks
        # As in the game, physics moves on before the answer to this tick can arrive.
        self._reads += 1
        world.step()
        return sample

    def send(self, command: Command) -> None:
        controls = self.world.vessel.controls
        for axis, value in zip(("pitch", "yaw", "roll"), single(command[:3]), strict=True):
            controls.set_axis(axis, value)
        if command.throttle is not None:
            controls.set_throttle(single([command.throttle])[0])
        controls.switches.update(command.switches)

    def release_control(self) -> None:
        self.send(Command(throttle=0.0))
