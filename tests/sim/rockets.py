"""Small rockets for the simulator's tests, and ways to run them."""

import math
from contextlib import ExitStack, contextmanager

import krpc
import numpy as np

from autopilot.sim.celestial.atmosphere import Air
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario, load_scenario
from autopilot.sim.world import World
from autopilot.vectors import ZERO

G0 = 9.80665
IN_ORBIT = {"orbit": {"altitude": "200km"}}
UPPER_STAGE = ["Mk1 pod", {"part": "FL-T400", "id": "tank"}, {"part": "Terrier", "stage": 0}]


def rocket(parts, vessel=None, **keys):
    return Scenario.model_validate({"vessel": {"parts": parts, **(vessel or {})}, **keys})


def bundled(name, **changes):
    return Scenario.model_validate(load_scenario(name).model_dump(exclude_none=True) | changes)


def lit(scenario):
    world = World(scenario)
    world.vessel.controls.set_throttle(1)
    world.activate_next_stage()
    return world


def run(world, seconds):
    end = world.ut + seconds - 1e-6
    while world.ut < end:
        world.step()


def run_ticks(world, count):
    for _ in range(count):
        world.step()


def run_until(world, condition, longest):
    end = world.ut + longest
    while not condition():
        assert world.ut < end
        world.step()


@contextmanager
def served(scenario):
    """Gives a function that opens one more connection."""
    with ExitStack() as stack:
        server = stack.enter_context(simulator_thread(scenario))
        yield lambda: stack.enter_context(
            krpc.connect(None, "127.0.0.1", server.rpc_port, server.stream_port)
        )


def loads(craft, mach, degrees=0.0, way=None, rates=ZERO):
    """Drag, lift and torque over the dynamic pressure, at a density times speed of 10."""
    speed, angle = 300 * mach, math.radians(degrees)
    motion = speed * np.array((0, math.cos(angle), math.sin(angle)) if way is None else way)
    air = craft.aerodynamics
    air.step(Air(1, 10 / speed, 300, 250), tuple(motion), rates, ZERO, craft.balance, 0.02)
    return [np.array(each) / (5 * speed) for each in (air.drag, air.lift, air.torque)]
