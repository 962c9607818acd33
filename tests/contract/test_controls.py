"""What each input does, how late it does it, and what is left after a disconnect."""

import math
import time

import pytest

AXES = ("pitch", "roll", "yaw")
NOTICE_TIMEOUT = 5  # seconds for the server to see a closed socket, on a busy machine


def run_until(game, condition):
    deadline = time.monotonic() + NOTICE_TIMEOUT
    while not condition():
        assert time.monotonic() < deadline
        game.run(1)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("axis", "angle"), [("pitch", "pitch"), ("roll", "roll"), ("yaw", "heading")]
)
def test_an_input_raises_its_navball_angle_and_turns_against_its_axis(game, axis, angle, sign):
    flight = game.vessel.flight()
    before = getattr(flight, angle)
    setattr(game.control, axis, sign)
    game.run(25)

    assert sign * (getattr(flight, angle) - before) > 1
    index = AXES.index(axis)
    torque = game.vessel.available_torque.positive[index]
    expected = [0, 0, 0]
    expected[index] = -sign * torque / game.vessel.moment_of_inertia[index] * 0.5
    assert game.body_rates() == pytest.approx(expected, rel=0.05, abs=1e-3)


def test_torque_comes_as_two_triples_and_inertia_as_pitch_roll_yaw(game):
    positive, negative = game.vessel.available_torque
    assert min(positive) > 0 > max(negative)
    assert game.vessel.available_engine_torque == ((0, 0, 0), (0, 0, 0))
    assert game.vessel.available_rcs_torque == ((0, 0, 0), (0, 0, 0))
    pitch, roll, yaw = game.vessel.moment_of_inertia
    assert roll < min(pitch, yaw)
    assert game.vessel.inertia_tensor[::4] == pytest.approx([pitch, roll, yaw])


def test_a_write_acts_in_the_next_step_through_the_wheels_lag(game):
    full = game.vessel.available_torque.positive[0] / game.vessel.moment_of_inertia[0] * 0.02
    game.control.pitch = 1
    game.run(1)
    assert game.body_rates()[0] == pytest.approx(-0.6 * full, rel=0.01)
    game.run(1)
    assert game.body_rates()[0] == pytest.approx(-(0.6 + 0.84) * full, rel=0.01)


def test_the_throttle_acts_one_tick_later_and_pushes_along_the_nose(game):
    vessel = game.vessel
    game.control.throttle = 0.5
    game.run(1)
    assert vessel.thrust == 0
    before = vessel.orbit.speed
    game.run(10)
    assert vessel.thrust == pytest.approx(vessel.available_thrust / 2)
    assert vessel.orbit.speed - before == pytest.approx(vessel.thrust / vessel.mass * 0.2, rel=0.01)


def test_inputs_are_clamped_persist_and_read_back_as_last_applied(game):
    control = game.control
    control.pitch, control.yaw, control.throttle = 7, -0.1, 3
    assert (control.pitch, control.yaw, control.throttle) == (0, 0, 0)
    game.run(10)
    assert (control.pitch, control.yaw, control.throttle) == (1, -0.10000000149011612, 1)


def test_sas_fights_an_input(game):
    game.control.sas = True
    game.control.yaw = 0.3
    game.run(150)
    assert game.vessel.flight().heading == pytest.approx(90, abs=5)
    assert abs(game.control.yaw) < 0.1

    game.control.sas = False
    game.run(150)
    assert game.vessel.flight().heading > 110


def test_sas_stops_a_tumble(game):
    game.debug.set_angular_velocity((0.1, -0.2, 0.15), game.inertial)
    game.control.sas = True
    game.run(300)
    assert math.hypot(*game.body_rates()) < 1e-3


def test_the_last_writer_to_leave_clears_the_axes_but_not_the_throttle(game, connect):
    first, second = connect(), connect()
    first.space_center.active_vessel.control.pitch = 0.5
    first.space_center.active_vessel.control.throttle = 0.25
    second.space_center.active_vessel.control.yaw = -0.5

    first.close()
    game.run(10)
    assert (game.control.pitch, game.control.yaw) == (0.5, -0.5)

    second.close()
    run_until(game, lambda: game.control.pitch == 0)
    game.run(10)
    assert (game.control.yaw, game.control.throttle) == (0, 0.25)
    assert game.vessel.thrust > 0


@pytest.mark.parametrize("switch", ["sas", "rcs", "gear", "lights", "brakes", "abort"])
def test_a_switch_keeps_its_state(game, switch):
    for state in (True, False):
        setattr(game.control, switch, state)
        assert getattr(game.control, switch) is state


def test_action_groups_are_numbered_0_to_9(game, wording):
    game.control.set_action_group(0, True)
    game.control.toggle_action_group(9)
    assert [n for n in range(10) if game.control.get_action_group(n)] == [0, 9]
    with pytest.raises(ValueError, match=wording("10")):
        game.control.toggle_action_group(10)
