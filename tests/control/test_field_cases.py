"""Ways in which players have seen other autopilots fail, each flown with the default settings."""

import math
from dataclasses import replace

import numpy as np
import pytest

from attitude_suite.cases import LONG_ROCKET, NOSE_RIGHT, NOSE_UP, Craft, Slew
from attitude_suite.timing import KICK, kick, paused
from attitude_suite.trial import LEAD_IN, Trial, fly_direct, fly_to
from autopilot import vectors
from autopilot.flight.direct_link import DirectLink
from autopilot.guidance.targets import prograde
from autopilot.sim.scenario.format import Attitude
from autopilot.state import Aim

WEAK = Trial(Craft("weak", (200e3,) * 3, (1e3,) * 3), (Slew("to prograde", NOSE_RIGHT, 150),), 120)
STRONG = Trial(Craft("capsule", (300,) * 3, (5e3,) * 3), (Slew("30°", NOSE_UP, 30),), 63, 2)


class Prograde:
    def __init__(self, first_nose):
        self._first_nose = first_nose

    def aim(self, telemetry):
        return Aim(prograde(telemetry) if telemetry.time > LEAD_IN else self._first_nose)

    def error(self, world):
        vessel = world.vessel
        axis = vectors.unit(vectors.cross(vessel.velocity, vessel.nose))
        in_vessel_axes = vectors.rotate(vectors.conjugate(vessel.rotation.attitude), axis)
        return vectors.scale(in_vessel_axes, vectors.angle_between(vessel.velocity, vessel.nose))


def fly_and_judge_weak(trial):
    link = DirectLink(trial.scenario().model_copy(update={"attitude": Attitude(heading=300)}))
    run = fly_to(Prograde(link.read().nose), trial, link, link.world)
    assert run.errors_deg[0] @ NOSE_RIGHT == pytest.approx(-150, abs=0.1)
    assert run.settle_time(1) < 90
    assert run.overshoot_deg(NOSE_RIGHT) < 3
    return run


def fly_and_judge_strong(trial):
    run = fly_direct(trial)
    hold = run.last(60)
    assert hold.peak_error_deg < 0.5
    assert math.sqrt((hold.inputs**2).sum(axis=1).mean()) < 0.05
    return run


def test_weak_control_settles():
    """https://github.com/krpc/krpc/issues/279"""
    fly_and_judge_weak(WEAK)


def test_strong_control_does_not_jitter():
    """https://github.com/krpc/krpc/issues/73"""
    fly_and_judge_strong(STRONG)


def test_the_game_overstates_the_torque():
    """https://github.com/krpc/krpc/issues/354"""
    craft = Craft("54 t", (581e3, 44e3, 581e3), (25e3,) * 3)
    quirks = {"torque_factor": 6.4 / 25}
    run = fly_direct(Trial(craft, (Slew("90°", NOSE_UP, 90),), 130, quirks=quirks))
    assert run.settle_time(0.1) < 120
    along = run.errors_deg @ NOSE_UP
    swings = [abs(part).max() for part in np.split(along, np.flatnonzero(np.diff(along > 0)) + 1)]
    visible = [swing for swing in swings if swing > 0.01]
    assert (np.diff(visible) < 0).all()


def test_the_controller_does_not_shake_the_rocket():
    """https://github.com/MuMech/MechJeb2/issues/270"""
    quirks = {"bending": {"frequency": 1.5, "attitude_share": 0}}
    run = fly_direct(Trial(LONG_ROCKET, (Slew("5°", NOSE_UP, 5),), 60, quirks=quirks))
    assert abs(run.last(10).bending_rates).max() < abs(run.bending_rates).max() / 100
    assert run.settle_time(0.1) < math.inf
    assert run.saturated_share < 0.1


@pytest.mark.parametrize(
    ("fly", "trial"),
    [(fly_and_judge_weak, WEAK), (fly_and_judge_strong, STRONG)],
    ids=["weak", "strong"],
)
class TestOldDataOrTheWrongClock:
    """https://github.com/krpc/krpc/pull/1070"""

    def test_a_delay_of_100_ms(self, fly, trial):
        fly(replace(trial, delay_ticks=5))

    def test_4x_physics_warp(self, fly, trial):
        fly(replace(trial, quirks={"physics_warp": 4}))

    def test_a_pause_in_the_turn(self, fly, trial):
        fly(paused(trial, 0.3))

    def test_no_kick_after_a_pause_in_the_hold(self, fly, trial):
        assert kick(fly(paused(trial, trial.seconds - 10)), fly(trial)) < KICK
