import math

import pytest

from autopilot.sim.world import World
from tests.sim.rockets import bundled, lit, rocket, run, run_ticks, run_until
from tests.two_body import state_after

MU = 3.5316e12


def test_rails_ramp_for_a_second_freeze_the_attitude_and_follow_kepler():
    orbit = {"periapsis": "300km", "apoapsis": "2000km", "inclination": 30}
    world = World(bundled("orbiter", orbit=orbit, rates={"yaw": 5}))
    vessel = world.vessel
    start, attitude = (vessel.position, vessel.velocity), vessel.rotation.attitude
    world.set_rails_warp_factor(7)
    run_ticks(world, 25)
    assert world.warp_rate == pytest.approx(500.5)
    run_ticks(world, 300)
    assert world.warp_rate == 1000
    position, _ = state_after(MU, *start, world.ut)
    assert vessel.position == pytest.approx(position, abs=0.01)
    assert vessel.rotation.attitude == attitude


def test_inputs_wait_until_the_rate_is_all_the_way_down():
    world = World(bundled("orbiter"))
    world.set_rails_warp_factor(2)
    run_ticks(world, 60)
    world.set_rails_warp_factor(0)
    world.vessel.controls.set_throttle(1)
    run_ticks(world, 49)
    assert (world.on_rails, world.vessel.thrust) == (True, 0)
    run_ticks(world, 3)
    assert (world.on_rails, world.vessel.thrust) == (False, 60_000)


@pytest.mark.parametrize(
    "scenario",
    [
        bundled("orbiter", quirks={"rails_warp_cap": 0}),
        bundled("orbiter", orbit=None, flight={"altitude": "65km"}),
        rocket(["Mk1 pod", {"part": "Flea", "stage": 0}], orbit={"altitude": "200km"}),
    ],
    ids=["capped", "in the air", "under thrust"],
)
def test_rails_are_refused_in_silence(scenario):
    world = lit(scenario)
    world.step()
    world.set_rails_warp_factor(2)
    assert (world.on_rails, world.vessel.controls.throttle) == (False, 0)


def test_a_fall_at_any_rate_leaves_the_rails_at_the_top_of_the_air():
    nearly_still = {"altitude": "5000km", "horizontal_speed": 1600, "heading": 270}
    world = World(bundled("orbiter", orbit=None, flight=nearly_still))
    world.set_rails_warp_factor(7)
    run_until(world, lambda: not world.on_rails, 1e5)
    assert world.vessel.altitude == pytest.approx(70_000, abs=1)


def test_a_jump_of_time_moves_the_vessel_along_its_orbit():
    world = World(bundled("orbiter", quirks={"time_jump": {"at": 1, "by": "2h"}}))
    run(world, 1)
    angle = math.sqrt(MU / 700e3**3) * 7201
    assert world.ut == pytest.approx(7201)
    assert world.vessel.position == pytest.approx(
        (700e3 * math.cos(angle), 0, 700e3 * math.sin(angle)), abs=0.1
    )
