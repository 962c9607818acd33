"""`transfer` beyond the moons of one planet, and `launch` for it. Judged by the simulator."""

import math

import pytest

from autopilot.sim.celestial import air_curves, system
from autopilot.sim.celestial.bodies import Body, Relief
from autopilot.sim.scenario import Scenario
from autopilot.sim.world import World
from campaign_suite.journeys import PLACES
from campaign_suite.planets import approach
from mission_suite.flying import fly_steps, scenario_keys
from mission_suite.moons import periapsis_error
from mission_suite.planet_cases import EVE_ROCKET, FIRST_WINDOWS, REFERENCES, cruiser
from mission_suite.planets import budget_of, to_the_planet, voyage
from tests.players_craft import SHIELDED_POD, in_physics_warp, said, start, with_service_stage

TO_DUNA = [{"transfer": {"to": "Duna", "periapsis": 60e3}}]
DUNA_WINDOW = 5.11e6


# Planning all twelve takes too long for the quick tests, so two of them stand in.
@pytest.mark.parametrize(
    "case",
    [
        pytest.param(each, marks=[] if n in (4, 7) else pytest.mark.long)
        for n, each in enumerate(REFERENCES)
    ],
    ids=lambda case: f"{case.to} {case.leave}",
)
def test_a_reference_transfer_is_planned_within_one_percent(case):
    budget = budget_of(cruiser(20, ut=case.opens), [*to_the_planet(case), "circularize"])
    assert budget.delta_v == pytest.approx(case.total, rel=0.01)
    assert budget.lines[0].time == pytest.approx(case.leave, abs=150e3)


def test_a_wait_of_hours_in_a_low_orbit_is_refused_with_the_date_and_the_ways_round_it():
    flight = fly_steps(cruiser(), TO_DUNA)
    assert flight.delta_v == 0
    for words in ("year 1, day 23", "real hours", "tracking station", "launch: {for: Duna}"):
        assert words in flight.reason


def test_it_leaves_no_sooner_than_it_is_told():
    step = {"transfer": {"to": "Duna", "after": "year 2 day 1"}}
    budget = budget_of(cruiser(orbit={"altitude": 700e3}), [step])
    assert (budget.refusal, budget.lines[0].time) == ("", pytest.approx(25.1e6, abs=0.3e6))


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ({"to": "Duna", "periapsis": 60_000e3}, "sphere of influence ends"),
        ({"to": "Jool", "periapsis": 100e3}, "in the air"),
        ({"to": "Bop", "periapsis": 12e3}, "among Bop's peaks"),
        ({"to": "Dunna"}, "did you mean 'Duna'"),
        ({"to": "Sun"}, "give the periapsis"),
    ],
)
def test_what_no_path_can_do_is_refused_before_any_burn(step, cause):
    flight = fly_steps(cruiser(ut=DUNA_WINDOW), [{"transfer": step}])
    assert (cause in flight.reason, flight.delta_v) == (True, 0)


def test_no_way_down_is_tried_at_jool():
    scenario = start(with_service_stage(SHIELDED_POD), orbit={"body": "Jool", "altitude": 300e3})
    flight = fly_steps(scenario, ["reenter"])
    assert ("no ground" in flight.reason, flight.delta_v) == (True, 0)


@pytest.mark.long
@pytest.mark.parametrize("axis", range(3))
def test_an_error_of_one_metre_a_second_in_the_departure_is_mended_cheaply(axis):
    def bump(world):
        vessel = world.vessel
        if vessel.spent_delta_v > 1000 and not vessel.thrust and not spent:
            spent.append(vessel.spent_delta_v)
            vessel.move_to(
                vessel.position, tuple(v + (n == axis) for n, v in enumerate(vessel.velocity))
            )
        return vessel.body.name

    spent = []
    flight = fly_steps(cruiser(ut=DUNA_WINDOW), [*TO_DUNA, "circularize"], bump)
    assert (flight.apsis_error(60e3) < 2000, flight.inclination_deg < 90) == (True, True)
    assert set(flight.samples) == {"Kerbin", "Sun", "Duna"}
    capture = float(said(flight, "burn of")[-1].split()[2])
    assert flight.delta_v - spent[0] - capture < 30


@pytest.mark.long
def test_it_captures_at_moho_though_warp_loses_the_encounter():
    case, quirks = FIRST_WINDOWS["Moho"], {"loses_encounters": True}
    flight = fly_steps(
        cruiser(2, ut=case.leave - 3000, quirks=quirks),
        [*to_the_planet(case), "circularize"],
        lambda world: (world.vessel.body.name, world.ut, world.on_rails),
    )
    assert flight.apsis_error(100e3) < 1000
    _, entered, on_rails = next(sample for sample in flight.samples if sample[0] == "Moho")
    assert (on_rails, flight.ignitions[-1][0] - entered > 60) == (False, True)


@pytest.mark.long
@pytest.mark.parametrize(
    ("body", "to", "ut"),
    [
        ("Mun", "Minmus", 0),
        ("Laythe", "Tylo", 45e3),
        ("Ike", "Kerbin", 23.55e6),
        ("Kerbin", "Ike", 5.11e6),
    ],
)
def test_from_a_moon_or_to_one(body, to, ut):
    scenario = cruiser(orbit={"body": body, "altitude": 100e3}, ut=ut)
    flight = fly_steps(scenario, [{"transfer": {"to": to, "periapsis": 100e3}}])
    assert periapsis_error(flight, to, 100e3) < 1000


