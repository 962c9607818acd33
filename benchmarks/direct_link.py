"""The flight code joined straight to the simulator's physics, with no sockets between.

Readings pass through float32 and the product's own decoding, and commands take the same delay
as through the server, so a flight here matches one over kRPC at a fraction of the cost.
"""

import struct
from collections.abc import Callable, Sequence

from autopilot.ksp.decoding import Readings, decode
from autopilot.records import Body, Command, Telemetry
from autopilot.sim.scenario import Scenario
from autopilot.sim.world import World


def single(values: Sequence[float]) -> tuple[float, ...]:
    """Rounded to float32, as the game holds them."""
    layout = f"{len(values)}f"
    return struct.unpack(layout, struct.pack(layout, *values))


def readings(world: World) -> Readings:
    vessel = world.vessel
    torque = vessel.rotation.wheel_torque
    return Readings(
        ut=world.ut,
        rotation=single(vessel.rotation.attitude),
        angular_velocity=single(vessel.angular_velocity),
        position=vessel.position,
        velocity=vessel.velocity,
        moment_of_inertia=vessel.rotation.inertia,
        available_torque=(torque, tuple(-value for value in torque)),
        mass=vessel.mass,
        grounded=vessel.landed,
    )


class DirectLink:
    def __init__(self, scenario: Scenario) -> None:
        self.world = World(scenario)
        body = self.world.vessel.body
        self.body = Body(body.name, body.mu, body.radius, abs(body.spin[1]))

    def take_control(self, announce: Callable[[str], None]) -> None:
        self.world.vessel.controls.switches["sas"] = False

    def read(self) -> Telemetry:
        # As in the game, physics moves on before the answer to this tick can arrive.
        sample = readings(self.world)
        self.world.step()
        return decode(sample, self.body)

    def send(self, command: Command) -> None:
        controls = self.world.vessel.controls
        for axis in ("pitch", "yaw", "roll"):
            controls.set_axis(axis, getattr(command, axis))
        if command.throttle is not None:
            controls.set_throttle(command.throttle)
        controls.switches.update(command.switches)

    def release_control(self) -> None:
        self.send(Command(throttle=0.0))
