"""Transfers, landings and re-entry, with ways in which players have seen other autopilots fail."""

import math

import pytest

from autopilot.ksp.link import open_link
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.mission.format import load_mission
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario
from autopilot.state import Needs
from mission_suite.flying import fly_steps, scenario_keys
from mission_suite.moons import lander, landing_faults, miss_distance, parked, periapsis_error
from tests.support import axes, fly_direct

LAND = ["land"]
LOW_ORBIT = {"body": "Mun", "altitude": 15e3}


@pytest.mark.parametrize("phase", range(0, 8, 3))
@pytest.mark.long
def test_a_transfer_aims_beside_the_mun_and_the_capture_is_there(phase):
    """https://github.com/MuMech/MechJeb2/issues/1858; the benchmark flies all eight phases."""
    steps = [{"transfer": {"to": "mun", "periapsis": "30km"}}, {"circularize": "periapsis"}]
    flight = fly_steps(parked("Mun", phase / 8), steps)
    assert flight.body == "Mun"
    assert flight.apsis_error(30e3) < 1000
    assert len(flight.ignitions) <= 3


@pytest.mark.long
def test_a_transfer_to_a_tilted_moon():
    flight = fly_steps(parked("Minmus", 0.3), [{"transfer": {"to": "Minmus", "periapsis": 15e3}}])
    assert periapsis_error(flight, "Minmus", 15e3) < 1000


@pytest.mark.long
def test_a_return_through_the_server_changes_its_sphere_of_influence():
    with simulator_thread(Scenario.model_validate(scenario_keys("lander"))) as server:
        endpoint = Endpoint("127.0.0.1", server.rpc_port, server.stream_port)
        link = open_link(endpoint, lockstep=True, needs=Needs(craft=True))
        link.world = server.world
        outcome, _, _ = fly_direct(None, {"return": "30km"}, link=link)
    assert (outcome.status, outcome.final.body.name) == ("completed", "Kerbin")
    assert outcome.final.orbit.periapsis == pytest.approx(630e3, abs=1000)


def rigid(mass=4000, thrust=20e3, propellant=1500, feet=2, control=1.0, **keys):
    vessel = {"mass": mass, "thrust": thrust, "isp": 320, "propellant": propellant}
    vessel |= {"inertia": axes(5e3, 5e3, 5e3), "wheel_torque": axes(*[5e3 * control] * 3)}
    vessel |= {"feet": {"below": feet, "radius": max(2, feet * 0.8), "crash_speed": 6}}
    start = {"attitude": {"pitch": 90}, "switches": {"gear": True}, "command_delay": 2}
    return {"vessel": vessel, **start, **keys}


def falling(height, down=0, sideways=0):
    return {"body": "Mun", "height": height, "vertical_speed": -down, "horizontal_speed": sideways}


def test_it_does_not_chase_retrograde_near_the_ground():
    """https://github.com/MuMech/MechJeb2/issues/322"""
    assert landing_faults(fly_steps(rigid(flight=falling(100, 5, 4), control=0.1), LAND)) == []


@pytest.mark.parametrize("start", [falling(2000), falling(1500, 80), falling(20e3, 0, 100)])
def test_a_low_start_neither_warps_nor_coasts_into_the_ground(start):
    """https://github.com/MuMech/MechJeb2/pull/592"""
    flight = fly_steps(rigid(flight=start), LAND, lambda w: (w.on_rails, w.vessel.thrust))
    assert landing_faults(flight) == []
    assert not any(on_rails for on_rails, thrust in flight.samples if thrust)
    assert not any("burn of" in note for note in flight.notes)


@pytest.mark.long
def test_a_weak_lander_lands():
    """https://github.com/MuMech/MechJeb2/issues/652"""
    propellant = 5000 * (1 - math.exp(-1100 / (320 * 9.80665)))
    assert landing_faults(fly_steps(rigid(5000, 12e3, propellant, orbit=LOW_ORBIT), LAND)) == []


