"""The link that scattered runs use, against the one through kRPC."""

import pytest

from autopilot.flight.direct_link import DirectLink, can_stand_in
from autopilot.state import Needs
from mission_suite.flying import fly_steps, scenario_keys
from tests.sim.rockets import rocket
from tests.support import orbiter

FLIGHTS = [
    (scenario_keys("orbiter", command_delay=3), [{"change_apoapsis": "400km"}]),
    pytest.param(scenario_keys("two-stage"), [{"launch": "80km"}], marks=pytest.mark.long),
    pytest.param(scenario_keys("lander"), ["land", "launch"], marks=pytest.mark.long),
]


@pytest.mark.parametrize(("scenario", "steps"), FLIGHTS, ids=["burn", "launch", "landing"])
def test_both_links_give_the_same_result(scenario, steps):
    direct, served = (fly_steps(scenario, steps, served=each) for each in (False, True))
    assert (direct.status, served.status) == ("completed", "completed")
    assert direct.delta_v == pytest.approx(served.delta_v, rel=1e-3)
    assert direct.said_at[-1] == pytest.approx(served.said_at[-1], rel=0.01)
    assert (direct.periapsis, direct.apoapsis) == pytest.approx(
        (served.periapsis, served.apoapsis), abs=100
    )
    assert [text for _, text in direct.events] == [text for _, text in served.events]


def test_it_does_not_stand_in_where_the_link_itself_is_on_trial():
    assert can_stand_in(orbiter(), Needs(craft=True))
    assert not can_stand_in(orbiter(), Needs(target=True))
    assert not can_stand_in(orbiter(server={"version": "0.5.4"}), Needs())
    assert not can_stand_in(orbiter(quirks={"faults": [{"kind": "drop_link", "at": 1}]}), Needs())


def test_it_has_a_radar_altitude_with_no_engine():
    link = DirectLink(rocket(["Mk1 pod"], flight={"altitude": 900}, terrain={"flat": 100}), True)
    telemetry = link.read()
    link.release_control()
    assert telemetry.radar_altitude == pytest.approx(800)


@pytest.mark.parametrize(("altitude", "share"), [(15e3, 1e-9), (60e3, 0.005)])
def test_its_radar_is_exact_low_down_and_near_enough_high_up(altitude, share):
    start = {"body": "Mun", "altitude": altitude, "horizontal_speed": 500}
    link = DirectLink(rocket(["Mk1 pod"], flight=start), True)
    for _ in range(300):
        true = link.world.vessel.bedrock_altitude
        assert link.read().radar_altitude == pytest.approx(true, rel=share)
