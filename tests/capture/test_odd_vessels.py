"""Vessels that the game has and the simulator cannot serve."""

import random

import pytest
import yaml

from autopilot.capture.scenario_file import scenario_text
from autopilot.sim.scenario import Scenario
from autopilot.sim.scenario.importer.figures import STOCK
from autopilot.sim.scenario.importer.game_part import GamePart, Motor
from autopilot.sim.scenario.importer.listing import list_parts
from autopilot.sim.scenario.importer.notes import Notes
from autopilot.sim.world import World

FULL = {"LiquidFuel": 900.0, "Oxidizer": 1100.0}


def part(title, parent, y, *roles, x=0.0, **more):
    box = (x - 0.6, y - 0.5, -0.6), (x + 0.6, y + 0.5, 0.6)
    more = {"box": box, "name": title} | more
    return GamePart(
        title=title, dry_mass=200.0, centre=(x, y, 0.0), parent=parent, roles=set(roles), **more
    )


def motor(*propellants, **more):
    return Motor(6e4, 340, 90, propellants=frozenset(propellants or FULL), **more)


def modelled(parts, stage, grounded=True):
    notes = Notes()
    mass = sum(p.dry_mass + sum(p.masses.values()) for p in parts)
    entries, fired = list_parts(parts, stage, mass, grounded, notes)
    keys = {"vessel": {"name": "Odd", "parts": entries}, "stages_fired": fired}
    keys |= {} if grounded else {"orbit": {"altitude": 1e5}}
    scenario = Scenario.model_validate(yaml.safe_load(scenario_text(keys, notes.lines())))
    return World(scenario).vessel, "\n".join(notes.lines())


def stack(fuel=FULL, **engine):
    pod = part("Pod", None, 2, "command")
    tank = part("Tank", pod, 1, masses=fuel)
    return [pod, tank, part("Motor", tank, 0, "engine", **{"motor": motor(), "stage": 0} | engine)]


@pytest.mark.parametrize("label", [1, -1])
def test_an_engine_plate_keeps_its_engines(label):
    pod, tank, _ = stack()
    plate = part("Plate", tank, 0, "decoupler", stage=1)
    engines = [part("Motor", plate, -1, "engine", x=x, motor=motor(), stage=0) for x in (-1, 1)]
    vessel, _ = modelled(
        [pod, tank, plate, *engines, part("Lower", plate, -2, drop_stage=label)], 2
    )
    assert [p.keys.name for p in vessel.craft.parts if p.decouple_stage == 1] == ["Lower"]
    assert all(engine.has_fuel for engine in vessel.engines)


@pytest.mark.parametrize(
    ("fuel", "engine", "thrust", "said"),
    [
        ({"LiquidFuel": 500.0}, motor("LiquidFuel", active=True), 6e4, "no alternator"),
        ({"XenonGas": 50.0}, motor("XenonGas", "ElectricCharge", active=True), 6e4, "XenonGas"),
        (FULL, motor("LiquidFuel", "IntakeAir", active=True), 0, "air-breathing"),
        (FULL, motor(active=True, along_nose=0.8), 4.8e4, "Canted"),
        (FULL, motor(active=True, along_nose=0.1), 0, "sideways"),
        (FULL, motor(active=False), 0, "shut down"),
    ],
)
def test_engines_of_every_sort(fuel, engine, thrust, said):
    vessel, notes = modelled(stack(fuel, motor=engine, stage=7), 3, grounded=False)
    assert vessel.available_thrust == pytest.approx(thrust)
    assert vessel.mass == pytest.approx(600 + sum(fuel.values()))
    assert said in notes


def test_a_sagging_stack_with_a_wild_box_has_the_drag_of_a_straight_one():
    straight, bent = stack(), stack(box=((-500, -500, -500), (500, 500, 500)))
    bent[1].centre, bent[2].centre = (0.01, 1, 0.004), (0.03, 0, 0.01)
    (first, _), (second, notes) = modelled(straight, 1), modelled(bent, 1)
    assert {p.centre[::2] for p in second.craft.parts} == {p.centre[::2] for p in first.craft.parts}
    assert second.craft.hull.reach < 5
    assert "no believable size" in notes


def test_a_vessel_with_no_command_part_gets_one():
    parts = stack()
    parts[0].roles.clear()
    vessel, notes = modelled(parts, 1)
    assert (vessel.craft.root.keys.name, vessel.mass) == ("Added core", 2601)
    assert "No pod or probe core" in notes


def test_any_tree_of_parts_makes_a_scenario_of_the_same_mass():
    roles = ["engine", "rcs", "decoupler", "fairing", "parachute", "leg", "command", "fin", "duct"]
    titles = ["Tank", "Tank 1", "tank-1", "1", "", "no", "Бак", "a\nb: [", *STOCK]
    for seed in range(100):
        dice, parts = random.Random(seed), []
        for _ in range(dice.randint(1, 25)):
            new = part(
                dice.choice(titles),
                dice.choice(parts) if parts else None,
                dice.uniform(-9, 9),
                *dice.sample(roles, dice.randint(0, 2)),
                x=dice.choice([0, dice.uniform(-3, 3)]),
                stage=dice.choice([-1, 0, 2, 5, 130]),
                drop_stage=dice.choice([-1, 0, 2, 5]),
                masses=dice.choice([{}, FULL, {"SolidFuel": 9.0}, {"Oxidizer": 5.0, "Ore": 7.0}]),
                motor=dice.choice([None, motor(), motor("SolidFuel", active=True), motor("Ore")]),
                spent=dice.random() < 0.2,
                fed_by=dice.sample(parts, min(len(parts), dice.randint(0, 2))),
            )
            parts.append(new)
        vessel, _ = modelled(parts, dice.choice([-1, 0, 3, 6, 131]), dice.random() < 0.5)
        mass = sum(p.dry_mass + sum(p.masses.values()) for p in parts)
        assert vessel.mass == pytest.approx(mass, abs=1.1), seed
