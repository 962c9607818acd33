import math

import pytest

from autopilot.doctor.wiggle import Wiggle
from autopilot.errors import LinkError
from autopilot.flight.direct_link import DirectLink
from autopilot.sim.rotation import TICK
from tests.support import axes, orbiter

# The orbiter's wheel torque over its inertia.
ACCELERATIONS = {"pitch": 5000 / 14000, "yaw": 5000 / 14000, "roll": 5000 / 2200}


class Miswired(DirectLink):
    def __init__(self, scenario, wiring=lambda command: command):
        super().__init__(scenario)
        self.wiring, self.commands, self.fastest, self.released = wiring, [], 0.0, False

    def send(self, command):
        self.commands.append(command)
        self.fastest = max(self.fastest, self.spin)
        super().send(self.wiring(command))

    def release_control(self):
        self.released = True

    @property
    def spin(self):
        return math.degrees(math.hypot(*self.world.vessel.rotation.rates))


def wiggle(link, interrupted=lambda: False):
    return {finding.check: finding for finding in Wiggle(link, TICK, interrupted).run()}


@pytest.mark.parametrize("delay", [1, 2, 3])
def test_a_sound_vessel_answers_as_reported_and_is_stopped(delay):
    link = Miswired(orbiter(command_delay=delay, rates=axes(4, -6, 3)))
    found = wiggle(link)
    assert {finding.level for finding in found.values()} == {"ok"}
    for name, acceleration in ACCELERATIONS.items():
        measured = found[f"{name} response"].value["acceleration"]
        assert measured == pytest.approx(math.degrees(acceleration), rel=0.1)
    assert found["response delay"].value == {"usual": delay, "least": delay, "most": delay}
    assert link.spin < 0.05
    assert {command.throttle for command in link.commands} == {None}


def test_false_torque_is_measured_on_each_axis():
    link = Miswired(orbiter(quirks={"torque_factor": axes(pitch=0.3, roll=0, yaw=4)}))
    found = wiggle(link)
    for name, factor in [("pitch", 0.3), ("yaw", 4)]:
        assert found[f"{name} response"].value["ratio"] == pytest.approx(factor, rel=0.1)
        assert found[f"{name} response"].level == "warning"
    assert found["roll response"][1:3] == ("problem", "none that can be measured")
    assert link.spin < 0.05


@pytest.mark.parametrize("torque", [30, 100_000])
def test_the_pulse_suits_the_craft(torque):
    link = Miswired(orbiter({"wheel_torque": axes(torque, torque, torque)}))
    assert {finding.level for finding in wiggle(link).values()} == {"ok"}
    assert link.spin < 0.05 < link.fastest < 20


@pytest.mark.parametrize("name", ACCELERATIONS)
def test_a_flipped_axis_is_named_and_still_stopped(name):
    link = Miswired(
        orbiter(rates=axes(2, 2, 2)), lambda sent: sent._replace(**{name: -getattr(sent, name)})
    )
    problems = [finding for finding in wiggle(link).values() if finding.level != "ok"]
    assert [(p.check, p.text[:9]) for p in problems] == [(f"{name} response", "WRONG WAY")]
    assert link.spin < 0.05
    assert link.fastest < 7


def test_swapped_axes_are_named_and_their_pulses_undone():
    link = Miswired(orbiter(), lambda sent: sent._replace(pitch=sent.yaw, yaw=sent.pitch))
    found = wiggle(link)
    assert found["pitch response"].text == "WRONG AXIS: the vessel turned in yaw"
    assert link.spin < 0.05


def test_noise_gives_no_false_alarm():
    for seed in range(5):
        found = wiggle(Miswired(orbiter(quirks={"rate_noise": 0.2, "seed": seed})))
        assert [found[f"{name} response"].level for name in ACCELERATIONS] == ["ok"] * 3


@pytest.mark.parametrize("sign", [1, -1])
def test_ctrl_c_in_mid_pulse_skips_the_rest_but_not_the_stop(sign):
    link = Miswired(orbiter(), lambda sent: sent._replace(pitch=sign * sent.pitch))
    found = wiggle(link, interrupted=lambda: link.fastest > 1)
    assert "yaw response" not in found
    assert link.spin < 0.05 < link.fastest
    assert link.released


def test_an_engine_that_starts_ends_it():
    link = Miswired(orbiter(), lambda sent: sent._replace(throttle=1.0 if sent.yaw else None))
    assert wiggle(link)["wiggle"].text == "given up: an engine started"
    assert link.released


def test_a_lost_link_keeps_what_was_measured():
    def lose(command):
        if command.yaw:
            raise LinkError("lost")
        return command

    findings = Wiggle(Miswired(orbiter(), lose), TICK, lambda: False).run()
    assert next(findings).check == "pitch response"
    with pytest.raises(LinkError):
        list(findings)
