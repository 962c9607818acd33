"""`reenter` foresees its way down while it still has an engine."""

import math
import re

import pytest

from autopilot import vectors
from mission_suite.flying import fly_steps
from tests.players_craft import (
    BARE_POD,
    SHIELDED_POD,
    coasting,
    in_physics_warp,
    said,
    start,
    with_service_stage,
)

FROM_THE_MUN = {"flight": coasting(30e3, 11_400e3, 1500e3)}


def came_down(parts, steps=("reenter",), **keys):
    flight = fly_steps(start(parts, **keys), steps, in_physics_warp)
    assert (flight.status, flight.intact) == ("completed", True)
    return flight


@pytest.mark.long
@pytest.mark.parametrize(
    "keys",
    [
        {"orbit": {"altitude": "80km"}},
        {"orbit": {"altitude": "250km", "inclination": 120}},
        FROM_THE_MUN,
    ],
    ids=["low", "tilted", "from the Mun"],
)
def test_it_comes_down_where_and_as_fast_as_it_said_in_orbit(keys):
    scenario = start(with_service_stage(SHIELDED_POD), terrain={"flat": 0}, **keys)
    flight = fly_steps(
        scenario, ["reenter"], lambda w: in_physics_warp(w) or w.vessel.place_degrees
    )
    told = re.search(
        r"latitude (\S+), longitude (\S+) at (\S+) m/s", said(flight, "expecting")[0]
    ).groups()
    latitude, longitude, speed = map(float, told)
    assert math.dist((latitude, longitude), flight.samples[-1]) < 4  # degrees, of some 100 flown
    assert -flight.touchdown.vertical_speed == pytest.approx(speed, rel=0.05)


@pytest.mark.long
def test_a_shallow_periapsis_is_lowered_and_not_flown_for_ten_passes():
    flight = came_down(with_service_stage(SHIELDED_POD), flight=coasting(58e3, 7000e3))
    assert said(flight, "expecting one pass")


@pytest.mark.long
def test_a_pod_without_a_heat_shield_brakes_before_the_air():
    flight = came_down(with_service_stage(BARE_POD, "FL-T800"), **FROM_THE_MUN)
    assert flight.delta_v > 100


@pytest.mark.parametrize(
    ("capsule", "cause"),
    [
        ([BARE_POD[0], {"part": "Mk1 pod", "mass": 9000}, "Heat shield"], "would hit the ground"),
        (["Mk1 pod"], "has a parachute"),
    ],
)
def test_a_way_down_that_would_kill_is_refused_in_orbit(capsule, cause):
    scenario = start(with_service_stage(capsule, "FL-T800"), orbit={"altitude": "80km"})
    flight = fly_steps(scenario, ["reenter"])
    assert (cause in flight.reason, flight.delta_v) == (True, 0)


@pytest.mark.long
def test_it_keeps_clear_of_a_mountain_under_the_way_it_would_have_taken():
    keys = {"orbit": {"altitude": "80km"}, "terrain": {"flat": 0}}
    parts, place = with_service_stage(SHIELDED_POD), lambda world: world.vessel.place_degrees
    plain = fly_steps(start(parts, **keys), ["reenter"], lambda w: in_physics_warp(w) or place(w))
    ridge = {"longitude": plain.samples[-1][1], "height": "6km", "width": "60km"}
    keys["terrain"] = {"flat": 0, "ridges": [ridge]}
    flight = fly_steps(
        start(parts, **keys), ["reenter"], lambda w: in_physics_warp(w) or w.vessel.altitude
    )
    assert (flight.status, flight.samples[-1] < 3000) == ("completed", True)


@pytest.mark.long
def test_physics_warp_is_left_in_thick_air_however_the_player_insists():
    def insists(world):
        if not world.on_rails and world.vessel.dynamic_pressure < 700 and world.warp.rate == 1:
            world.warp.request_physics(3)
        return world.vessel.dynamic_pressure, world.warp.rate

    scenario = start(with_service_stage(SHIELDED_POD), orbit={"altitude": "80km"})
    flight = fly_steps(scenario, ["reenter"], insists)
    assert (flight.intact, max(flight.samples)[1]) == (True, 1)


