"""One seed's flight: a journey, a rocket for it, and a game and a player with their faults."""

import random
from typing import Any, NamedTuple

from campaign_suite import landings, meetings, moons, orbits, planets, rockets
from mission_suite.flying import Keys

# How often each kind of journey is drawn, by the first seed that may draw it. A seed must keep its
# flight, since tests name seeds: so a new kind takes a new range, and the order here stays.
KINDS = {
    0: {
        orbits.launch: 18,
        moons.whole_trip: 1,
        orbits.half_way_up: 3,
        orbits.change_orbit: 14,
        orbits.fly_a_node: 3,
        landings.down_to_duna: 3,
        moons.to_a_moon: 13,
        moons.flyby: 8,
        moons.from_moon_orbit: 16,
        moons.falling_to_a_moon: 4,
        moons.from_a_moon: 7,
        landings.come_down: 9,
        orbits.unwise: 4,
    },
    700_000: {
        landings.capsule_to_a_place: 5,
        landings.land_on_duna: 4,
        landings.booster_return: 3,
        landings.hop: 4,
    },
    800_000: {
        meetings.rendezvous: 5,
        meetings.dock: 4,
        meetings.launch_into_a_plane: 3,
        meetings.change_period: 2,
    },
    900_000: {
        planets.to_a_planet: 6,
        planets.moon_to_moon: 3,
        planets.launch_for_a_planet: 1.5,
        planets.from_the_approach: 3,
        planets.on_a_far_body: 3,
    },
}
# A rocket has the means with this many times the textbook's delta-v, and this much more.
MEANS_FACTOR, MEANS_MARGIN = 1.1, 10.0
# A flat face of about 1 m² costs a launch this many m/s, over the rocket's mass in kg.
BLUNT_LOSS = 5e6
# The player's physics warp in a coast and under thrust, and how often each is chosen. It makes the
# ticks longer, which is harder to fly, and the campaign several times quicker.
HABITS = {(4, 4): 50, (4, 2): 35, (4, 1): 10, (1, 1): 5}
# From this seed on, this share more of the players leave physics warp to the autopilot.
FIRST_IDLE_SEED, IDLE_SHARE = 920_000, 0.4
# The least and the most seconds. `resume` is Ctrl-C, and `fly --from` the same step so much later.
FAULTS = {"drop_link": (0.2, 5), "silence": (0.2, 3), "no_control": (0.5, 6), "no_charge": (2, 30)}
FAULTS |= {"resume": (1, 8)}
FAULTY_SHARE, RESUMED_SHARE, LATEST_FAULT_TICK = 0.4, 0.4, 4000
# Each oddity of the game or the start is in this share of the flights.
ODD_SHARE = 0.1


class Trial(NamedTuple):
    kind: str
    scenario: Keys
    steps: list[Any]
    goal: Keys
    lacks: tuple[str, ...] = ()
    """Why it may not have the means. With none, it must get there."""
    habit: tuple[int, int] = (1, 1)
    fault: Keys | None = None
    """Its `tick` counts those that are flown, so that it falls where something is happening."""


def trial_of(seed: int) -> Trial:
    dice = random.Random(f"campaign {seed}")
    kinds = {
        kind: weight for first in KINDS if seed >= first for kind, weight in KINDS[first].items()
    }
    (kind,) = dice.choices(list(kinds), list(kinds.values()))
    journey = kind(dice)
    rocket = rockets.build(dice, journey.duty)
    needed = MEANS_FACTOR * (journey.duty.delta_v + journey.duty.ascent) + MEANS_MARGIN
    needed += BLUNT_LOSS / rocket.mass * (rocket.is_blunt and journey.duty.ascent > 0)
    lacks = rocket.flaws + ["delta-v"] * (rocket.delta_v < needed) + ["sense"] * journey.is_unwise
    scenario = {"vessel": {"parts": rocket.parts}, "ut": dice.randrange(2_000_000), **journey.start}
    scenario |= {"command_delay": dice.choice((1, 2, 2, 3))}
    scenario["terrain"] = {"seed": dice.randrange(1000)}
    if dice.random() < 0.15:
        ridge = {
            "longitude": dice.randrange(360),
            "height": dice.randrange(500, 2000),
            "width": 30e3,
        }
        scenario["terrain"]["ridges"] = [ridge]
    if "pad" not in journey.start:
        is_solid = any(
            p["part"] in rockets.SOLIDS and p["stage"] == rocket.stage - 1 for p in rocket.parts
        )
        scenario["stages_fired"] = int(not is_solid and dice.random() > ODD_SHARE)
        scenario.setdefault(
            "attitude", {"heading": dice.randrange(360), "pitch": dice.randrange(-80, 80)}
        )
    _add_oddities(dice, scenario)
    goal = journey.goal
    if "a solid" in lacks and journey.duty.ascent:  # the manual promises only an orbit that lasts
        goal = goal if goal.get("body") != "Kerbin" else {"body": "Kerbin", "lasting": True}
    fault = None
    if dice.random() < FAULTY_SHARE:
        name = "resume" if dice.random() < RESUMED_SHARE else dice.choice(list(FAULTS))
        fault = {"kind": name, "duration": round(dice.uniform(*FAULTS[name]), 1)}
        fault["tick"] = dice.randrange(50, dice.choice((LATEST_FAULT_TICK // 3, LATEST_FAULT_TICK)))
    (habit,) = dice.choices(list(HABITS), list(HABITS.values()))
    if seed >= FIRST_IDLE_SEED and dice.random() < IDLE_SHARE:
        habit = (1, 1)
    return Trial(
        kind.__name__, scenario, journey.steps, goal, tuple(dict.fromkeys(lacks)), habit, fault
    )


def _add_oddities(dice: random.Random, scenario: Keys) -> None:
    quirks = {
        "control_point": dice.choice(("backward", "right", "belly")),
        "dropped_ticks": 0.3,
        "command_jitter": 2,
        "rate_noise": 0.05,
        "torque_factor": round(dice.uniform(0.6, 1.5), 2),
    }
    others: Keys = {"switches": {"sas": True}}
    if "orbit" in scenario:
        quirks["player"] = [{"at": dice.choice((0, dice.uniform(0, 300))), "rails_warp": 3}]
        others["rates"] = {axis: round(dice.uniform(-15, 15)) for axis in ("pitch", "roll", "yaw")}
    if "attitude" in scenario and "orbit" not in scenario:  # it would turn the start round too
        del quirks["control_point"]
    scenario["quirks"] = {key: value for key, value in quirks.items() if dice.random() < ODD_SHARE}
    others["switches"] |= scenario.get("switches", {})
    scenario |= {key: value for key, value in others.items() if dice.random() < ODD_SHARE}
    if dice.random() < 2 * ODD_SHARE:
        scenario["vessel"]["drag_factor"] = round(dice.uniform(0.8, 1.25), 2)
