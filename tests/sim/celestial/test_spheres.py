"""Changes of sphere of influence, against SciPy's integrator."""

import math
from functools import cache

import numpy as np
import pytest

from autopilot.sim.world import World
from tests.sim.rockets import bundled, run, run_until
from tests.two_body import integrate

KERBIN_MU, MUN_MU, MUN_SPHERE, MUN_AXIS = 3.5316e12, 6.51383975208e10, 2_429_559.11656, 12e6
MUN_RATE = math.sqrt(KERBIN_MU / MUN_AXIS**3)
MUN_PHASE = 1.70000004768372  # the game holds 1.7 as a float32
START, LOW, HIGH = 5000.0, 680e3, 12e6
FLYBY, IMPACT = 94, 112  # degrees by which the Mun leads at the start


def mun_state(ut):
    angle = MUN_PHASE + MUN_RATE * ut
    cosine, sine = math.cos(angle), math.sin(angle)
    return MUN_AXIS * np.array([cosine, 0, sine, -MUN_RATE * sine, 0, MUN_RATE * cosine])


def transfer(lead, **keys):
    orbit = {"periapsis": LOW - 600e3, "apoapsis": HIGH - 600e3}
    orbit["argument_of_periapsis"] = math.degrees(MUN_PHASE + MUN_RATE * START) - lead
    return {"orbit": orbit, "ut": START, **keys}


def crossing(mu, ut, state, boundary, direction):
    """The time and the state at which a coast first takes `boundary` through zero."""
    boundary.terminal, boundary.direction = True, direction
    found = integrate(mu, state, (ut, ut + 1e5), max_step=500, events=boundary)
    return found.t_events[0][0], found.y_events[0][0]


@cache
def entry(lead):
    vessel = World(bundled("orbiter", **transfer(lead))).vessel
    ut, state = crossing(
        KERBIN_MU,
        START,
        [*vessel.position, *vessel.velocity],
        lambda t, y: math.dist(y[:3], mun_state(t)[:3]) - MUN_SPHERE,
        -1,
    )
    return ut, state - mun_state(ut)


def departure():
    return crossing(MUN_MU, *entry(FLYBY), lambda _, y: math.hypot(*y[:3]) - MUN_SPHERE, 1)


def changes(world):
    return [(ut, text.split()[-1]) for ut, text in world.vessel.events if "sphere" in text]


def test_one_leap_of_time_goes_in_and_out_of_the_muns_sphere():
    left_at, state = departure()
    jump = {"time_jump": {"at": 0, "by": left_at + 0.001 - START}}
    world = World(bundled("orbiter", **transfer(FLYBY, quirks=jump)))
    times = pytest.approx(entry(FLYBY)[0], abs=1e-3), pytest.approx(left_at, abs=1e-3)
    assert changes(world) == [(times[0], "Mun"), (times[1], "Kerbin")]
    expected = state + mun_state(left_at)
    assert world.vessel.position == pytest.approx(expected[:3], abs=2)
    assert world.vessel.velocity == pytest.approx(expected[3:], abs=1e-3)


def test_the_sphere_changes_under_physics_too():
    ut, state = entry(FLYBY)
    jump = {"time_jump": {"at": 0, "by": ut - START - 1}}
    world = World(bundled("orbiter", **transfer(FLYBY, quirks=jump, target="Mun")))
    run(world, 2)
    assert changes(world) == [(pytest.approx(ut + 0.01, abs=0.011), "Mun")]
    assert world.vessel.position == pytest.approx(state[:3] + state[3:], abs=0.1)
    assert world.target is None


def test_warp_ends_at_the_lowest_altitude_for_it_on_the_way_into_the_mun():
    world = World(
        bundled("orbiter", **transfer(IMPACT, quirks={"time_jump": {"at": 0, "by": 2e3}}))
    )
    world.set_rails_warp_factor(5)
    run_until(world, lambda: not world.on_rails, 1e5)
    assert world.vessel.body.name == "Mun"
    assert 4999 < world.vessel.altitude < 7059


def test_a_mountain_is_hit_on_rails():
    ridge = {"longitude": 135, "height": "7km", "width": "10km"}
    low = {"body": "Mun", "altitude": "6km"}
    world = World(bundled("orbiter", orbit=low, terrain={"flat": 0, "ridges": [ridge]}))
    world.set_rails_warp_factor(2)
    run_until(world, lambda: world.vessel.destroyed, 60)
    assert world.vessel.touchdown.longitude == pytest.approx(134.65, abs=0.03)


def test_a_client_foresees_the_flyby_and_keeps_its_frames(start):
    center = start(**transfer(FLYBY)).connect().space_center
    vessel, (ut, state) = center.active_vessel, entry(FLYBY)
    orbit, kerbin_frame = vessel.orbit, vessel.orbit.body.non_rotating_reference_frame
    assert orbit.time_to_soi_change == pytest.approx(ut - START, abs=1e-3)
    flyby = orbit.next_orbit
    energy = state[3:] @ state[3:] / 2 - MUN_MU / MUN_SPHERE
    assert (flyby.body.name, flyby.next_orbit.body.name) == ("Mun", "Kerbin")
    assert flyby.semi_major_axis == pytest.approx(-MUN_MU / (2 * energy))
    assert flyby.time_to_soi_change == pytest.approx(departure()[0] - START, abs=1e-3)

    node = vessel.control.add_node(ut + flyby.time_to_periapsis, prograde=-300)
    periapsis = flyby.periapsis
    assert (node.orbit.body.name, node.remaining_delta_v) == ("Mun", pytest.approx(300))
    center.warp_to(ut + 100)
    assert (orbit.body.name, orbit.periapsis) == ("Mun", pytest.approx(periapsis))
    assert node.remaining_delta_v == pytest.approx(300)
    offset = np.subtract(vessel.position(kerbin_frame), mun_state(center.ut)[:3])
    assert np.linalg.norm(offset) == pytest.approx(orbit.radius)


def test_a_low_orbit_has_no_change_ahead(start):
    orbit = start().connect().space_center.active_vessel.orbit
    assert math.isnan(orbit.time_to_soi_change)
    assert orbit.next_orbit is None
