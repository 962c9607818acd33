"""Maneuver nodes, time warp and the other bodies."""

import math

import pytest


def test_a_nodes_burn_in_its_frames(game, wording):
    node = game.control.add_node(game.space_center.ut + 300, 100, 200, -350)
    length = math.hypot(100, 200, 350)
    assert node.burn_vector(node.orbital_reference_frame) == pytest.approx((350, 100, 200))
    assert node.burn_vector(node.reference_frame) == pytest.approx((0, length, 0), abs=1e-3)
    assert node.burn_vector(game.inertial)[1] == pytest.approx(200)  # normal is north here
    assert game.control.nodes == [node]
    game.control.remove_nodes()
    with pytest.raises(RuntimeError, match=wording("no longer exists")):
        _ = node.ut


def test_an_overshoot_reverses_what_remains_but_not_in_the_nodes_own_frame(game):
    node = game.control.add_node(game.space_center.ut + 0.4, 5)
    game.control.throttle = 1
    game.run(31)
    gained = 30 * 0.02 * game.vessel.thrust / game.vessel.mass
    assert node.remaining_burn_vector()[1] == pytest.approx(5 - gained, abs=0.05)
    assert node.remaining_burn_vector(node.reference_frame)[1] == pytest.approx(
        gained - 5, abs=0.05
    )
    assert (node.delta_v, node.burn_vector()[1]) == pytest.approx((5, 5))


@pytest.mark.parametrize(("altitude", "factor"), [(200_000, 4), (700_000, 7)])
def test_rails_warp_is_clamped_by_altitude_and_cuts_the_throttle(game, altitude, factor):
    center = game.space_center
    game.debug.set_circular_orbit(game.kerbin, altitude)
    game.hold()
    game.control.throttle = 1
    assert (center.can_rails_warp_at(1), center.maximum_rails_warp_factor) == (False, 0)
    center.rails_warp_factor = 7
    game.run(60)
    assert (center.rails_warp_factor, center.warp_mode.name) == (factor, "rails")
    assert (center.warp_rate, game.control.throttle) == (100 if factor == 4 else 1e5, 0)


def test_warp_to_arrives_within_two_seconds(game):
    game.debug.set_circular_orbit(game.kerbin, 700_000)
    then = game.space_center.ut + 86_400
    game.space_center.warp_to(then)
    assert 0 <= game.space_center.ut - then < 2


def test_warp_to_with_the_throttle_open_leaves_it_open(game):
    game.control.throttle = 0.1
    game.space_center.warp_to(game.space_center.ut + 5)
    assert game.control.throttle == pytest.approx(0.1)
    assert game.vessel.orbit.apoapsis_altitude > 105_000


def test_kerbins_moons_and_air(game):
    mun, minmus = game.kerbin.satellites
    assert (mun.name, mun.has_atmosphere, mun.density_at(0)) == ("Mun", False, 0)
    assert mun.orbit.period == pytest.approx(mun.rotational_period)
    angles = minmus.orbit.inclination, minmus.orbit.longitude_of_ascending_node
    assert (*angles, minmus.orbit.argument_of_periapsis) == pytest.approx(
        [math.radians(degrees) for degrees in (6, 78, 38)]
    )
    assert game.kerbin.orbit.body.orbit is None
    assert game.kerbin.density_at(10_000) == pytest.approx(0.28193, rel=1e-3)
    assert game.kerbin.pressure_at(10_000) == pytest.approx(17_933, rel=1e-3)