@pytest.mark.long
def test_a_lander_stages_while_it_brakes():
    scenario = scenario_keys("lander", command_delay=2)
    scenario["vessel"]["parts"] = [
        *scenario["vessel"]["parts"],
        {"part": "TD-12", "under": "terrier", "stage": 2},
        {"part": "FL-T100"},
        {"part": "Terrier", "stage": 3},
    ]
    next(p for p in scenario["vessel"]["parts"] if p["kind"] == "engine")["id"] = "terrier"
    flight = fly_steps(scenario, LAND)
    assert landing_faults(flight) == []
    assert flight.notes.index("braking") < flight.notes.index(
        "firing stage 2: no engine is burning"
    )


@pytest.mark.parametrize(
    ("thrust", "delta_v", "cause"),
    [(12e3, 450, "450 m/s is aboard"), (6e3, 1100, "times the weight")],
)
def test_a_landing_that_cannot_work_is_refused_in_orbit(thrust, delta_v, cause):
    propellant = 5000 * (1 - math.exp(-delta_v / (320 * 9.80665)))
    flight = fly_steps(rigid(5000, thrust, propellant, orbit=LOW_ORBIT), LAND)
    assert (cause in flight.reason, flight.ignitions) == (True, [])


def test_a_lander_that_is_too_weak_still_gets_a_plan_when_it_is_forced():
    scenario = rigid(5000, 6e3, 1480, orbit=LOW_ORBIT)
    flight = fly_steps(scenario, LAND, force=True, until=lambda world: world.ut > 10)
    assert (flight.status, flight.time_of("landing at latitude") < 10) == ("interrupted", True)


@pytest.mark.parametrize("ground", [4000, -100])
@pytest.mark.parametrize("box", [{}, {"scale": 3}])
def test_height_is_measured_at_the_feet(ground, box):
    """https://github.com/krpc/krpc/issues/352"""
    keys = {"terrain": {"flat": ground}, "quirks": {"bounding_box": box}}
    flight = fly_steps(rigid(feet=6, flight=falling(400, 10), **keys), LAND)
    assert landing_faults(flight) == []


@pytest.mark.long
def test_a_ridge_under_the_braking_path_is_cleared_and_the_place_is_hit():
    ridge = {"latitude": 0, "longitude": -1.5, "height": 2000, "width": 1500}
    scenario = scenario_keys("lander", terrain={"flat": 0, "ridges": [ridge]}, command_delay=2)
    flight = fly_steps(scenario, [{"land": {"latitude": 0.5, "longitude": 0}}])
    assert landing_faults(flight) == []
    assert miss_distance(flight, 0.5, 0, 200e3) < 10


@pytest.mark.parametrize(("body", "ratio", "seed"), [("Mun", 35, 100), ("Minmus", 6, 101)])
@pytest.mark.long
def test_landers_outside_the_benchmark(body, ratio, seed):
    assert landing_faults(fly_steps(lander(body, ratio, seed), LAND)) == []


@pytest.mark.long
def test_the_bundled_hop_comes_down_under_its_parachute():
    flight = fly_steps(
        scenario_keys("two-stage"), load_mission("hop").steps, lambda w: w.vessel.altitude
    )
    assert (flight.status, max(flight.samples) > 70e3) == ("completed", True)
    assert flight.touchdown.vertical_speed > -9


@pytest.mark.parametrize(
    ("scenario", "step", "cause"),
    [
        ("orbiter", {"hover": 50}, "in space; land first"),
        ("lander", {"land": "launchpad"}, "the launch pad is on Kerbin"),
        ("orbiter", "return", "Kerbin is not a moon"),
        ("orbiter", {"transfer": "Zorb"}, "unknown body 'Zorb'; choose from Sun, "),
        ("orbiter", {"transfer": {"to": "Mun", "periapsis": "3000km"}}, "ends at 2230 km"),
        ("orbiter", "reenter", "parachute"),
        ("lander", "reenter", "Mun has no air"),
    ],
)
def test_what_cannot_work_is_refused(scenario, step, cause):
    flight = fly_steps(scenario_keys(scenario), [step])
    assert (cause in flight.reason, flight.ignitions) == (True, [])


@pytest.mark.long
def test_a_lander_that_falls_freely_is_upright_before_its_stop():
    ratio = 1.5 * (40 / 1.5) ** (16 / 49)  # that of lander 16 of the benchmark's 0 to 49
    flight = fly_steps(lander("Mun", ratio, 16), ["land"])
    assert landing_faults(flight) == []
