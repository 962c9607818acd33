"""The stock bodies, against figures that were taken from the game."""

import pytest

from autopilot.files.errors import FileError
from autopilot.files.reader import parse_model
from autopilot.sim.celestial.system import BODIES, SUN
from autopilot.sim.scenario import Scenario
from autopilot.sim.world import World
from campaign_suite.journeys import PLACES
from campaign_suite.planets import approach
from mission_suite.planet_cases import cruiser


def test_the_planets_are_where_the_game_has_them():
    places = {"Duna": (-19232561, 10589, 4722350), "Eeloo": (-90408406, 12010190, 65658812)}
    for name, kilometres in places.items():
        position, _ = BODIES[name].state_from(SUN, 1e7)
        assert [each / 1000 for each in position] == pytest.approx(kilometres, abs=2)


def test_there_are_seventeen_with_the_games_spheres_and_days():
    assert len(BODIES) == 17
    for name, place in PLACES.items():
        assert BODIES[name].sphere_of_influence == pytest.approx(place.sphere, rel=1e-3)
    assert BODIES["Tylo"].rotation_period == pytest.approx(211_926.358, abs=0.01)


@pytest.mark.parametrize(
    ("name", "altitude", "kilopascals"),
    [("Eve", 0, 506.625), ("Laythe", 0, 60.795), ("Jool", 1e4, 1519.875)],
)
def test_the_air_has_the_games_pressure(name, altitude, kilopascals):
    air = BODIES[name].atmosphere
    assert (air.at(altitude).pressure, air.at(air.depth).pressure) == (
        pytest.approx(1000 * kilopascals),
        0,
    )


def test_jool_cannot_be_stood_on():
    with pytest.raises(FileError, match="no ground"):
        parse_model(cruiser(orbit=None, pad={"body": "Jool"}), Scenario)
    start = {"body": "Jool", "altitude": 5, "vertical_speed": -3}
    world = World(Scenario.model_validate(cruiser(flight=start)))
    for _ in range(3000):
        world.step()
    assert "depths" in world.vessel.destroyed


def warped_from(flight, ticks, **quirks):
    world = World(Scenario.model_validate(cruiser(flight=flight, quirks=quirks)))
    world.warp.request_rails(7)
    seen = []
    for _ in range(ticks):
        world.step()
        seen.append((world.vessel.body.name, world.warp.factor))
    return world, seen


def test_the_fastest_warp_carries_a_vessel_through_a_planet():
    world, seen = warped_from(approach(PLACES["Duna"], 2500, -100e3), 80, loses_encounters=True)
    assert (world.vessel.destroyed, seen[-1][0]) == (None, "Sun")


@pytest.mark.parametrize(("is_lost", "factor"), [(False, 3), (True, 7)])
def test_warp_slows_only_for_a_change_of_sphere_that_is_foreseen(is_lost, factor):
    leaving = approach(PLACES["Duna"], 100, 100e3)
    leaving["vertical_speed"] *= -1
    _, seen = warped_from(leaving, 120, loses_encounters=is_lost)
    assert next(each for each in seen if each[0] == "Sun")[1] == factor
