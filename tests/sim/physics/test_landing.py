"""Terrain, legs, touchdown and parachutes."""

import math
import random

import pytest

from autopilot.sim.celestial.ground import Ground
from autopilot.sim.celestial.system import BODIES
from autopilot.sim.scenario import Scenario
from autopilot.sim.world import World
from autopilot.vectors import angle_between
from tests.sim.rockets import G0, bundled, lit, rocket, run, run_until

MUN_GRAVITY = 6.51383975208e10 / 200e3**2
CAPSULE = [{"part": "Mk16", "stage": 0}, "Mk1 pod"]
UPRIGHT = {"attitude": {"pitch": 90}, "switches": {"gear": True}}


def over_the_mun(terrain=None, **flight):
    start = {"body": "Mun", "latitude": 0, "longitude": 0, "height": 0, **flight}
    return {"orbit": None, "flight": start, "terrain": terrain or {"flat": 0}, **UPRIGHT}


def on_feet(feet, **keys):
    inertia = dict.fromkeys(("pitch", "roll", "yaw"), 4000)
    vessel = {"mass": 4000, "inertia": inertia, "wheel_torque": inertia, "feet": feet}
    return World(Scenario.model_validate({"vessel": vessel, **keys}))


def settle(world, longest=30):
    vessel = world.vessel
    run_until(world, lambda: vessel.tipped or (vessel.landed and not vessel.is_settling), longest)
    return vessel


def tilt_degrees(vessel):
    return math.degrees(angle_between(vessel.nose, vessel.position))


@pytest.mark.parametrize(
    ("name", "highest"), [("Kerbin", 6768), ("Mun", 7059), ("Minmus", 5724), ("Duna", 8268)]
)
def test_hills_come_near_the_real_heights_and_are_mostly_gentle(name, highest):
    body, dice = BODIES[name], random.Random(1)
    ground = Ground(body)
    places = [
        body.position_at(math.asin(dice.uniform(-1, 1)), dice.uniform(0, math.tau), 0, 0)
        for _ in range(1000)
    ]
    assert 0.85 * highest < max(ground.elevation(place, 0) for place in places) <= highest
    slopes = sorted(math.degrees(angle_between(ground.normal(p, 0), p)) for p in places)
    assert slopes[500] < 8 < 20 < slopes[-1]
    assert Ground(body).elevation_at(9, 9) == ground.elevation_at(9, 9)
    assert Ground(body, seed=1).elevation_at(9, 9) != ground.elevation_at(9, 9)


def test_a_pad_is_level_and_lies_over_an_earlier_one():
    ground, degrees_per_km = Ground(BODIES["Mun"], flat=100.0), math.degrees(1 / 200)
    ground.level_pad(0, 0, 200.0)  # level for 1 km, with a ramp of 2 km round it
    heights = [ground.elevation_at(0, km * degrees_per_km) for km in (0, 0.9, 2, 3.1)]
    assert heights == pytest.approx([200, 200, 150, 100], abs=0.01)
    ground.level_pad(0, 0, 300.0)
    heights = [ground.elevation_at(0, km * degrees_per_km) for km in (0, 2, 3.1)]
    assert heights == pytest.approx([300, 225, 100], abs=0.01)


@pytest.mark.parametrize("ground", [4000, -100])
def test_the_feet_touch_first_at_the_speed_of_a_free_fall(ground):
    world = on_feet("6m", ut="10h", **over_the_mun({"flat": ground}, height=10))
    vessel, gravity = settle(world), MUN_GRAVITY * (200e3 / (200e3 + ground)) ** 2
    assert vessel.touchdown.vertical_speed == pytest.approx(-math.sqrt(20 * gravity), abs=0.04)
    assert vessel.touchdown.ut == pytest.approx(36_000 + math.sqrt(20 / gravity), abs=0.021)
    assert vessel.bedrock_altitude == pytest.approx(6, abs=0.01)
    assert vessel.surface_altitude == pytest.approx(6 + min(0, ground), abs=0.01)


@pytest.mark.parametrize(
    ("gear", "speed", "breaks"),
    [(True, 11.5, False), (True, 12.5, True), (False, 6, False), (False, 7.5, True)],
)
def test_legs_take_more_than_the_engine_bell(gear, speed, breaks):
    keys = over_the_mun(vertical_speed=-speed) | {"switches": {"gear": gear}}
    assert bool(settle(World(bundled("lander", **keys))).destroyed) is breaks


@pytest.mark.parametrize(("share", "tips"), [(0.9, False), (1.1, True)])
def test_sideways_speed_tips_it_when_the_swing_lifts_it_over_its_feet(share, tips):
    # Angular momentum about the edge is kept. Per kg, the inertia about the centre is 1.
    height, edge = 4, 1
    arm = math.hypot(height, edge)
    least = math.sqrt(2 * MUN_GRAVITY * (arm - height) * (1 + arm**2)) / height
    feet = {"below": height, "radius": edge * math.sqrt(2)}
    world = on_feet(feet, **over_the_mun(horizontal_speed=share * least))
    assert settle(world).tipped is tips


