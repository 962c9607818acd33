"""What a client reads of a vessel that is not flown comes from where that vessel is."""

import math

import pytest

from autopilot.sim.craft.parts import Canopy
from autopilot.sim.world import World
from autopilot.vectors import scale, unit
from tests.sim.rockets import IN_ORBIT, UPPER_STAGE, rocket
from tests.sim.serving import needs_new_client

MUN_ORBIT_RADIUS = 230e3
MUN_ORBIT_SPEED = math.sqrt(6.5138398e10 / MUN_ORBIT_RADIUS)
AT_THE_MUN = {"orbit": {"body": "Mun", "altitude": "30km"}}
CAPSULE = [{"part": "Mk16", "stage": 0}, "Mk1 pod"]
ON_THE_GROUND = {"pad": {"latitude": 0, "longitude": 0}}


def bench_of(start, parts, **keys):
    keys = {"orbit": None, "vessel": {"parts": parts}, "terrain": {"flat": 0}} | keys
    bench = start(**keys)
    return bench.world, bench.connect().space_center


def test_the_frames_of_a_vessel_at_another_body_ride_on_it(start):
    centre = start(target=AT_THE_MUN, quirks={"packed_ahead": False}).connect().space_center
    other, mun = centre.target_vessel, centre.bodies["Mun"].non_rotating_reference_frame
    for frame in (
        other.reference_frame,
        other.surface_reference_frame,
        other.orbital_reference_frame,
        other.surface_velocity_reference_frame,
        other.auto_pilot.reference_frame,
    ):
        assert other.position(frame) == pytest.approx((0, 0, 0), abs=1e-6)
        assert other.velocity(frame) == pytest.approx((0, 0, 0), abs=1e-6)
    below = centre.transform_position((0, 0, 0), mun, other.surface_reference_frame)
    assert below == pytest.approx((-MUN_ORBIT_RADIUS, 0, 0), abs=1e-3)


def test_the_flight_of_a_vessel_at_another_body_is_around_that_body(start):
    centre = start(target=AT_THE_MUN).connect().space_center
    other = centre.target_vessel
    flight = other.flight(centre.bodies["Mun"].non_rotating_reference_frame)
    assert (flight.speed, flight.horizontal_speed) == pytest.approx((MUN_ORBIT_SPEED,) * 2)
    assert flight.vertical_speed == pytest.approx(0, abs=1e-6)
    assert math.hypot(*flight.center_of_mass) == pytest.approx(MUN_ORBIT_RADIUS)
    assert other.flight().speed == pytest.approx(0, abs=1e-6)


def test_a_targeted_port_at_another_body_is_at_that_body():
    other = AT_THE_MUN | {"vessel": {"parts": ["Mk1 pod", "Docking port"]}}
    world = World(rocket(UPPER_STAGE, target=other, **IN_ORBIT))
    world.target = world.target.craft.ports[0]
    assert math.hypot(*world.target_state()[0]) == pytest.approx(12e6, abs=MUN_ORBIT_RADIUS + 10)


def test_an_engine_on_the_ground_has_the_air_there_whatever_flies_above(start):
    other = ON_THE_GROUND | {"vessel": {"parts": UPPER_STAGE}}
    above = {"latitude": 0, "longitude": 0, "altitude": 2000}
    _, centre = bench_of(start, UPPER_STAGE, flight=above, target=other)
    (engine,) = centre.target_vessel.parts.engines
    # The Terrier's figures at sea level.
    assert engine.specific_impulse == pytest.approx(85, rel=0.01)
    assert (engine.max_thrust, engine.available_thrust) == pytest.approx((14_780,) * 2, rel=0.01)


def test_a_dropped_engine_has_the_air_where_it_is(start):
    parts = ["Mk1 pod", {"part": "TD-12", "stage": 0}, *UPPER_STAGE[1:]]
    world, centre = bench_of(start, parts, flight={"altitude": 10})
    (engine,) = centre.active_vessel.parts.engines
    world.fire_stage()
    world.vessel.move_to(scale(unit(world.vessel.position), 620e3), world.vessel.velocity)
    assert engine.specific_impulse == pytest.approx(85, rel=0.01)


@needs_new_client
def test_a_parachute_is_safe_or_not_by_the_speed_of_its_own_vessel(start):
    other = ON_THE_GROUND | {"vessel": {"parts": CAPSULE}}
    fast = {"latitude": 0, "longitude": 0, "altitude": 1000, "horizontal_speed": 900}
    _, centre = bench_of(start, CAPSULE, flight=fast, target=other)
    vessels = centre.active_vessel, centre.target_vessel
    assert [v.parts.parachutes[0].safe_state.name for v in vessels] == ["unsafe", "safe"]


def test_the_parachute_of_another_vessel_can_be_cut(start):
    other = ON_THE_GROUND | {"vessel": {"parts": CAPSULE}, "stages_fired": 1}
    above = {"latitude": 0, "longitude": 0, "altitude": 1000}
    world, centre = bench_of(start, CAPSULE, flight=above, target=other)
    world.target.craft.parachutes.in_use[0].canopy = Canopy.OPEN
    (parachute,) = centre.target_vessel.parts.parachutes
    parachute.cut()
    assert parachute.state.name == "cut"
