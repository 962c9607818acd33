"""Small rockets for the simulator's tests, and ways to run them."""

from contextlib import ExitStack, contextmanager

import krpc

from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario, load_scenario
from autopilot.sim.world import World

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