@pytest.mark.parametrize(("radius", "tips"), [(3, False), (0.4, True)])
def test_it_stands_on_a_slope_only_with_its_weight_between_its_feet(radius, tips):
    # Halfway up, a ridge's slope is π times its height over its width.
    ridge = {"longitude": math.degrees(1000 / 200e3), "height": 300, "width": 4000}
    world = on_feet(
        {"below": 2, "radius": radius}, **over_the_mun({"flat": 0, "ridges": [ridge]}, height=0.6)
    )
    vessel = settle(world)
    assert vessel.tipped is tips
    if not tips:
        slope = math.degrees(math.atan(math.pi * 300 / 4000))
        assert tilt_degrees(vessel) == pytest.approx(slope, abs=0.1)


def test_a_lander_stays_put_under_a_little_thrust_and_takes_off_under_more():
    world = World(bundled("lander", **over_the_mun({"seed": 0}, height=0.5)))
    vessel = settle(world)
    place = vessel.body.longitude(vessel.position, world.ut)
    vessel.controls.set_throttle(0.03)
    run(world, 5)
    assert vessel.body.longitude(vessel.position, world.ut) == pytest.approx(place, abs=1e-9)
    vessel.controls.set_throttle(1)
    run(world, 3)
    assert (vessel.landed, len(vessel.touchdowns)) == (False, 1)
    assert vessel.bedrock_altitude > 40


def test_a_start_below_the_ground_is_refused():
    with pytest.raises(ValueError, match="the surface there is at 4000 m"):
        bundled("lander", **over_the_mun({"flat": "4km"}, height=None, altitude="3km"))


def test_a_parachute_rights_the_capsule_and_lowers_it_into_the_sea():
    flight = {"altitude": 900, "vertical_speed": -120}
    world = World(rocket(CAPSULE, flight=flight, terrain={"flat": -500}, stages_fired=1))
    vessel = settle(world, 200)
    assert (vessel.splashed, vessel.destroyed) == (True, None)
    assert vessel.touchdown.vertical_speed == pytest.approx(
        -math.sqrt(2 * 940 * 9.81 / (1.14 * 606)), abs=0.1
    )
    assert vessel.touchdown.tilt < math.radians(1)


@pytest.mark.parametrize(
    ("altitude", "speed", "waits", "state"),
    [
        (2e3, 230, True, "HALF_OPEN"),
        (2e3, 330, True, "ARMED"),
        (2e3, 330, False, "CUT"),
        (19e3, 900, False, "ARMED"),
    ],
)
def test_a_parachute_waits_for_air_and_fails_when_too_fast(altitude, speed, waits, state):
    capsule = [CAPSULE[0] | {"open_when_safe": waits}, "Mk1 pod"]
    world = lit(rocket(capsule, flight={"altitude": altitude, "horizontal_speed": speed}))
    run(world, 0.5)
    assert [part.canopy.name for part in world.vessel.craft.parts if part.fired] == [state]


def test_a_capsule_falls_blunt_end_first_with_the_drag_of_the_figures():
    flight = {"altitude": "20km", "vertical_speed": -900}
    world = World(rocket(CAPSULE, flight=flight, attitude={"pitch": 90}))
    vessel, pressure = world.vessel, world.vessel.dynamic_pressure
    world.step()
    assert math.hypot(*vessel.craft.aerodynamics.drag) / pressure == pytest.approx(2.06, rel=0.01)
    world = World(rocket(CAPSULE, flight=flight, attitude={"pitch": 70}))
    for _ in range(1000):
        world.step()
        assert math.degrees(world.vessel.angle_of_attack) > 159


def test_the_mun_rocket_has_the_delta_v_and_turns_into_the_wind():
    full = World(bundled("mun-rocket")).vessel.mass
    upper = World(bundled("mun-rocket", stages_fired=2)).vessel.mass
    delta_v = G0 * (320 * math.log(full / (full - 32e3)) + 345 * math.log(upper / (upper - 4e3)))
    assert delta_v > 6800
    for speed in (100, 330, 700):
        flight = {"altitude": "8km", "vertical_speed": speed}
        world = World(bundled("mun-rocket", pad=None, flight=flight, attitude={"pitch": 85}))
        world.step()
        assert world.vessel.craft.aerodynamics.torque[0] < 0


@pytest.mark.parametrize(
    ("quirk", "depth"), [({}, 6), ({"misses_legs": True}, 2), ({"scale": 10}, 60)]
)
def test_a_client_sees_the_legs_in_the_box_once_they_are_out(start, quirk, depth):
    vessel_keys = bundled("orbiter").vessel.model_dump() | {"feet": 6}
    bench = start(vessel=vessel_keys, quirks={"bounding_box": quirk})
    vessel = bench.connect().space_center.active_vessel
    vessel.control.gear = True
    run(bench.world, 0.2)  # from this thread, between two calls
    assert vessel.bounding_box(vessel.reference_frame)[0][1] > -0.5 * max(6, depth)
    run(bench.world, 2)
    assert vessel.bounding_box(vessel.reference_frame)[0][1] == pytest.approx(-depth)


def test_a_client_sees_which_heights_stop_at_sea_level(start):
    bench = start(orbit=None, flight={"height": 1}, terrain={"flat": -500}, **UPRIGHT)
    vessel = bench.connect().space_center.active_vessel
    flight, kerbin = vessel.flight(), vessel.orbit.body
    assert (kerbin.surface_height(3, 4), kerbin.bedrock_height(3, 4)) == (0, -500)
    heights = flight.surface_altitude, flight.bedrock_altitude, flight.elevation
    assert heights == pytest.approx((3, 503, -500))
    run(bench.world, 1)
    assert vessel.situation.name == "splashed"
