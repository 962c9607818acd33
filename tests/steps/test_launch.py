"""Ways in which players have seen other autopilots fail on the way up."""

import math

import numpy as np
import pytest

from mission_suite.flying import fly_steps, scenario_keys
from mission_suite.rockets import random_rocket
from tests.players_craft import FINS, start
from tests.support import degrees_between

LAUNCH = [{"launch": "80km"}]
CAPSULE = [{"part": "Mk16", "stage": 0}, "Mk1 pod"]


def rocket(*parts, aero=None, **keys):
    return {"vessel": {"parts": list(parts), "aero": aero}, "command_delay": 2, **keys}


def times_of(flight, word):
    return [time for time, text in flight.events if word in text]


@pytest.mark.parametrize("inclination", [0, 90])
@pytest.mark.parametrize("roll", [0, 90, 180])
def test_no_roll_near_the_vertical(roll, inclination):
    """https://github.com/krpc/krpc/issues/564"""
    flight = fly_steps(
        scenario_keys("two-stage", pad={"roll": roll}),
        [{"launch": {"altitude": "80km", "inclination": inclination}}],
        sample=lambda world: world.vessel.rotation.rates[1],
        until=lambda world: degrees_between(world.vessel.nose, world.vessel.position) > 12,
    )
    assert flight.status == "interrupted"
    assert np.degrees(np.abs(flight.samples).max()) < 0.5


def test_no_flip_in_the_atmosphere():
    """https://github.com/MuMech/MechJeb2/issues/42"""
    engine = {"kind": "engine", "stage": 1, "mass": 1500, "thrust": "440kN", "isp": 335}
    parts = [
        *CAPSULE,
        {"part": "FL-T800", "count": 4},
        engine | {"sea_level_isp": 300, "gimbal": 1},
    ]
    # About 60 kN·m of control, which the air matches at 8° and 25 kPa.
    scenario = rocket(*parts, aero={"stability": -17})
    flight = fly_steps(
        scenario,
        [{"launch": {"altitude": "80km", "turn_end": "25km"}}],
        sample=lambda world: (world.vessel.dynamic_pressure, world.vessel.angle_of_attack),
    )
    assert math.degrees(max(angle for q, angle in flight.samples if q > 10e3)) <= 5
    assert flight.apsis_error(80e3) < 500


@pytest.mark.long
def test_a_weak_upper_stage_starts_its_last_burn_long_before_the_apoapsis():
    """https://github.com/MuMech/MechJeb2/issues/612"""
    parts = [
        {"kind": "pod", "mass": 5620, "torque": 15e3},
        "FL-T400",
        {"part": "Spark", "stage": 0},
    ]
    start = {"latitude": 0, "altitude": 52e3, "vertical_speed": 365, "horizontal_speed": 1657}
    scenario = rocket(*parts, flight=start, stages_fired=1, attitude={"pitch": 10})
    coast = fly_steps(scenario, [{"wait": {"until": "vertical_speed < 0"}}], lambda world: world.ut)
    flight = fly_steps(scenario, ["circularize"], lambda w: (w.vessel.thrust, w.vessel.altitude))
    assert "lasting 18" in flight.notes[1]
    assert flight.ignitions[0][0] == pytest.approx(coast.samples[-1] - 95, abs=3)
    assert next(altitude for thrust, altitude in flight.samples if thrust) < 70e3
    assert flight.periapsis > 70e3


@pytest.mark.parametrize("inclination", [0, -45, 87, 90, 180])
@pytest.mark.long
def test_the_inclination_is_met(inclination):
    """https://github.com/MuMech/MechJeb2/issues/782"""
    steps = [{"launch": {"altitude": "80km", "inclination": inclination}}]
    flight = fly_steps(scenario_keys("two-stage"), steps, sample=lambda w: w.vessel.position[1])
    assert flight.inclination_deg == pytest.approx(abs(inclination), abs=0.2)
    assert flight.apsis_error(80e3) < 500
    assert (flight.samples[-1] > 0) == (0 < inclination < 180)
    assert inclination or flight.delta_v <= 3550


@pytest.mark.parametrize(
    ("changes", "launch", "numbers"),
    [
        ({"pad": {"latitude": 45}}, {"inclination": 10}, "10° cannot be reached from latitude 45"),
        ({}, {"altitude": "60km"}, "between 71.0 km"),
        ({"stages_fired": 2}, {}, "cannot lift off: 15 kN of thrust against 37 kN"),
        (rocket(*CAPSULE, "FL-T200", {"part": "Swivel", "stage": 1}), {}, "and 1033 m/s is aboard"),
    ],
)
def test_what_cannot_work_is_refused_before_ignition(changes, launch, numbers):
    flight = fly_steps(scenario_keys("two-stage", **changes), [{"launch": launch}])
    assert numbers in flight.reason
    assert (flight.status, flight.ignitions) == ("failed", [])


@pytest.mark.parametrize(
    ("body", "latitude", "launch", "altitude", "inclination"),
    [
        ("Mun", 20, {"altitude": "15km", "inclination": -60}, 15e3, 60),
        ("Minmus", -70, None, 16.5e3, 70),
        ("Duna", 45, {"altitude": "200km", "inclination": 46}, 200e3, 46),
    ],
)
@pytest.mark.long
def test_other_bodies_and_latitudes(body, latitude, launch, altitude, inclination):
    scenario = scenario_keys("two-stage", pad={"body": body, "latitude": latitude}, stages_fired=2)
    flight = fly_steps(scenario, [{"launch": launch}])
    assert flight.apsis_error(altitude) < 500
    assert flight.inclination_deg == pytest.approx(inclination, abs=0.2)


