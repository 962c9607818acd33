"""The benchmark's own yardsticks, and the server against the direct link."""

import math

import numpy as np
import pytest

from attitude_suite import peers
from attitude_suite.bench import geometric_mean
from attitude_suite.cases import CRAFT, HOLD, PROBE, floor_time, random_case, standard_cases
from attitude_suite.link import served_and_direct
from attitude_suite.run import Run
from attitude_suite.trial import LEAD_IN, Trial
from attitude_suite.upsets import least_peak_deg
from verdicts import Verdict

TIMES = np.arange(1, 3001) * 0.02


def pitch_run(errors_deg, inputs=0 * TIMES, bending_rates=0 * TIMES):
    in_pitch = np.array([1.0, 0.0, 0.0])
    errors_deg, inputs = np.outer(errors_deg, in_pitch), np.outer(inputs, in_pitch)
    return Run(TIMES, errors_deg, inputs, bending_rates, estimates=None, without_torque=())


@pytest.mark.parametrize("craft", CRAFT, ids=lambda craft: craft.name)
def test_a_slew_through_the_server_matches_the_direct_one(craft):
    for served, direct in served_and_direct(craft):
        assert direct < math.inf
        assert served == pytest.approx(direct, rel=0.05)


def test_the_floor_is_the_one_that_the_peers_were_measured_against():
    for craft, slew in standard_cases():
        floors = [floor_time(craft, slew, tolerance) for tolerance in (1, 0.1)]
        assert floors == pytest.approx(peers.measured()["kOS", craft.name, slew.name][:2], abs=6e-4)


@pytest.mark.parametrize(("peer", "mean"), [("kRPC", 1.62), ("MechJeb", 2.11), ("kOS", 2.86)])
def test_the_peers_cases_give_their_measured_means(peer, mean):
    ratios = [row.ratio_1deg for key, row in peers.measured().items() if key[0] == peer]
    assert (len(ratios), geometric_mean(ratios)) == (25, pytest.approx(mean, abs=0.005))


def test_random_craft_are_possible_and_span_the_range():
    fleet = [random_case(seed)[0] for seed in range(200)]
    assert all(2 * max(craft.inertia) < sum(craft.inertia) for craft in fleet)
    accelerations = np.array([craft.accelerations for craft in fleet])
    assert 0.002 <= accelerations.min() < 0.003
    assert 20 < accelerations.max() <= 30


def test_settling_overshoot_and_effort_of_a_known_curve():
    run = pitch_run(np.interp(TIMES, (0, 12, 15), (-10, 2, 0)), np.where(TIMES < 3.01, -0.5, 0))
    assert run.settle_time(0.99) == pytest.approx(13.5)
    assert run.overshoot_deg((1, 0, 0)) == pytest.approx(2)
    assert run.effort == pytest.approx(1.5)


def test_a_late_swing_or_a_nan_never_settles_and_never_passes():
    assert pitch_run(np.where(abs(TIMES - 58.5) < 0.1, 2, 0)).settle_time(1) == math.inf
    assert pitch_run(TIMES * math.nan).settle_time(1) == math.inf
    assert not Verdict("", math.nan, "<", 1, "").passed


@pytest.mark.parametrize("damping", [0.02, 0.05, 0, -0.002])
def test_the_damping_of_a_known_swing(damping):
    omega = math.tau * 1.5
    run = pitch_run(
        0 * TIMES, bending_rates=np.exp(-damping * omega * TIMES) * np.sin(omega * TIMES)
    )
    assert run.bending_damping(1.5) == pytest.approx(max(damping, 0), rel=0.08)


def test_the_least_peak_of_the_probe_under_a_torque_step():
    # 3.75 rad/s² acts alone for two ticks, then against 60% of 12.5: 0.075, 0.15, 0.075 rad/s.
    trial = Trial(PROBE, (HOLD,), 60, quirks={"outside_torque": {"at": LEAD_IN, "pitch": 150}})
    assert least_peak_deg(trial) == pytest.approx(math.degrees(0.3 * 0.02))