@pytest.mark.long
@pytest.mark.parametrize(("to", "inclination"), [("Duna", 90), ("Duna", 0), ("Mun", 120)])
def test_it_arrives_at_the_inclination_asked_for(to, inclination):
    step = {"transfer": {"to": to, "periapsis": 60e3, "inclination": inclination}}
    flight = fly_steps(cruiser(ut=DUNA_WINDOW), [step])
    assert periapsis_error(flight, to, 60e3) < 1000
    assert flight.inclination_deg == pytest.approx(inclination, abs=0.3)


@pytest.mark.long
@pytest.mark.parametrize("spent", [500, 990, 1060], ids=["in orbit", "escaping", "on its way"])
def test_a_departure_that_is_cut_short_is_finished(spent):
    world = World(Scenario.model_validate(cruiser(ut=DUNA_WINDOW)))

    def is_stopped(_):
        return world.vessel.spent_delta_v > spent or world.vessel.body.name == "Sun"

    assert fly_steps(world, TO_DUNA, until=is_stopped).status == "interrupted"
    flight = fly_steps(world, TO_DUNA)
    assert (periapsis_error(flight, "Duna", 60e3) < 1000, flight.delta_v < 1110) == (True, True)


@pytest.mark.long
def test_a_nerv_leaves_in_several_passes():
    flown = voyage(cruiser(0.15, 800, ut=DUNA_WINDOW - 30e3), TO_DUNA)
    assert periapsis_error(flown.flight, "Duna", 60e3) < 1000
    assert (len(flown.flight.ignitions) >= 4, flown.flight.delta_v < 1.08 * 1047) == (True, True)


def test_a_launch_waits_on_the_ground_for_the_plane_of_the_departure():
    """From the equator that burn takes 2,443 m/s, and from its own plane 2,096."""
    scenario = scenario_keys("duna-rocket", ut=7.2e6)
    launch, transfer = budget_of(scenario, ["launch", {"transfer": "Dres"}]).lines
    assert launch.time > 7.2e6 + 21_600
    assert transfer.time - launch.time < 22_000
    assert transfer.delta_v < 2250


@pytest.mark.long
def test_a_launch_for_a_planet_leaves_the_ground_in_its_window():
    flight = fly_steps(scenario_keys("two-stage"), [{"launch": {"for": "Eve"}}], in_physics_warp)
    assert flight.apsis_error(80e3) < 1000
    assert 11e6 < flight.ignitions[0][0] < 13e6  # by Hohmann's phase angle, it is at 11.8e6


@pytest.mark.long
def test_a_launch_from_eves_lowlands():
    pad = {"body": "Eve", "latitude": 0, "longitude": 0, "elevation": 300}
    flight = fly_steps({"vessel": {"parts": EVE_ROCKET}, "pad": pad}, ["launch"])
    assert flight.apsis_error(100e3) < 1000


@pytest.mark.long
@pytest.mark.parametrize(("body", "step"), [("Eve", "reenter"), ("Kerbin", {"reenter": "sea"})])
def test_a_capsule_comes_down_straight_from_the_approach(body, step):
    scenario = start(
        with_service_stage(SHIELDED_POD, "FL-T400"), flight=approach(PLACES[body], 900, 40e3)
    )
    flight = fly_steps(scenario, [step], in_physics_warp)
    assert (flight.status, flight.intact) == ("completed", True)
    assert body == "Eve" or flight.events[-1][1] == "splashdown: Kerbin"


@pytest.fixture
def invented_system(monkeypatch):
    """No name or figure of it is the stock game's."""
    star = Body("Lumen", 4e18, 4e8, 5e5, 0.0, math.inf, (4e3,) * 7)
    limits, hills = (10, 10, 20, 40, 80, 160, 320), Relief(4000, 0, 1.5)

    def body(name, parent, mu, radius_km, orbit, air=None):
        return system.satellite(name, parent, mu, radius_km, (3e4, 10), orbit, limits, hills, air)

    home = body("Terra Nova", star, 6e12, 800, (2.1e7, 0.04, 2, 30, 50, 1.0), air_curves.LAYTHE)
    far = body("Zorb", star, 2e12, 450, (1.2e7, 0.12, 4, 200, 10, 4.0))
    moon = body("Pebble", far, 3e10, 150, (7000, 0.08, 9, 70, 0, 2.0))
    for name in list(system.BODIES):
        monkeypatch.delitem(system.BODIES, name)
    for each in (star, home, far, moon):
        monkeypatch.setitem(system.BODIES, each.name, each)


@pytest.mark.usefixtures("invented_system")
@pytest.mark.long
def test_it_finds_its_way_in_an_invented_system():
    scenario = cruiser(3, orbit={"body": "Terra Nova", "altitude": 500e3, "inclination": 10})
    flight = fly_steps(scenario, [{"transfer": "pebble"}])
    assert periapsis_error(flight, "Pebble", 20e3) < 1000


def test_a_return_from_an_orbit_of_the_sun_is_refused_before_any_burn():
    flight = fly_steps(cruiser(orbit={"body": "Sun", "altitude": 15e9}, isp=800), ["return"])
    assert (flight.status, flight.delta_v) == ("failed", 0)
    assert "'transfer' goes to another planet" in flight.reason
