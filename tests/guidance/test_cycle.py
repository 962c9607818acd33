import math
from types import SimpleNamespace

import pytest

from autopilot.guidance.cycle import Sweep, for_a_cycle
from autopilot.state import Setpoint


def at(time, craft="as surveyed"):
    return SimpleNamespace(time=time, craft=craft)


def on_a_circle(degrees):
    return (math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), 0.0)


def test_a_steady_turn_is_carried_on_between_cycles():
    sweep = Sweep()
    sweep.through(on_a_circle(0.0), 0.0)
    target = sweep.through(on_a_circle(2 * 0.08), 0.08)
    for time in (0.08, 0.10, 0.12, 0.14):
        assert target(at(time)).nose == pytest.approx(on_a_circle(2 * time), abs=1e-5)


def test_a_first_direction_and_a_jump_are_held():
    sweep = Sweep()
    for time, degrees in ((0.0, 0.0), (0.08, 20.0)):
        target = sweep.through(on_a_circle(degrees), time)
        assert target(at(time + 0.06)).nose == on_a_circle(degrees)


def test_a_target_that_outlives_its_cycle_stands_still():
    sweep = Sweep()
    sweep.through(on_a_circle(0.0), 0.0)
    target = sweep.through(on_a_circle(0.16), 0.08)
    assert target(at(1.0)) == target(at(100.0))


def test_a_cycle_lasts_eight_ticks_and_gives_its_job_once():
    run = for_a_cycle(at(0.0), Setpoint(throttle=1.0, job="a plan"), is_steady=True)
    given = [next(run), *(run.send(at(0.02 * tick)) for tick in range(1, 8))]
    assert [(each.throttle, each.job) for each in given] == [(1.0, "a plan"), *[(1.0, None)] * 7]
    with pytest.raises(StopIteration):
        run.send(at(0.16))


def test_what_is_not_steady_lasts_one_tick():
    run = for_a_cycle(at(0.0), Setpoint(throttle=1.0), is_steady=False)
    next(run)
    with pytest.raises(StopIteration):
        run.send(at(0.02))


def test_news_of_the_craft_ends_a_cycle_so_that_no_solid_is_lit_on_an_old_throttle():
    run = for_a_cycle(at(0.0), Setpoint(throttle=1.0), is_steady=True)
    next(run)
    with pytest.raises(StopIteration):
        run.send(at(0.02, "burnt out"))
