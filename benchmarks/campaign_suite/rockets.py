"""Random rockets from the stock catalogue, built as players build them, well or badly.

What one can do is worked out here by the rocket equation, with none of the flight code.
"""

import math
import random
from dataclasses import dataclass, field
from typing import NamedTuple

from autopilot.sim.craft.keys.catalogue import CATALOGUE
from mission_suite.flying import Keys

G0 = 9.80665
IN_SPACE = ("Spark", "Terrier", "Swivel", "Poodle", "Skipper", "Mainsail")
ON_THE_PAD = ("Swivel", "Reliant", "Skipper", "Vector", "Mainsail")
IN_AIR = ("Spark", "Swivel", "Vector")
# Those lose up to this share of their delta-v at sea level.
AIR_LOSS = 0.28
SOLIDS = ("Flea", "Hammer", "Thumper", "Kickback")
NARROW, WIDE = (
    ("FL-T100", "FL-T200", "FL-T400", "FL-T800"),
    ("X200-8", "X200-16", "X200-32", "Jumbo-64"),
)
LOADS = ("propellant", "solid_fuel", "monopropellant", "ablator")
# The kg of four legs. A tank weighs an eighth of what it holds.
LEGS_MASS, FUEL_PER_TANK_KG = 400, 8


class Duty(NamedTuple):
    """What the journey asks of a rocket."""

    delta_v: float
    """In space, by the textbook."""
    ascent: float = 0.0
    """Of a launch from Kerbin, before that."""
    gravity: float = 0.0
    """That it lands in, or takes off against, with no air."""
    lands: bool = False
    entry_speed: float = 0.0
    has_canopies: bool = False
    """Whether it lands on both its engine and its parachutes."""
    is_in_air: bool = False
    """Whether it lands on its engine in Kerbin's air."""
    starts_standing: bool = False
    docks: bool = False


@dataclass
class Rocket:
    """Built from the nose down. Stage numbers rise with each thing that comes earlier in flight."""

    parts: list[Keys] = field(default_factory=list)
    mass: float = 0.0
    stage: int = 0
    delta_v: float = 0.0
    flaws: list[str] = field(default_factory=list)
    """Each is a reason why it may not have the means, whatever its delta-v."""
    has_parachutes: bool = False
    is_blunt: bool = False
    tail: str = "core"
    diameter: float = 1.25

    def add(self, part: str, copies: int = 1, **keys: object) -> None:
        figures = CATALOGUE[part] | keys
        full = sum(figures.get(load, 0) for load in LOADS) * figures.get("fill", 1)
        count = copies * figures.get("count", 1) * figures.get("symmetry", 1)
        self.mass += (figures["mass"] + full) * count
        self.parts.append({"part": part, **keys})

    def stack(self, part: str, **keys: object) -> str:
        name = f"p{len(self.parts)}"
        self.add(part, id=name, under=self.tail, **keys)
        self.tail, self.diameter = name, max(CATALOGUE[part]["diameter"], 1.25)
        return name

    def separate(self) -> None:
        """The decoupler fires along with the engine above it."""
        self.stack("TD-25" if self.diameter > 2 else "TD-12", stage=self.stage - 1)


def build(dice: random.Random, duty: Duty) -> Rocket:
    rocket = Rocket()
    _payload(dice, rocket, duty)
    # Most have delta-v to spare, some have about what it takes, and some too little.
    margin = dice.choices(
        (dice.uniform(1.15, 1.6), dice.uniform(0.95, 1.1), dice.uniform(0.5, 0.9)), (82, 9, 9)
    )[0]
    in_space = max(duty.delta_v * margin + 40 * (margin > 1.1), 30.0)
    if not duty.ascent:
        _in_space(dice, rocket, duty, in_space)
    elif not duty.delta_v and (kind := dice.random()) < 0.2:
        _solids(dice, rocket, duty.ascent * margin, all_solid=kind < 0.1)
    else:
        ascent = duty.ascent * min(margin, 1.25)
        upper = dice.uniform(0.3, 0.5) * ascent
        if duty.lands or duty.delta_v > 1500:
            _in_space(dice, rocket, duty, in_space)
            rocket.separate()
            in_space = 0.0
        _liquid(dice, rocket, upper + in_space, dice.uniform(0.8, 1.6) * G0, IN_SPACE)
        rocket.separate()
        _first_stage(dice, rocket, ascent - upper)
    return rocket