@pytest.mark.long
def test_control_surfaces_do_not_set_the_rocket_swinging():
    flight = fly_steps(
        scenario_keys("kerbal-x", command_delay=2),
        [{"launch": {"inclination": 90}}],
        sample=lambda world: (world.vessel.dynamic_pressure, world.vessel.angle_of_attack),
        until=lambda world: world.ut > 70,
    )
    assert math.degrees(max(angle for q, angle in flight.samples if q > 10e3)) <= 5
    assert len(times_of(flight, "stage")) == 4


@pytest.mark.parametrize("seed", [100, 101])
@pytest.mark.long
def test_rockets_outside_the_benchmark(seed):
    assert fly_steps(random_rocket(seed), LAUNCH).apsis_error(80e3) < 500


@pytest.mark.long
def test_boosters_go_once_when_they_are_spent():
    """https://github.com/xeger/kos-ramp/issues/14"""
    flight = fly_steps(
        scenario_keys("boosters"),
        LAUNCH,
        sample=lambda world: (world.ut, sum(engine.thrust > 0 for engine in world.vessel.engines)),
        until=lambda world: world.ut > 60,
    )
    burnout = max(time for time, burning in flight.samples if burning == 3)
    _, separation = times_of(flight, "stage")
    assert 0 <= separation - burnout < 1
    assert flight.samples[-1][1] == 1


def clamped(**engine):
    parts = [*CAPSULE, {"part": "FL-T800", "count": 3, "id": "tank"}]
    parts += [
        {"part": "Swivel", "stage": 4} | engine,
        {"part": "Clamp", "beside": "tank", "stage": 3},
    ]
    return rocket(*parts, quirks={"bounce": {"at": 0.3, "speed": 0.3}})


def test_the_clamps_wait_for_the_thrust():
    """https://github.com/MuMech/MechJeb2/pull/920"""
    flight = fly_steps(
        clamped(spool_speed=0.7),
        LAUNCH,
        sample=lambda world: (world.vessel.current_stage, world.vessel.thrust / world.vessel.mass),
        until=lambda world: world.vessel.altitude > 100,
    )
    assert next(thrust for stage, thrust in flight.samples if stage == 3) > 9.81
    assert flight.samples[-1][0] == 3


@pytest.mark.parametrize("engine", [{"thrust_limit": 0.8}, {"spool_speed": 0.01}])
def test_a_weak_rocket_stays_in_its_clamps(engine):
    flight = fly_steps(clamped(**engine), LAUNCH)
    assert "kN of thrust against" in flight.reason
    assert len(times_of(flight, "stage")) <= 1


def with_fairing(core_tanks):
    return rocket(
        "OKTO",
        "Medium wheel",
        {"part": "Fairing", "stage": 1},
        "FL-T400",
        {"part": "Terrier", "stage": 0},
        {"part": "TD-12", "stage": 0},
        {"part": "FL-T400", "count": core_tanks, "id": "core"},
        {"part": "Swivel", "stage": 3},
        {"part": "TT-38K", "beside": "core", "symmetry": 2, "stage": 2},
        {"part": "Hammer", "stage": 3, "thrust_limit": 0.5},
        aero={"stability": 5},
    )


@pytest.mark.parametrize(("core_tanks", "kept"), [(6, True), (2, False)])
@pytest.mark.long
def test_the_fairing_stays_on_in_thick_air_unless_the_core_runs_dry(core_tanks, kept):
    """https://github.com/johnfink8/GravityTurn/issues/4"""
    flight = fly_steps(
        with_fairing(core_tanks),
        LAUNCH,
        sample=lambda world: (world.vessel.altitude, world.vessel.dynamic_pressure),
        until=lambda world: world.vessel.current_stage <= 1,
    )
    altitude, pressure = flight.samples[-1]
    assert flight.status == "interrupted"
    assert (altitude > 50e3 and pressure < 5e3) == kept
    assert any("fairing has to go early" in note for note in flight.notes) != kept


@pytest.mark.long
def test_the_capsules_parachute_is_never_staged():
    """https://github.com/MuMech/MechJeb2/pull/82"""
    scenario = rocket(
        *CAPSULE,
        {"part": "FL-T800", "count": 3, "id": "core"},
        {"part": "Swivel", "stage": 2},
        {"part": "TT-38K", "beside": "core", "symmetry": 2, "stage": 1},
        {"part": "Hammer", "id": "booster", "stage": 2, "thrust_limit": 0.4},
        {"part": "Mk2-R", "beside": "booster", "stage": 1},
        aero={"drag": 30, "stability": 10},
    )
    steps = [{"launch": "500km"}]
    flight = fly_steps(
        scenario, steps, lambda world: world.vessel.current_stage, force=True, on_failure="stop"
    )
    assert "out of fuel" in flight.reason
    assert flight.samples[-1] == 1


@pytest.mark.parametrize(("fins", "is_refused"), [([], True), ([FINS], False)])
def test_a_rocket_with_nothing_to_hold_it_straight_is_refused_on_the_pad(fins, is_refused):
    tanks = {"part": "FL-T800", "count": 3, "id": "core"}
    parts = ["Nose cone", "OKTO", tanks, {"part": "Reliant", "stage": 0}, *fins]
    flight = fly_steps(start(parts, 0, pad={}), ["launch"], until=lambda w: not w.vessel.landed)
    assert ("the air would flip it" in flight.reason) == is_refused
    assert bool(flight.ignitions) != is_refused
