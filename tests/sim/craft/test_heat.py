"""Heat and parachutes, against figures worked out from the game's formulas by another program."""

import math
import random

import pytest
from scipy.optimize import brentq

from autopilot.sim.celestial import air_curves
from autopilot.sim.celestial.atmosphere import Air
from autopilot.sim.craft.air import gas
from autopilot.sim.craft.air.skin import Skin
from autopilot.sim.craft.keys.catalogue import CATALOGUE
from autopilot.sim.craft.keys.part import COMMAND_KINDS, STAGED_KINDS, PartKeys
from autopilot.sim.craft.parts import Part
from autopilot.sim.world import World
from tests.sim.rockets import bundled, lit, rocket, run, run_until

MK16 = {"part": "Mk16", "stage": 0}
TAIL_FIRST = {"attitude": {"heading": 270, "pitch": 3}}


@pytest.mark.parametrize(
    ("speed", "mach", "density", "shock", "film"),
    [(1500, 5, 0.005, 5062, 167.1), (1000, 3.3, 0.04, 1222, 752.3)],
)
def test_the_shock_temperature_and_the_convection_of_the_gas(speed, mach, density, shock, film):
    air = Air(1, density, speed / mach, 230)
    found = gas.shock_temperature(air, speed), gas.convection(air, speed)
    assert found == pytest.approx((shock, film), rel=1e-3)


@pytest.mark.parametrize(("altitude", "speed"), [(0, 267), (5e3, 305), (10e3, 371)])
def test_the_safe_speed_of_a_parachute(altitude, speed):
    craft, air = World(rocket([MK16, "Mk1 pod"])).vessel.craft, air_curves.KERBIN.at(altitude)
    found = brentq(lambda v: craft.parachutes.heat_share(PartKeys(**MK16), air, v) - 0.95, 50, 900)
    assert found == pytest.approx(speed, rel=0.01)


def open_area(chute, mass):
    """From the speed at which it comes down."""
    load = {"kind": "probe", "mass": mass, "cube_drag": False}
    world = lit(rocket([chute, load], flight={"altitude": 990}, terrain={"flat": -100}))
    run(world, 25)
    vessel = world.vessel
    return vessel.mass * math.hypot(*vessel.body.gravity(vessel.position)) / vessel.dynamic_pressure


@pytest.mark.parametrize(
    ("name", "area"),
    [("Mk16", 606), ("Mk16-XL", 879), ("Mk2-R", 451), ("Mk25", 16), ("Mk12-R", 16.5)],
)
def test_the_areas_are_those_that_were_measured_in_the_game(name, area):
    assert open_area({"part": name, "stage": 0}, 5 * area) == pytest.approx(area, rel=0.1)


@pytest.mark.parametrize(
    ("keys", "area"),
    [
        ({"mass": 200}, 1212),
        ({"mass": 200, "open_pressure": 0.02, "open_height": 2500}, 16),
        ({"mass": 100, "canopy_sides": [7.5, 0.276, 73.1, 7.53]}, 574),
    ],
)
def test_a_parachute_of_ones_own(keys, area):
    chute = {"kind": "parachute", "stage": 0, "length": 0.3, "diameter": 0.5} | keys
    assert open_area(chute, 5 * area) == pytest.approx(area, rel=0.04)


def test_a_drogue_opens_where_a_main_parachute_waits():
    parts = [{"part": "Mk25", "stage": 0}, {"part": "Mk1 pod", "id": "pod"}]
    parts.append({"part": "Mk2-R", "stage": 0, "beside": "pod"})
    world = lit(rocket(parts, flight={"altitude": 6000, "horizontal_speed": 480}, **TAIL_FIRST))
    run(world, 0.1)
    states = {p.keys.title: p.canopy.name for p in world.vessel.craft.parts if p.fired}
    assert states == {"Mk25": "HALF_OPEN", "Mk2-R": "ARMED"}


def test_a_skin_settles_where_convection_and_radiation_balance():
    part = Part(PartKeys(kind="structure", mass=100, conductivity=0), (0, 0, 0), 1)
    skin = Skin(part, 2.0)
    for _ in range(200):
        skin.step(1.0, 200.0, 3000.0, 800.0, 250.0, 0.25)
    balance = brentq(lambda t: 0.63 * 200 * (3000 - t) - 0.4 * 5.6704e-8 * (t**4 - 800**4), 0, 3e3)
    assert part.temperatures.exposed == pytest.approx(balance, rel=1e-3)


def entry(parts, speed, **keys):
    """The faster, the steeper, so that it does not skip out."""
    flight = {"altitude": 60e3, "horizontal_speed": speed, "vertical_speed": -(speed - 1900) / 2}
    world = World(rocket(parts, flight=flight, **TAIL_FIRST | keys))
    vessel = world.vessel
    run_until(world, lambda: vessel.destroyed or math.hypot(*vessel.surface_velocity) < 900, 400)
    return vessel


