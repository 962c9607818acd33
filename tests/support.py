"""What several test modules share: scenarios, direct flights, and SciPy's view of attitudes."""

import math
import subprocess
import sys
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial.transform import Rotation

from autopilot.flight.direct_link import DirectLink
from autopilot.flight.loop import fly
from autopilot.mission.format import Mission
from autopilot.mission.tasks import attitude_settings, mission_orders, mission_steps, needs_of
from autopilot.sim.scenario import Scenario, load_scenario

COMMAND = [sys.executable, "-m", "autopilot"]


def run_autopilot(*arguments, cwd=None):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=200, cwd=cwd)


def orbiter(vessel=None, **changes):
    keys = load_scenario("orbiter").model_dump(by_alias=True, exclude_none=True)
    keys["vessel"] |= vessel or {}
    return Scenario.model_validate(keys | changes)


def axes(pitch, roll, yaw):
    return {"pitch": pitch, "roll": roll, "yaw": yaw}


@dataclass
class Trace:
    events: list = field(default_factory=list)
    ticks: list = field(default_factory=list)

    def on_event(self, game_seconds, text):
        self.events.append(text)

    def on_tick(self, game_seconds, tick):
        self.ticks.append(tick)


def fly_direct(scenario, *steps, link=None, **keys):
    """Returns the outcome, the trace and the simulator's world."""
    mission = Mission.model_validate({"steps": list(steps), **keys})
    steps = mission_steps(mission)
    link, trace = link or DirectLink(scenario, with_craft=needs_of(steps).craft), Trace()
    outcome = fly(
        steps, attitude_settings(mission.controller), link, [trace], orders=mission_orders(mission)
    )
    return outcome, trace, link.world


def surface_attitude(heading, pitch, roll):
    """The game's rotation in its surface frame (up, north, east) for navball degrees."""
    return Rotation.from_euler("XZY", [heading, -pitch, -roll - 90], degrees=True)


def true_surface_attitude(world):
    """Worked out from the simulator's raw state, with none of the flight code."""
    up = np.array(world.vessel.position) / np.linalg.norm(world.vessel.position)
    east = np.cross(up, (0, 1, 0))
    east /= np.linalg.norm(east)
    to_surface = Rotation.from_matrix([up, np.cross(east, up), east])
    return to_surface * Rotation.from_quat(world.vessel.rotation.attitude)


def degrees_between(a, b):
    return math.degrees(math.atan2(np.linalg.norm(np.cross(a, b)), np.dot(a, b)))


def navball_error(world, heading, pitch, roll=None):
    """Degrees off the attitude, or off its nose alone when no roll is given."""
    true, wanted = true_surface_attitude(world), surface_attitude(heading, pitch, roll or 0)
    if roll is None:
        return degrees_between(true.apply((0, 1, 0)), wanted.apply((0, 1, 0)))
    return math.degrees((true.inv() * wanted).magnitude())
