import numpy as np
import pytest

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import LinkError
from autopilot.flight.direct_link import DirectLink
from autopilot.flight.loop import fly
from autopilot.state import Setpoint
from autopilot.steps.base import Task
from tests.support import Trace, axes, fly_direct, navball_error, orbiter

NORTH = {"point": {"heading": 0, "pitch": 0}}


def test_wait_counts_game_time_and_keeps_the_target():
    outcome, _, world = fly_direct(orbiter(), NORTH, {"wait": "20s"})
    assert outcome.steps[1].game_seconds == pytest.approx(20)
    assert navball_error(world, 0, 0) < 0.02


def test_a_burn_ends_on_its_condition_and_the_throttle_is_closed_after_it():
    steps = [{"point": "prograde"}, {"throttle": "50%"}, {"wait": {"until": "speed > 2266"}}]
    outcome, _, world = fly_direct(orbiter(), *steps)
    # 20 m/s at 30 kN on 4.5 t
    assert outcome.steps[2].game_seconds == pytest.approx(3.0, abs=0.1)
    assert world.vessel.controls.throttle == 0


def test_a_condition_that_never_holds_times_out():
    outcome, _, _ = fly_direct(orbiter(), {"wait": {"until": "altitude > 200km", "timeout": 2}})
    assert (outcome.status, outcome.steps[0].status) == ("failed", "failed")
    assert "within 2 s" in outcome.reason


def test_before_any_target_the_rotation_is_stopped():
    _, _, world = fly_direct(orbiter(rates=axes(10, 20, 5)), {"wait": 3})
    assert np.abs(world.vessel.rotation.rates).max() < 1e-4


def test_the_rate_limit_is_kept():
    _, trace, _ = fly_direct(orbiter(), NORTH, controller={"max_rate": 10})
    peak = max(np.linalg.norm(tick.telemetry.rates) for tick in trace.ticks)
    assert np.degrees(peak) == pytest.approx(10, abs=0.3)


def test_gains_can_be_overridden():
    gains = {"kp": 2, "ki": 0, "kd": 0.1, "angle_gain": 0.5}
    outcome, trace, _ = fly_direct(orbiter(), NORTH, {"wait": 1}, controller=gains)
    errors = [tick.steering.pointing.off_axis for tick in trace.ticks]
    assert outcome.status == "completed"
    assert errors[-1] / errors[-101] == pytest.approx(np.exp(-0.5 * 2), rel=0.1)
    assert not any(terms[1] for tick in trace.ticks for terms in tick.steering.pid_terms)


def test_a_vessel_with_no_torque_fails_and_says_why():
    outcome, trace, _ = fly_direct(orbiter({"wheel_torque": axes(0, 0, 0)}), NORTH)
    assert outcome.status == "failed"
    assert "no pitch or yaw or roll torque" in outcome.reason
    assert not np.any([tick.command[:3] for tick in trace.ticks])


@pytest.mark.parametrize("error", [ZeroDivisionError("oops"), KeyboardInterrupt()])
def test_an_exception_in_a_step_leaves_the_vessel_safe(error):
    def burn_then_break(telemetry):
        for _ in range(10):
            yield Setpoint(throttle=1.0)
        raise error

    link = DirectLink(orbiter(rates=axes(30, 30, 30)))
    outcome = fly([Task("test", "test", burn_then_break)], AttitudeSettings(), link)
    controls = link.world.vessel.controls
    assert outcome.status == ("failed" if isinstance(error, Exception) else "interrupted")
    assert controls.applied_throttle == 1
    assert (controls.throttle, *controls.axes.values()) == (0,) * 7


def test_a_flight_that_cannot_be_left_safe_is_not_called_completed():
    class Severed(DirectLink):
        def release_control(self, farewell):
            raise LinkError("engine may be running")

    trace = Trace()
    outcome = fly([], AttitudeSettings(), Severed(orbiter()), [trace])
    assert outcome.status == "failed"
    assert "engine may be running" in trace.events[-1]