def test_a_bare_pod_stands_an_entry_from_low_orbit_but_not_a_much_faster_one():
    assert entry([MK16, "Mk1 pod"], 2150).destroyed is None
    assert entry([MK16, "Mk1 pod"], 4000).destroyed == "its Mk1 pod overheated"


def test_a_heat_shield_saves_it_and_loses_the_ablator_that_the_vessel_does():
    vessel = entry([MK16, "Mk1 pod", "Heat shield"], 4000)
    left = vessel.craft.parts[-1].tanks["Ablator"].amount
    assert (vessel.destroyed, len(vessel.craft.parts)) == (None, 3)
    assert 0 < left < 190
    assert vessel.mass == pytest.approx(1040 + left)


def test_the_difficulty_setting_turns_the_heating_off():
    keys = {"vessel": {"physics": {"heat_scale": 0}}}
    assert entry([MK16, "Mk1 pod"], 4000, **keys).destroyed is None


def test_fins_burn_off_and_the_rocket_flies_on():
    parts = ["Mk1 pod", {"part": "FL-T800", "count": 3, "id": "core"}]
    parts.append({"part": "Basic fin", "beside": "core", "symmetry": 4, "height": 0})
    start = {"flight": {"altitude": 25e3, "horizontal_speed": 1700}, "switches": {"sas": True}}
    world = World(rocket(parts, **start))
    run_until(world, lambda: len(world.vessel.craft.parts) < 8, 20)
    assert world.vessel.events[-1][1] == "part lost: Basic fin overheated"
    assert world.vessel.destroyed is None


def test_a_heat_shield_that_breaks_on_the_ground_leaves_the_capsule_whole():
    start = {"flight": {"height": 0.1, "vertical_speed": -10}, "attitude": {"pitch": 90}}
    world = World(rocket(["Mk1 pod", "Heat shield"], terrain={"flat": 0}, **start))
    run(world, 1)
    assert (world.vessel.landed, world.vessel.destroyed, world.vessel.mass) == (True, None, 840)


def odd_part(dice):
    """Any from the catalogue, or one with figures at their limits."""
    name = dice.choice([name for name in CATALOGUE if name != "Clamp"])
    part = {"part": name} | ({"stage": 0} if CATALOGUE[name]["kind"] in STAGED_KINDS else {})
    odd = {
        "mass": 0,
        "cube": [dice.choice((0, 1e-6, 30)) for _ in range(12)],
        "rotation": [dice.gauss(0, 1) for _ in range(4)],
        "lift_coefficient": 20,
        "deflection": 45,
        "emissivity": 0,
        "conductivity": 1e3,
        "skin_mass": 1e-6,
        "encloses": True,
        "length": 0.01,
        "beside": "core",
    }
    odd = {key: value for key, value in odd.items() if dice.random() < 0.15}
    return part | odd | ({"mass": 1} if CATALOGUE[name]["kind"] in COMMAND_KINDS else {})


@pytest.mark.parametrize("seed", [*range(40), 145, 461, 494, 648])
def test_any_craft_in_any_wind_is_only_slowed_and_stays_finite(seed):
    dice = random.Random(seed)
    parts = [{"part": "OKTO", "id": "core"}, *(odd_part(dice) for _ in range(dice.randint(0, 8)))]
    flight = {"altitude": dice.uniform(8e3, 45e3), "horizontal_speed": 3000 ** dice.uniform(0.5, 1)}
    keys = {"attitude": {"pitch": dice.uniform(-90, 90)}, "rates": {"roll": dice.uniform(0, 500)}}
    quirks = {"physics_warp": dice.choice((1, 4))}
    world = World(rocket(parts, flight=flight, quirks=quirks, **keys))
    vessel = world.vessel
    vessel.controls.set_axis("yaw", 1)
    run(world, 4)
    assert math.hypot(*vessel.surface_velocity) < flight["horizontal_speed"] + 45
    assert math.isfinite(sum(vessel.rotation.rates))
    assert [p.temperatures for p in vessel.craft.parts if not 3 < p.temperatures.skin < 9000] == []


def test_a_rigid_body_feels_only_its_own_figures_and_no_heat():
    fast = {"orbit": None, "flight": {"altitude": 30e3, "horizontal_speed": 3000}}
    vessel = bundled("orbiter").vessel.model_dump() | {"aero": {"drag": 2}}
    world = World(bundled("orbiter", vessel=vessel, **fast))
    run(world, 1)
    drag = math.hypot(*world.vessel.craft.aerodynamics.drag)
    assert drag / world.vessel.dynamic_pressure == pytest.approx(2, rel=0.01)
