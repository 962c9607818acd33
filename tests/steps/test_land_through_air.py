"""Coming down at a chosen place through air. The simulator's own state says where it was."""

import math
import re

import pytest

from autopilot.files.errors import FileError
from autopilot.files.reader import parse_model
from autopilot.ksp.craft import airframe
from autopilot.mission.format import Mission
from mission_suite import air_cases
from mission_suite.air_cases import PAD, Case
from mission_suite.air_landings import fly_case, hurry
from mission_suite.booster_optimum import least_fuel
from mission_suite.flying import fly_steps, scenario_keys
from mission_suite.moons import miss_distance
from tests.players_craft import BARE_POD, SHIELDED_POD, said, start, with_service_stage

TO_THE_PAD = [{"reenter": "launchpad"}]
AERODYNAMIC_CALLS = [
    f"Flight_SimulateAerodynamic{each}At" for each in ("Force", "Torque", "Wrench")
]


def pod(parts, drag_factor=1.0, **keys):
    scenario = start(with_service_stage(parts), orbit={"altitude": 75e3}, **keys)
    scenario["vessel"]["drag_factor"] = drag_factor
    return Case(scenario, TO_THE_PAD, PAD)


def heavy_booster(delta_v):
    """30 t at a thrust of three times its weight, climbing away from the pad."""
    fuel = 30_000 * -math.expm1(-delta_v / (315 * 9.80665))
    parts = [
        {"part": "OKTO", "charge": 1000},
        {"part": "Large wheel", "count": 2},
        {"part": "Jumbo-64", "id": "tank", "mass": 25_100 - fuel, "fill": fuel / 32_000},
        {"part": "Vector", "stage": 0, "thrust_limit": 0.883},
        {"part": "LT-2", "beside": "tank", "symmetry": 4, "angle": 45, "height": 0},
    ]
    scenario = scenario_keys("returning-booster", vessel={"parts": parts}, terrain={"flat": 72.4})
    return Case(scenario, [{"land": "launchpad"}], PAD)


@pytest.mark.long
@pytest.mark.parametrize("reads_high", [False, True])
def test_a_bare_pod_is_aimed_with_its_own_drag_and_not_its_stacks(reads_high, monkeypatch):
    if reads_high:  # by 20%, low down
        monkeypatch.setattr(airframe, "flux_factor", lambda flux: 1 / 1.2 if flux > 100 else 1.0)
    assert fly_case(pod(BARE_POD))[1] < 2000


@pytest.mark.long
@pytest.mark.parametrize("drag_factor", [0.9, 1.1])
def test_a_pod_with_no_lift_says_by_20_km_how_far_off_it_will_be(drag_factor):
    case = pod(BARE_POD, drag_factor)
    flight = fly_steps(case.scenario, case.steps, lambda w: hurry(w) or (w.ut, w.vessel.altitude))
    told = re.search(r"come down ([\d.]+) (k?)m", said(flight, "as the air is")[0])
    miss = float(told[1]) * (1000 if told[2] else 1) if told else 0.0
    assert miss == pytest.approx(miss_distance(flight, *PAD.values(), 600e3), abs=2000)
    assert next(at for ut, at in flight.samples if ut >= flight.time_of("as the air is")) > 20e3


@pytest.mark.long
@pytest.mark.parametrize(("drag_factor", "lacks"), [(0.85, 0), (1.15, 0), (1.15, 1)])
def test_a_heat_shields_lift_steers_out_an_error_in_the_drag(drag_factor, lacks):
    server = {"without": AERODYNAMIC_CALLS[1:] * lacks}  # as mod 0.5.4 does
    assert fly_case(pod(SHIELDED_POD, drag_factor, command_delay=3, server=server))[1] < 500


@pytest.mark.long
def test_a_capsule_from_the_mun_comes_down_at_its_place():
    assert fly_case(air_cases.capsule_from_the_mun(1))[1] < 5000


@pytest.mark.long
def test_a_booster_comes_back_on_little_more_than_the_least_fuel():
    case = heavy_booster(2200)
    flight, miss = fly_case(case)
    down = flight.touchdown
    assert (miss < 5, -down.vertical_speed < 2, down.horizontal_speed < 0.5) == (True, True, True)
    assert 1 < flight.mass_lost / least_fuel(case.scenario) < 1.1