STACK = [*BARE_POD, {"part": "FL-T100", "fill": 0.5}, {"part": "Spark", "stage": 1}]


@pytest.mark.parametrize("quirks", [{}, {"rate_noise": 0.05, "command_jitter": 2}])
def test_a_stack_is_held_engine_first_though_the_air_would_turn_it(quirks):
    def angle_and_pressure(world):
        vessel = world.vessel
        backward = math.pi - vectors.angle_between(vessel.nose, vessel.surface_velocity)
        return vessel.dynamic_pressure, math.degrees(backward)

    falling = {"altitude": 36e3, "horizontal_speed": 1200, "vertical_speed": -700, "heading": 90}
    scenario = start(STACK, flight=falling, attitude={"heading": 270, "pitch": 30}, quirks=quirks)
    flight = fly_steps(
        scenario | {"terrain": {"flat": 0}},
        ["reenter"],
        angle_and_pressure,
        until=lambda world: world.vessel.altitude < 9000,
    )
    assert max(flight.samples)[0] > 45e3
    assert max(angle for pressure, angle in flight.samples if pressure > 10e3) < 3


def test_a_stack_with_too_little_torque_to_be_held_is_refused_in_orbit():
    parts = [STACK[0], {"part": "Mk1 pod", "torque": 100}, *STACK[2:]]
    flight = fly_steps(start(parts, orbit={"altitude": "80km"}), ["reenter"])
    assert ("would turn it nose first" in flight.reason, flight.delta_v) == (True, 0)


@pytest.mark.parametrize(("limit", "most_speed"), [(1.0, 2.5), (0.2, 6.5)], ids=["strong", "weak"])
def test_the_last_drops_of_fuel_are_kept_for_the_touchdown(limit, most_speed):
    engine = {"part": "Spark", "stage": 1, "thrust_limit": limit}
    parts = [*BARE_POD, {"part": "FL-T100", "fill": 0.08}, engine]
    falling = {"altitude": 5500, "vertical_speed": -190}
    keys = {"flight": falling, "attitude": {"pitch": 90}, "terrain": {"flat": "4km"}}
    flight = fly_steps(start(parts, **keys), ["reenter"], in_physics_warp)
    assert flight.status == "completed"
    assert -flight.touchdown.vertical_speed < most_speed


@pytest.mark.long
def test_a_stack_whose_engine_would_nearly_melt_makes_an_entry_burn():
    def heat_and_thrust(world):
        in_physics_warp(world)
        share = max(p.temperatures.skin / p.keys.skin_limit for p in world.vessel.craft.parts)
        return share, world.vessel.thrust

    parts = [*BARE_POD, {"part": "FL-T200", "fill": 0.5}, {"part": "Terrier", "stage": 1}]
    parts.append({"part": "Mk2-R", "beside": "pod", "symmetry": 2, "stage": 0})
    scenario = start(parts, orbit={"altitude": "80km"}, terrain={"flat": 100})
    flight = fly_steps(scenario, ["reenter"], heat_and_thrust)
    assert (flight.status, flight.intact) == ("completed", True)
    assert max(flight.samples)[0] < 0.97  # with no burn, it comes to 0.99
    assert any(thrust for share, thrust in flight.samples if share > 0.85)


@pytest.mark.long
@pytest.mark.parametrize(
    ("pod", "facing"), [(SHIELDED_POD, "backward"), (SHIELDED_POD, "belly"), (BARE_POD, "right")]
)
def test_a_capsule_with_no_engine_meets_the_air_base_first_whichever_way_it_is_controlled(
    pod, facing
):
    def base_off_the_airflow(world):
        in_physics_warp(world)
        vessel = world.vessel
        is_in_the_heat = vessel.dynamic_pressure > 300 and vessel.altitude > 30e3
        return 180 - math.degrees(vessel.angle_of_attack) if is_in_the_heat else None

    keys = {"flight": coasting(30e3, 150e3, 100e3), "terrain": {"flat": 0}}
    scenario = start(pod, fired=0, quirks={"control_point": facing}, **keys)
    flight = fly_steps(scenario, ["reenter"], base_off_the_airflow)
    assert (flight.status, flight.intact) == ("completed", True)
    assert max(angle for angle in flight.samples if angle is not None) < 10
