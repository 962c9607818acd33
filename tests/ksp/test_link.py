import contextlib
import math

import pytest

from autopilot.errors import LinkError
from autopilot.flight.direct_link import DirectLink
from autopilot.ksp.commands import CommandWriter
from autopilot.ksp.link import open_link
from autopilot.ksp.rpc.connection import connect
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario
from autopilot.state import Command
from tests.support import axes, endpoint_of, fly_direct, next_telemetry, orbiter


def test_each_snapshot_is_of_one_tick_however_fast_the_game_runs():
    with simulator_thread(orbiter(rates=axes(0, 90, 0)), speed=20) as server:
        link = open_link(endpoint_of(server))
        samples = [next_telemetry(link) for _ in range(200)]
        link.release_control()
    for now in samples:
        # A mix of two ticks would be 1.8° out in roll, or 45 m along the orbit.
        assert math.remainder(math.degrees(now.roll) - 90 * now.time, 360) == pytest.approx(
            0, abs=0.1
        )
        along = 700e3 * math.atan2(now.position[1], now.position[0])
        assert along == pytest.approx(2246.1395 * now.time, abs=1)


def test_a_lockstep_tick_makes_no_call_but_the_pacing_and_the_changed_controls():
    with simulator_thread(orbiter()) as server:
        link = open_link(endpoint_of(server), lockstep=True)
        next_telemetry(link)
        wire, calls = link._line.connection.client._rpc_connection, []
        send = wire.send_message
        wire.send_message = lambda sent: calls.extend(c.procedure for c in sent.calls) or send(sent)
        times = []
        for command in (Command(0.5), Command(0.5), Command(0.5, 0.25, throttle=1.0)):
            times.append(next_telemetry(link).time)
            link.send(command)
        assert calls == [
            *("NextTick", "Control_set_Pitch", "Control_set_Yaw", "Control_set_Roll"),
            "NextTick",
            *("NextTick", "Control_set_Yaw", "Control_set_Throttle"),
        ]
        link.release_control()
    assert times[2] - times[0] == pytest.approx(0.04)


def test_a_connection_that_breaks_is_replaced_to_close_the_throttle():
    with simulator_thread(orbiter(), speed=1) as server:
        link = open_link(endpoint_of(server))
        link.send(Command(throttle=1.0))
        link._line.connection.close()
        assert server.world.vessel.controls.throttle == 1
        link.release_control()
        assert server.world.vessel.controls.throttle == 0


def test_a_call_that_gets_no_answer_ends():
    with (
        simulator_thread(orbiter()) as server,
        contextlib.closing(connect(endpoint_of(server), "test")) as connection,
        pytest.raises(LinkError, match="no answer"),
        connection.calls("testing", timeout=0.2),
    ):
        connection.client._rpc_connection.receive_message(object)  # nothing was asked


def test_the_tenth_action_group_is_the_games_zeroth():
    with (
        simulator_thread(orbiter()) as server,
        contextlib.closing(connect(endpoint_of(server), "test")) as connection,
    ):
        control = connection.client.space_center.active_vessel.control
        switches = (("group_1", True), ("group_10", True))
        CommandWriter(connection, control).write(Command(switches=switches))
        assert [group for group in range(10) if control.get_action_group(group)] == [0, 1]


@pytest.mark.parametrize("delay", [1, 2])
def test_the_direct_link_flies_as_the_real_one_does(delay):
    scenario, point = orbiter(command_delay=delay), {"point": {"heading": 60, "pitch": 20}}
    direct, _, _ = fly_direct(None, point, link=DirectLink(scenario))
    with simulator_thread(scenario) as server:
        link = open_link(endpoint_of(server), lockstep=True)
        link.world = server.world
        served, _, _ = fly_direct(None, point, link=link)
    assert served.game_seconds == pytest.approx(direct.game_seconds, abs=0.03)


def test_thrusters_steer_again_after_a_handback_over_a_new_connection():
    parts = [{"part": "Mk1 pod", "id": "pod"}, {"part": "RV-105", "beside": "pod"}]
    scenario = Scenario.model_validate({"vessel": {"parts": parts}, "orbit": {"altitude": 9e4}})
    with (
        simulator_thread(scenario, speed=1) as server,
        contextlib.closing(connect(endpoint_of(server), "test")) as watcher,
    ):
        link = open_link(endpoint_of(server))
        (block,) = watcher.client.space_center.active_vessel.parts.rcs
        link.send(Command(switches=(("rcs_turns", False),)))
        assert not block.pitch_enabled
        link._line.connection.close()
        link.release_control()
        assert block.pitch_enabled
