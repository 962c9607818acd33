"""The quirks through the server, with the product's link, against the direct link."""

import math
from operator import attrgetter

import pytest

from autopilot.flight.direct_link import DirectLink
from autopilot.ksp.link import open_link
from autopilot.sim.embedded import simulator_thread
from autopilot.state import Command
from tests.sim.serving import needs_new_client
from tests.support import axes, endpoint_of, orbiter

EVERY_QUIRK = {
    "seed": 3,
    "gimbal": {"torque": axes(9000.1, 0, 9000.1), "response_speed": 8},
    "bending": {"frequency": 3, "coupling": -0.3},
    "rate_noise": 0.05,
    "torque_factor": 0.7,
    "outside_torque": {"at": 0.5, "yaw": 400},
    "changes": [{"at": 1.5, "inertia": axes(7000.1, 2000, 7000.1)}],
    "command_jitter": 2,
    "dropped_ticks": 0.2,
    "pause": {"at": 2, "duration": "1ms"},
    "physics_warp": 2,
}
STATE = attrgetter(
    *("time", "heading", "pitch", "roll", "navball_axes", "stick_axes", "rates", "inertia"),
    *("torque", "position", "velocity", "mass", "grounded"),
)
START = 0.5  # the real link spends its first ticks taking the hold


def stir(link, until):
    heard = []
    for _ in range(1000):
        if (now := link.read()) is not None and now.time > START:
            heard.append(now)
            link.send(Command(math.sin(5 * now.time), math.cos(3 * now.time), 0.1))
            if now.time > until:
                break
    link.release_control()
    return heard


@needs_new_client  # an older mod has a tick more of delay than the direct link
def test_both_links_hear_the_very_same_flight():
    scenario = orbiter({"thrust": 1000}, throttle=0.7, quirks=EVERY_QUIRK)
    with simulator_thread(scenario) as server:
        served = stir(open_link(endpoint_of(server), lockstep=True), until=4)
    direct = stir(DirectLink(scenario), until=4)
    assert 55 < len(direct) < 80  # of 88 ticks
    assert list(map(STATE, served)) == list(map(STATE, direct))


@pytest.mark.parametrize("speed", [None, 5])
def test_the_link_tells_of_a_pause_and_flies_on(speed):
    events = []
    with simulator_thread(orbiter(quirks={"pause": {"at": 3, "duration": 1.2}}), speed) as server:
        link = open_link(endpoint_of(server), lockstep=speed is None)
        link.take_control(events.append)
        assert stir(link, until=3.5)[-1].time > 3.5
    assert events == ["the game is paused", "the game is running again"]
