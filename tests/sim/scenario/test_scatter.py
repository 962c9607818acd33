import math

import pytest

from autopilot.sim.scenario import Scenario
from autopilot.sim.scenario.scatter import scatter_of, scattered
from autopilot.sim.world import World
from mission_suite.flying import scenario_keys


def test_the_draws_fill_their_stated_ranges():
    thrust, drag, torque, delay = zip(*map(scatter_of, range(500)), strict=True)
    for factors, share in ((thrust, 0.03), (drag, 0.25), (torque, 0.2)):
        assert (1 - min(factors), max(factors) - 1) == pytest.approx((share, share), rel=0.05)
    assert set(delay) == {0, 1, 2, 3}


def test_each_draw_reaches_the_physics():
    start = {"flight": {"altitude": 9000, "horizontal_speed": 300}, "pad": None, "stages_fired": 1}
    scenario, draw = Scenario.model_validate(scenario_keys("two-stage", **start)), scatter_of(1)
    worlds = World(scenario), World(changed := scattered(scenario, 1))
    for world in worlds:
        world.step()
    plain, other = (world.vessel for world in worlds)
    drags = [math.hypot(*vessel.craft.aerodynamics.drag) for vessel in (plain, other)]
    assert other.available_thrust / plain.available_thrust == pytest.approx(draw.thrust, rel=1e-4)
    assert drags[1] / drags[0] == pytest.approx(draw.drag, rel=1e-3)
    assert other.rotation.torque_factor == (draw.torque,) * 3
    assert changed.command_delay == 1 + draw.extra_delay
