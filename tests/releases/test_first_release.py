"""What was written against release 0.1.0, or stored with it, goes on working."""

import inspect
from operator import attrgetter
from pathlib import Path
from pkgutil import resolve_name

import pytest

import autopilot
from autopilot.mission.format import load_mission
from autopilot.sim.scenario import load_scenario
from autopilot.sim.world import World

RELEASE = Path(__file__).parent / "0.1.0"
NAMES = [line.split() for line in (RELEASE / "names.txt").read_text().splitlines()[1:]]
OF_A_WORLD = """ut warp_rate on_rails plan.nodes target throttle is_left_safe active faults.started
vessel.current_stage vessel.engines vessel.thrust vessel.available_thrust vessel.dynamic_pressure
vessel.angle_of_attack vessel.spent_delta_v vessel.destroyed vessel.events vessel.bedrock_altitude
vessel.surface_altitude vessel.landed vessel.splashed vessel.is_settling vessel.tipped
vessel.touchdown vessel.touchdowns"""
OF_TELEMETRY = """time heading pitch roll nose rates inertia torque position velocity acceleration
surface_velocity up orbit_normal altitude radar_altitude vertical_speed latitude longitude grounded
level_velocity level_acceleration ranges mass thrust available_thrust dynamic_pressure stage
orbit.periapsis orbit.apoapsis orbit.eccentricity orbit.inclination orbit.period body.name body.mu
orbit.time_to_periapsis orbit.time_to_apoapsis body.radius"""


@pytest.mark.parametrize("entry", NAMES, ids=lambda entry: entry[0])
def test_a_name_is_where_it_was_and_takes_what_it_did(entry):
    name, *arguments = entry
    found = resolve_name(name)
    if arguments:
        now = list(inspect.signature(found).parameters.values())
        assert [each.name for each in now[: len(arguments)]] == arguments
        assert all(each.default is not each.empty for each in now[len(arguments) :])


def test_a_custom_step_is_told_all_that_it_was(tmp_path):
    seen = {}

    def look(now):
        seen.update({name: attrgetter(name)(now) for name in OF_TELEMETRY.split()})
        yield autopilot.Setpoint(note="seen")

    assert autopilot.fly([look], sim=True, log=tmp_path).status == "completed"
    assert seen["body.name"] == "Kerbin"


@pytest.mark.parametrize("path", sorted(RELEASE.glob("missions/*")), ids=lambda path: path.stem)
def test_a_mission_opens(path):
    assert load_mission(str(path)).steps


@pytest.mark.parametrize("path", sorted(RELEASE.glob("scenarios/*")), ids=lambda path: path.stem)
def test_a_scenario_opens_and_its_world_has_all_that_it_had(path):
    world = World(load_scenario(str(path)))
    world.step()
    seen = {name: attrgetter(name)(world) for name in OF_A_WORLD.split()}
    assert seen["vessel.destroyed"] is None
    assert seen["ut"] > 0
