"""The predictor against the simulator, which shares none of its code."""

import math

import pytest

from autopilot.flight.direct_link import DirectLink
from autopilot.prediction import path
from autopilot.prediction.clock import real_seconds
from autopilot.sim.scenario import Scenario
from tests.players_craft import coasting, start


def seen(**keys):
    link = DirectLink(Scenario.model_validate(start(**keys)), with_craft=True)
    return link.read(), link.world


@pytest.mark.parametrize(
    ("keys", "kind"),
    [
        ({"orbit": {"altitude": "80km"}}, None),
        ({"flight": coasting(30e3, 300e3)}, "air"),
        ({"flight": {"body": "Mun", "altitude": "90km", "horizontal_speed": 400}}, "peaks"),
    ],
)
def test_what_a_coast_meets_first(keys, kind):
    now, _ = seen(**keys)
    event = path.next_event(now, now.time + 50_000)
    assert (event and event.kind) == kind


def test_the_air_is_met_when_keplers_equation_says():
    now, _ = seen(flight=coasting(30e3, 300e3))
    axis, eccentricity = 765e3, 135 / 765
    anomaly = math.acos((1 - 670e3 / axis) / eccentricity)
    seconds = (math.pi - anomaly + eccentricity * math.sin(anomaly)) * math.sqrt(
        axis**3 / 3.5316e12
    )
    assert path.next_event(now, math.inf).time == pytest.approx(seconds, abs=0.1)


def test_a_coast_past_the_mun_ends_where_the_simulators_does():
    orbit = {"periapsis": "80km", "apoapsis": "10900km", "argument_of_periapsis": 352}
    now, world = seen(orbit=orbit | {"mean_anomaly": 6}, ut=2600)
    bodies = set()
    world.warp.request_rails(4)
    while world.ut < 42_000:
        world.step()
        bodies.add(world.vessel.body.name)
    end = path.coast(now, world.ut).end
    assert (bodies, end.body.name) == ({"Kerbin", "Mun"}, world.vessel.body.name)
    assert math.hypot(*end.position) == pytest.approx(math.hypot(*world.vessel.position), rel=1e-3)


@pytest.mark.parametrize(("altitude", "rate"), [(80e3, 50), (130e3, 100), (300e3, 1000)])
def test_a_wait_takes_the_player_as_long_as_the_warp_limit_there_allows(altitude, rate):
    now, _ = seen(orbit={"altitude": altitude})
    assert real_seconds(now, 1e6) == pytest.approx(1e6 / rate, abs=40)
