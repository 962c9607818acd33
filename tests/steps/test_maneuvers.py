"""Maneuvers and time warp, with ways in which players have seen other autopilots fail."""

import math

import numpy as np
import pytest

from autopilot.ksp.link import open_link
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario
from autopilot.state import Needs
from mission_suite.flying import fly_steps
from tests.support import axes, degrees_between, fly_direct, orbiter

NODE = ["execute_node"]


def stage(mass=2000, torque=5e3, node=None, engine=(), **keys):
    parts = [
        {"kind": "pod", "mass": mass / 2 - 200, "torque": torque, "charge": 1e6},
        {"kind": "tank", "mass": 100, "propellant": mass / 2},
        {"kind": "engine", "mass": 100, "thrust": 60e3, "isp": 345, "stage": 0, **dict(engine)},
    ]
    start = {"orbit": {"altitude": 100e3}, "stages_fired": 1, "command_delay": 2}
    return {"vessel": {"parts": parts}, "nodes": [node] if node else [], **start, **keys}


def fly_served(scenario, *steps, speed=None):
    with simulator_thread(scenario, speed) as server:
        endpoint = Endpoint("127.0.0.1", server.rpc_port, server.stream_port)
        link = open_link(endpoint, speed is None, Needs(True, scenario.target is not None))
        link.world = server.world
        return fly_direct(None, *steps, link=link)


@pytest.mark.parametrize("speed", [None, 2])
def test_a_tank_labelled_as_never_dropped(speed):
    """https://github.com/krpc/krpc/issues/800. Through the server, with and without lockstep."""
    parts = [
        *("Mk1 pod", "FL-T200", {"part": "Terrier", "stage": 1}, {"part": "TD-12", "stage": 2}),
        {"part": "FL-T100", "fill": 0.2, "decouple_stage": -1},
        {"part": "Swivel", "stage": 3, "decouple_stage": -1},
    ]
    keys = stage(node={"at": 4, "prograde": 150}, vessel={"parts": parts})
    outcome, trace, world = fly_served(Scenario.model_validate(keys), *NODE, speed=speed)
    assert (outcome.status, world.vessel.current_stage, world.plan.nodes) == ("completed", 1, [])
    assert [text for _, text in world.vessel.events if "stage" in text][-2:] == [
        "stage 2",
        "stage 1",
    ]
    # The steering goes on through the half second for which staging blocks its connection.
    assert np.diff([tick.telemetry.time for tick in trace.ticks]).max() < 0.5


@pytest.mark.parametrize("size", [0.5, 5, 200])
def test_the_end_of_a_burn_is_not_chased(size):
    """https://github.com/ElWanderer/kOS_scripts/issues/33"""
    scenario = stage(node={"at": 20, "normal": size}, engine={"misalignment": 0.5})
    flight = fly_steps(scenario, NODE, lambda world: world.vessel.thrust and world.vessel.nose)
    noses = [nose for nose in flight.samples if nose]
    assert (len(flight.ignitions), flight.node_left < 0.1) == (1, True)
    assert max(degrees_between(nose, noses[0]) for nose in noses) < 5


@pytest.mark.parametrize("delay", [1, 5])
def test_the_cut_off_allows_for_the_delay(delay):
    flight = fly_steps(stage(1000, node={"at": 12, "prograde": 30}, command_delay=delay), NODE)
    assert flight.node_left < 0.02


def test_a_thrust_limit_is_in_the_timing():
    """https://github.com/MuMech/MechJeb2/issues/30"""
    scenario = stage(10_000, node={"at": 100, "prograde": 300}, engine={"thrust_limit": 0.4})
    flight = fly_steps(scenario, NODE)
    assert any("lasting 119.6 s" in note for note in flight.notes)
    assert flight.ignitions[0][0] == pytest.approx(100 - 61, abs=0.5)
    assert flight.node_left < 0.1


def ponderous(pitch_and_yaw, roll, **keys):
    scenario = stage(node={"at": 600, "normal": 20}, **keys)
    scenario["vessel"] |= {
        "inertia": axes(20e6, 20e6, 20e6),
        "wheel_torque": axes(pitch_and_yaw, roll, pitch_and_yaw),
    }
    return scenario


@pytest.mark.parametrize(
    "scenario", [ponderous(30e3, 30e3), ponderous(30e3, 0, rates={"roll": 0.3})]
)
def test_a_slow_or_rolling_vessel_burns_on_time(scenario):
    """https://github.com/MuMech/MechJeb2/issues/2111"""
    flight = fly_steps(scenario, NODE)
    assert flight.ignitions[0][0] == pytest.approx(600, abs=1)
    assert flight.node_left < 0.1


def test_a_vessel_that_cannot_turn_never_ignites():
    flight = fly_steps(ponderous(0, 0), NODE)
    assert "no pitch or yaw or roll torque" in flight.reason
    assert flight.ignitions == []


def test_warp_stops_in_time_for_a_node_100_days_away():
    """https://github.com/MuMech/MechJeb2/issues/402"""
    due = 100 * 86_400
    scenario = stage(node={"at": due, "radial": 10}, orbit={"altitude": 700e3}, command_delay=10)
    flight = fly_steps(scenario, NODE, lambda world: (world.ut, world.warp_rate))
    assert max(rate for _, rate in flight.samples) == 100_000
    assert max(time for time, rate in flight.samples if rate > 1) < due - 5
    assert flight.ignitions[0][0] == pytest.approx(due, abs=0.5)