@pytest.mark.long
def test_a_booster_that_cannot_reach_the_pad_says_so_and_keeps_enough_to_land():
    flight, _ = fly_case(heavy_booster(1100))
    assert flight.time_of("out of reach") < 5
    assert (flight.status, flight.intact) == ("failed", True)
    assert "m from the place" in flight.reason


@pytest.mark.long
@pytest.mark.parametrize(
    "case", [air_cases.booster(0), air_cases.duna_lander(0), pod(SHIELDED_POD)]
)
def test_it_lands_as_safely_without_the_games_aerodynamic_calls(case):
    blind = case._replace(scenario=case.scenario | {"server": {"without": AERODYNAMIC_CALLS}})
    flight, miss = fly_case(blind)
    assert (flight.intact, miss < (2000 if case.steps == TO_THE_PAD else 10)) == (True, True)


@pytest.mark.long
@pytest.mark.parametrize(("seed", "has_floated"), [(7, True), (6, False)])
def test_a_duna_lander_uses_its_parachutes_where_the_site_is_low_enough(seed, has_floated):
    flight, miss = fly_case(air_cases.duna_lander(seed))
    assert (miss < 10, bool(said(flight, "opening the parachutes"))) == (True, has_floated)
    assert (flight.climb < 0.1, -flight.touchdown.vertical_speed < 1.5) == (True, True)


def test_fins_are_held_still_tail_first_and_freed_as_they_were_however_the_flight_ends():
    fins = {"part": "AV-R8", "beside": "tank", "symmetry": 2, "steers": ["pitch", "yaw"]}
    scenario = heavy_booster(2200).scenario | {"flight": {"altitude": 20e3, "vertical_speed": -300}}
    scenario["vessel"]["parts"].append(fins)

    def switched(world):
        return dict(next(p for p in world.vessel.craft.parts if p.keys.kind == "fin").switched)

    flight = fly_steps(scenario, ["land"], switched, lambda w: w.ut > 3, served=True)
    assert flight.samples[-1] == {"pitch": False, "yaw": False}
    assert switched(flight.world) == {"pitch": True, "yaw": True}


@pytest.mark.parametrize(
    ("step", "terrain", "words"),
    [
        ("land", {"flat": -500}, "that place is in the sea"),
        (
            "land",
            {"flat": 100, "ridges": [{"longitude": 10.05, "height": 2000, "width": 3e3}]},
            "slopes",
        ),
        ("reenter", {"flat": -500}, "warning: that place is in the sea"),
    ],
)
def test_the_sea_and_the_slope_are_told_of_while_still_in_orbit(step, terrain, words):
    parts = with_service_stage(SHIELDED_POD)
    if step == "land":
        parts = heavy_booster(2900).scenario["vessel"]["parts"]
    scenario = start(parts, orbit={"altitude": 80e3}, terrain=terrain)
    steps = [{step: {"latitude": 0, "longitude": 10}}]
    flight = fly_steps(scenario, steps, until=lambda w: w.ut > 4, force=True)
    assert (bool(said(flight, words)), flight.ignitions) == (True, [])


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ({"land": "KSC"}, "launchpad"),
        ({"land": {"at": "launchpad", "latitude": 0, "longitude": 0}}, "give either"),
        ({"land": {"near": "target", "at": "launchpad"}}, "give either"),
        ({"land": {"near": "target", "distance": 2}}, "at least 20"),
        ({"land": {"distance": 50}}, "goes with 'near"),
        ({"reenter": {"latitude": 3}}, "'longitude' is missing"),
        ({"hover": {"duration": 3}}, "height"),
        ({"hover": 0}, "at least 1"),
    ],
)
def test_a_place_that_makes_no_sense_is_refused(step, cause):
    with pytest.raises(FileError, match=cause):
        parse_model({"steps": [step]}, Mission)


@pytest.mark.long
@pytest.mark.parametrize(
    ("case", "limit"),
    [(air_cases.booster(14), 5), (air_cases.capsule_from_the_mun(7), 5000)],
    ids=["a sidestep in the last metres", "a steep way that would burn a capsule that lifts"],
)
def test_a_flight_that_was_once_lost(case, limit):
    assert fly_case(case)[1] < limit
