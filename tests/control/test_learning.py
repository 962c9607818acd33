"""What the controller works out in flight, against what the simulator was told to be."""

import pytest

from attitude_suite.bench import geometric_mean
from attitude_suite.cases import (
    BOOSTER,
    HOLD,
    LONG_ROCKET,
    NOSE_UP,
    OBLIQUE_45,
    PITCH_10,
    PROBE,
    TANKER,
    UPPER_STAGE,
    Slew,
    floor_time,
    random_case,
    standard_cases,
)
from attitude_suite.trial import LEAD_IN, Trial, fly_direct
from attitude_suite.upsets import least_peak_deg
from autopilot.control.pulses import pulsed


@pytest.mark.long
def test_the_standard_cases_stay_near_the_floor():
    ratios = []
    for craft, slew in standard_cases():
        run = fly_direct(Trial(craft, (slew,), 4 + 1.2 * floor_time(craft, slew, 0.1)))
        assert run.overshoot_deg(slew.axis) < 1
        ratios.append([run.settle_time(e) / floor_time(craft, slew, e) for e in (1, 0.1)])
    coarse, fine = map(geometric_mean, zip(*ratios, strict=True))
    assert coarse < 1.20
    assert fine < 1.30


@pytest.mark.parametrize("seed", range(1000, 1010))
def test_craft_outside_the_benchmark_settle(seed):
    craft, slew = random_case(seed)
    floor = floor_time(craft, slew, 0.1)
    run = fly_direct(Trial(craft, (slew,), 5 + 2 * floor, delay_ticks=2))
    assert run.settle_time(0.1) < 1 + 2 * floor


@pytest.mark.parametrize("craft", [PROBE, BOOSTER], ids=lambda craft: craft.name)
@pytest.mark.parametrize(("delay", "factor"), [(1, 0.25), (2, 2), (3, 1), (4, 0.5), (5, 1)])
def test_the_delay_and_the_true_torque_are_found(craft, delay, factor):
    run = fly_direct(Trial(craft, (OBLIQUE_45,), 12, delay, {"torque_factor": factor}))
    assert run.estimates.delay_ticks == delay
    assert run.estimates.accelerations[0] == pytest.approx(
        factor * craft.accelerations[0], rel=0.05
    )
    assert run.estimates.bending_hz == (None, None, None)
    assert run.last(3).mean_input < 0.02


@pytest.mark.parametrize("seed", range(4))
def test_jitter_is_not_taken_for_bending(seed):
    quirks = {"command_jitter": 2, "dropped_ticks": 0.1, "seed": seed}
    run = fly_direct(Trial(PROBE, (PITCH_10,), 6, quirks=quirks))
    assert run.estimates.bending_hz == (None, None, None)
    assert run.settle_time(0.1) < 3


def test_a_gust_is_not_taken_for_weak_torque():
    quirks = {"outside_torque": {"at": LEAD_IN, "pitch": 1500}}
    run = fly_direct(Trial(UPPER_STAGE, (HOLD,), 8, quirks=quirks))
    assert run.estimates.accelerations[0] == pytest.approx(5000 / 14000, rel=0.05)
    assert run.peak_error_deg < 0.2


@pytest.mark.parametrize("seed", range(3))
def test_noise_on_a_weak_craft_teaches_nothing_false_and_moves_little(seed):
    run = fly_direct(Trial(TANKER, (HOLD,), 20, quirks={"rate_noise": "0.001rad/s", "seed": seed}))
    assert run.estimates.accelerations[0] == pytest.approx(TANKER.accelerations[0])
    assert run.peak_error_deg < 0.1
    assert run.mean_input < 0.1


@pytest.mark.parametrize(("hertz", "coupling"), [(1, 0.3), (2, -0.3), (4, 1), (8, 1)])
def test_bending_is_found_and_dies_faster_than_by_itself(hertz, coupling):
    quirks = {"bending": {"frequency": hertz, "coupling": coupling}}
    run = fly_direct(Trial(LONG_ROCKET, (Slew("5°", NOSE_UP, 5),), 20, quirks=quirks))
    assert run.estimates.bending_hz[0] == pytest.approx(hertz, rel=0.05)
    assert run.bending_damping(hertz) > 0.02


def test_a_moving_target_is_followed_without_lag():
    run = fly_direct(Trial(BOOSTER, (HOLD,), 8, drift_deg_s=1.0))
    assert run.last(3).peak_error_deg < 0.02


def test_gentle_turns_cost_less_than_half():
    quick, gentle = (fly_direct(Trial(UPPER_STAGE, (OBLIQUE_45,), 12, gentle=g)) for g in (0, 1))
    assert gentle.settle_time(0.1) < 10
    assert gentle.effort < quick.effort / 2


def test_small_inputs_come_out_as_pulses_that_thrusters_answer_and_that_add_up():
    owed, sent = 0.0, []
    for _ in range(100):
        pulse, owed = pulsed(-0.013, owed)
        sent.append(pulse)
    assert min(abs(pulse) for pulse in sent if pulse) >= 0.05
    assert sum(sent) == pytest.approx(-1.3, abs=0.06)


def test_a_little_gentleness_lies_between():
    runs = [fly_direct(Trial(UPPER_STAGE, (OBLIQUE_45,), 12, gentle=g)) for g in (0, 0.4, 1)]
    assert runs[0].effort > runs[1].effort > runs[2].effort
    assert runs[0].settle_time(1) < runs[1].settle_time(1) < runs[2].settle_time(1)


@pytest.mark.parametrize("delay", [1, 3])
def test_a_jolt_is_answered_nearly_as_well_as_it_could_be(delay):
    push = {"outside_torque": {"at": 2, "pitch": 0.3 * PROBE.torque[0]}}
    trial = Trial(PROBE, (HOLD,), 4, delay, push)
    run = fly_direct(trial)
    assert run.peak_error_deg < 2 * least_peak_deg(trial)
    assert run.last(1).peak_error_deg < 0.05