def _payload(dice: random.Random, rocket: Rocket, duty: Duty) -> None:
    kinds = ("Mk1 pod", "Mk1-3 pod", "Mk1 lander can", "OKTO")
    core = dice.choices(kinds, (6, 2, 0.5, 0.5) if duty.entry_speed else (5, 1.5, 1, 2.5))[0]
    is_large, rocket.is_blunt = core == "Mk1-3 pod", "pod" not in core
    rocket.has_parachutes = dice.random() < (0.96 if duty.entry_speed else 0.6 * (core != "OKTO"))
    rocket.has_parachutes |= duty.has_canopies
    if rocket.has_parachutes:
        rocket.add("Mk16-XL" if is_large else "Mk16", stage=0)
        rocket.stage = 1
    elif duty.ascent:
        rocket.add("Nose cone")
    # A probe gets a solar panel. A pod has its own small battery, or some more.
    power = dice.choice(({}, {"charge": 400}, {"charge": 400, "charge_rate": 0.3}))
    rocket.add(
        core, id="core", **({"charge": 200, "charge_rate": 0.3} if core == "OKTO" else power)
    )
    rocket.diameter = 2.5 if is_large else 1.25
    if rocket.has_parachutes and dice.random() < (0.6 if is_large else 0.2):
        rocket.add("Mk2-R", beside="core", symmetry=2, height=0.8, stage=0)
    if rocket.has_parachutes and dice.random() < 0.15:
        rocket.add("Mk12-R", beside="core", symmetry=2, angle=90, height=0.8, stage=1)
        rocket.stage = 2
    if core == "OKTO":
        rocket.stack("Small wheel")
    if duty.docks:
        rocket.stack("FL-R120", fill=dice.choice((0.4, 1)))
    if duty.has_canopies:
        return
    has_shield = rocket.has_parachutes and dice.random() < 0.65
    is_dropped = rocket.has_parachutes and (has_shield or dice.random() < 0.8)
    if has_shield:
        rocket.stack("Heat shield 2.5" if is_large else "Heat shield", fill=dice.choice((0.3, 1)))
    if is_dropped:
        rocket.stage += 1
        rocket.separate()
    if duty.entry_speed:
        is_tough = (has_shield and core != "Mk1 lander can") or (
            "pod" in core and duty.entry_speed < 2500
        )
        rocket.flaws += ["no parachute"] * (not rocket.has_parachutes)
        rocket.flaws += ["no heat shield"] * (not is_tough) + ["no decoupler"] * (not is_dropped)


def _in_space(dice: random.Random, rocket: Rocket, duty: Duty, delta_v: float) -> None:
    ratio = dice.uniform(0.8, 1.1) if dice.random() < 0.04 else dice.uniform(2, 6)
    rocket.flaws += ["weak"] * (duty.gravity > 0 and ratio < 2)
    acceleration = ratio * duty.gravity or 1.5 * 8 ** dice.random()
    below = dice.uniform(0.2, 0.5) * delta_v if delta_v > 900 and dice.random() < 0.25 else 0.0
    if (duty.gravity and not duty.lands) or duty.is_in_air or duty.starts_standing or duty.docks:
        below = 0.0
    engines = IN_AIR if duty.is_in_air else IN_SPACE
    delta_v *= 1 + AIR_LOSS * duty.is_in_air
    tank = _liquid(dice, rocket, delta_v - below, acceleration, engines, is_squat=duty.lands)
    if not (duty.gravity or duty.entry_speed or duty.ascent or duty.docks) and dice.random() < 0.12:
        _take_out_wheels(dice, rocket, tank)
    if duty.docks:  # on the widest part, so that nothing stands out beyond it
        rocket.add("Docking port", beside=tank, angle=45)
    if duty.docks and dice.random() < 0.93:
        rocket.add("RV-105", beside=tank, symmetry=4, height=round(dice.uniform(0.5, 1), 2))
    elif duty.docks:
        rocket.flaws.append("no RCS")
    if duty.lands:
        rocket.add("LT-2", beside=tank, symmetry=4, angle=45, height=0.05)
        rocket.delta_v /= 1 + AIR_LOSS * duty.is_in_air
    if below:
        rocket.separate()
        if not duty.lands and dice.random() < 0.2:
            rocket.delta_v += _solid(dice, rocket, below, 2.5 * G0)
            rocket.flaws.append("a solid")
        else:
            _liquid(dice, rocket, below, max(acceleration, 3.0), IN_SPACE)


def _take_out_wheels(dice: random.Random, rocket: Rocket, tank: str) -> None:
    """It turns on RCS, or else on its gimbal, which costs fuel that the textbook leaves out."""
    for part in rocket.parts:
        if (figures := CATALOGUE[part["part"]]).get("torque"):
            part["torque"] = int(figures["kind"] == "wheel")  # a wheel must have some
    if dice.random() < 0.5:
        rocket.parts[0]["monopropellant"], before = 60, rocket.mass
        rocket.add("RV-105", beside=tank, symmetry=4, height=0.05)
        rocket.delta_v *= before / (rocket.mass + 60)
    else:
        rocket.delta_v -= 40


