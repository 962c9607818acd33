"""Fuel flow and burn times on paper, against the rocket equation and SciPy's quadrature."""

import math

import pytest
from scipy.integrate import quad

from autopilot.guidance.delta_v import Phase, all_phases, burn_time
from autopilot.guidance.staging import advise
from autopilot.state import Craft
from autopilot.state.craft import Engine, Part

G0 = 9.80665
LIQUID = Engine(200e3, 300, 250, {"Fuel": 1.0})


def test_asparagus_boosters_feed_the_core_and_leave_it_full():
    parts = (
        Part(2, -1, 1000, {"Fuel": 4000}, fed_by=(2,), engine=LIQUID),
        Part(1, 1, 0, {}, parent=0, crossfeed=False, role="decoupler"),
        Part(2, 1, 500, {"Fuel": 2000}, parent=1, engine=LIQUID),
    )
    both, core = all_phases(Craft(parts, 3), 3)
    assert (both.thrust, both.start_mass, both.end_mass) == pytest.approx((400e3, 7500, 5500))
    assert core.delta_v == pytest.approx(300 * G0 * math.log(5000 / 1000))


def test_a_drop_tank_goes_when_it_is_dry_and_not_before():
    parts = (
        Part(2, -1, 1000, {"Fuel": 1000}, fed_by=(1,), engine=LIQUID),
        Part(-1, 1, 250, {"Fuel": 2000}),
    )
    craft = Craft(parts, 3)
    assert [
        mass for phase in all_phases(craft, 3) for mass in (phase.start_mass, phase.end_mass)
    ] == pytest.approx([4250, 2250, 2000, 1000])
    assert not advise(craft, 2, frozenset(), True, True).fire
    assert advise(craft, 2, frozenset({1}), True, True).fire


def test_a_burn_across_two_stages():
    phases = [Phase(1, 200e3, 0, 0, 3000, 8000, 7000), Phase(0, 20e3, 0, 0, 3400, 4000, 2000)]
    first, first_time = 3000 * math.log(8 / 7), 1000 * 3000 / 200e3
    second_time = 4000 * (1 - math.exp((first - 900) / 3400)) * 3400 / 20e3

    def acceleration(t):
        if t < first_time:
            return 200e3 / (8000 - t * 200e3 / 3000)
        return 20e3 / (4000 - (t - first_time) * 20e3 / 3400)

    moment, _ = quad(
        lambda t: t * acceleration(t), 0, first_time + second_time, points=[first_time]
    )
    assert burn_time(phases, 900) == pytest.approx((first_time + second_time, moment / 900))