def test_after_a_jump_in_time_a_node_is_refused_and_our_own_burn_is_planned_again():
    orbit = {"periapsis": 100e3, "apoapsis": 200e3}
    scenario = stage(node={"at": 900, "prograde": 10}, orbit=orbit)
    scenario["quirks"] = {"time_jump": {"at": 100, "by": 8000}}
    refused, replanned = fly_steps(scenario, NODE), fly_steps(scenario, ["circularize"])
    assert ("time jumped" in refused.reason, refused.ignitions) == (True, [])
    assert replanned.apsis_error(200e3) < 100


@pytest.mark.parametrize("cap", [7, 0])
def test_warp_with_the_throttle_open_on_a_spent_booster(cap):
    """https://github.com/krpc/krpc/issues/792"""
    scenario = stage(orbit=None, flight={"altitude": 75e3, "vertical_speed": 400}, throttle=1)
    scenario["vessel"]["parts"][1]["fill"] = 0
    scenario["quirks"] = {"rails_warp_cap": cap}
    steps = [{"wait": {"until": "vertical_speed < 0", "warp": True}}]
    flight = fly_steps(scenario, steps, lambda world: (world.warp_rate, world.vessel.altitude))
    assert flight.status == "completed"
    assert (max(flight.samples)[0] > 1) == bool(cap)
    assert any("refuses to warp" in note for note in flight.notes) != bool(cap)
    top = max(altitude for _, altitude in flight.samples)
    assert flight.samples[-1] == pytest.approx((1, top), abs=0.01)


OVAL = {"periapsis": 100e3, "apoapsis": 400e3, "inclination": 10, "argument_of_periapsis": 50}


@pytest.mark.parametrize(
    ("orbit", "step", "periapsis", "apoapsis", "inclination"),
    [
        (OVAL, "circularize", 400e3, 400e3, 10),
        (OVAL, {"circularize": {"at": "periapsis"}}, 100e3, 100e3, 10),
        (OVAL, {"change_apoapsis": "2000km"}, 100e3, 2000e3, 10),
        (OVAL, {"change_apoapsis": "102km"}, 100e3, 102e3, 10),
        (OVAL, {"change_periapsis": "30km"}, 30e3, 400e3, 10),
        (OVAL, {"change_inclination": 0}, 100e3, 400e3, 0),
        ({"altitude": 100e3}, {"change_apoapsis": "250km"}, 100e3, 250e3, 0),
        ({"altitude": 100e3}, {"change_periapsis": "-200km"}, -200e3, 100e3, 0),
        ({"altitude": 100e3}, {"change_inclination": 28}, 100e3, 100e3, 28),
    ],
)
def test_our_own_burns_need_no_nodes(orbit, step, periapsis, apoapsis, inclination):
    flight = fly_steps(stage(orbit=orbit, career=True), [step])
    assert flight.status == "completed"
    assert (flight.periapsis, flight.apoapsis) == pytest.approx((periapsis, apoapsis), abs=500)
    assert flight.inclination_deg == pytest.approx(inclination, abs=0.05)


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ({"change_apoapsis": "80km"}, "below the periapsis, 100.0 km"),
        ({"change_periapsis": "500km"}, "above the apoapsis, 400.0 km"),
        ({"change_inclination": 170}, f"and {345 * 9.80665 * math.log(2):.0f} m/s is aboard"),
        ("execute_node", "no maneuver node"),
        ("stage", "no stage left"),
    ],
)
def test_a_burn_that_cannot_work_is_refused(step, cause):
    flight = fly_steps(stage(orbit=OVAL), [step])
    assert (cause in flight.reason, flight.ignitions) == (True, [])


def test_a_launch_that_is_already_in_orbit_does_what_is_left():
    assert fly_steps(stage(orbit=OVAL), [{"launch": "120km"}]).apsis_error(120e3) < 500


def test_pointing_at_a_node_and_a_target():
    other = {"orbit": {"altitude": 150e3, "mean_anomaly": 5, "inclination": 20}}
    scenario = orbiter(target=other, nodes=[{"at": 500, "normal": 10}])
    steps = [{"point": name} for name in ("node", "target", "anti_target")]
    _, trace, world = fly_served(scenario, *steps)
    on_node = next(tick.telemetry for tick in trace.ticks if tick.step_index == 1)
    assert degrees_between(on_node.nose, (0, 0, 1)) < 0.5
    away = np.subtract(world.vessel.position, world.target.position)
    assert degrees_between(world.vessel.nose, away) < 0.5


def test_a_career_game_without_nodes_says_so():
    outcome, _, _ = fly_served(orbiter(career=True), *NODE)
    assert "maneuver nodes" in outcome.reason


@pytest.mark.long
@pytest.mark.parametrize(
    "stack", [("FL-T200", "Terrier"), ("X200-32", "Poodle"), ("Jumbo-64", "Skipper")], ids=str
)
@pytest.mark.parametrize("node", [{"normal": 0.5}, {"prograde": -2}], ids=str)
def test_a_burn_smaller_than_the_push_of_its_turn_on_the_gimbals(stack, node):
    tank, engine = stack
    parts = [{"part": "Mk1 pod", "torque": 0}, tank, {"part": engine, "stage": 0}]
    start = stage(node={"at": 200, **node}, vessel={"parts": parts}, orbit={"altitude": 500e3})
    flight = fly_steps(start | {"attitude": {"heading": 90}}, NODE)
    assert (flight.status, flight.node_left < 0.1) == ("completed", True), flight.reason