def _liquid(
    dice: random.Random,
    rocket: Rocket,
    delta_v: float,
    acceleration: float,
    engines: tuple[str, ...],
    is_squat: bool = False,
) -> str:
    """One stage. Gives the name of its tanks. A squat one is for legs to stand under."""
    in_air = engines in (ON_THE_PAD, IN_AIR)
    if rocket.mass > 4000 or dice.random() < 0.3:
        rocket.stack("Large wheel" if rocket.diameter > 2 else "Medium wheel")
    for name in engines:
        engine = CATALOGUE[name]
        growth = math.expm1(min(delta_v / (engine["isp"] * G0), 1.75))
        dry = rocket.mass + engine["mass"] + LEGS_MASS * is_squat
        fuel = dry * growth / (1 - growth / FUEL_PER_TANK_KG)
        thrust = engine["thrust"] * (engine["sea_level_isp"] / engine["isp"] if in_air else 1)
        if thrust >= acceleration * (dry + (1 + 1 / FUEL_PER_TANK_KG) * fuel):
            break
    is_wide = max(engine["diameter"], rocket.diameter) > 2 or fuel > (1200 if is_squat else 10_000)
    sizes = WIDE if is_wide else NARROW
    tank = next(
        (t for t in sizes if CATALOGUE[t]["propellant"] * (1 if is_squat else 2) >= fuel), sizes[-1]
    )
    count = math.ceil(fuel / CATALOGUE[tank]["propellant"])
    room = count * CATALOGUE[tank]["propellant"]
    fuel = min(room, (dry + room / FUEL_PER_TANK_KG) * growth)
    if is_wide and rocket.diameter < 2:
        rocket.stack("Adapter", **({"length": 0.3} if is_squat else {}))
    tanks = rocket.stack(tank, count=count, fill=round(fuel / room, 4))
    start = rocket.mass + engine["mass"] + LEGS_MASS * is_squat
    limit = min(1.0, acceleration * start / thrust * dice.uniform(1, 1.5 if in_air else 4))
    width = rocket.diameter
    rocket.stack(name, stage=rocket.stage, thrust_limit=round(max(limit, 0.02), 3))
    rocket.stage, rocket.diameter = rocket.stage + 1, width
    rocket.delta_v += engine["isp"] * G0 * math.log(start / (start - fuel))
    rocket.flaws += ["weak"] * (thrust < 0.9 * acceleration * start)
    return tanks


def _first_stage(dice: random.Random, rocket: Rocket, delta_v: float) -> None:
    ratio = dice.uniform(0.85, 1.1) if dice.random() < 0.05 else dice.uniform(1.3, 2.2)
    rocket.flaws += ["weak"] * (ratio < 1.3)
    tanks = _liquid(dice, rocket, delta_v, ratio * G0, ON_THE_PAD)
    engine, has_gimbal = rocket.parts[-1], rocket.parts[-1]["part"] != "Reliant"
    _fins(dice, rocket, tanks, has_gimbal)
    if dice.random() < 0.2:
        engine["stage"], before = rocket.stage + 1, rocket.mass
        rocket.add("TT-38K", beside=tanks, symmetry=2, height=0.1, stage=rocket.stage)
        booster = "Thumper" if before > 40_000 else "Hammer"
        rocket.add(booster, 2, id="booster", stage=rocket.stage + 1, thrust_limit=0.6)
        rocket.add("Nose cone", 2, above="booster")
        rocket.stage += 2
        _close_up(rocket, rocket.stage - 3)
    if dice.random() < 0.3:
        rocket.add("Clamp", beside=tanks, symmetry=2, angle=90, stage=rocket.stage - 1)


def _close_up(rocket: Rocket, empty: int) -> None:
    """Takes out a stage that has been left with no parts."""
    for part in rocket.parts:
        if part.get("stage", -1) > empty:
            part["stage"] -= 1
    rocket.stage -= 1


def _fins(dice: random.Random, rocket: Rocket, host: str, has_gimbal: bool) -> None:
    if dice.random() < 0.1:
        rocket.flaws.append("no fins")
        return
    steers = not has_gimbal or rocket.mass > 20_000 or dice.random() < 0.3
    count = 4 if rocket.mass < 60_000 else 8
    rocket.add(
        "AV-R8" if steers else "Basic fin", beside=host, symmetry=count, angle=45, height=0.03
    )


def _solids(dice: random.Random, rocket: Rocket, delta_v: float, all_solid: bool) -> None:
    """A beginner's. Whether solids can be timed for an orbit, the rocket equation does not say."""
    rocket.flaws.append("a solid")
    rocket.delta_v += _solid(dice, rocket, dice.uniform(700, 1500), dice.uniform(2, 5) * G0)
    rocket.separate()
    if not all_solid:
        _first_stage(dice, rocket, max(delta_v - rocket.delta_v, 2600))
        return
    rocket.delta_v += _solid(dice, rocket, dice.uniform(1000, 1600), dice.uniform(1.6, 3) * G0)
    rocket.separate()
    rocket.delta_v += _solid(dice, rocket, delta_v - rocket.delta_v, dice.uniform(1.6, 2.4) * G0)
    _fins(dice, rocket, rocket.tail, has_gimbal=False)


def _solid(dice: random.Random, rocket: Rocket, delta_v: float, acceleration: float) -> float:
    """The smallest that has so much, or else the largest. Gives what it has."""
    for name in SOLIDS:
        motor = CATALOGUE[name]
        dry = rocket.mass + motor["mass"]
        if (gain := motor["isp"] * G0 * math.log1p(motor["solid_fuel"] / dry)) >= delta_v:
            break
    limit = min(1.0, acceleration * (dry + motor["solid_fuel"]) / motor["thrust"])
    rocket.stack(name, stage=rocket.stage, thrust_limit=round(limit, 2))
    rocket.stage += 1
    return gain
