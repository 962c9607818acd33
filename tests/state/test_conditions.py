import math
import random

import pytest

from autopilot.state import Body, Telemetry
from autopilot.state.conditions import QUANTITIES, parse_condition

# Round figures: at radius 2000 km and 30° north, climbing at 500 m/s and going east at 1000 m/s.
# That is an orbit with e = 0.5, a quarter of a turn past its periapsis.
COS, SIN = math.sqrt(3) / 2, 0.5
NORTH, WEST, UP = (-SIN, 0.0, COS), (0.0, -1.0, 0.0), (COS, 0.0, SIN)
NOW = Telemetry(
    time=0.0,
    body=Body("Round", mu=2e12, radius=600e3, spin_rate=1e-4 / COS),
    heading=math.radians(270),
    pitch=math.radians(-10),
    roll=math.radians(20),
    navball_axes=(NORTH, WEST, UP),
    stick_axes=(NORTH, WEST, UP),
    rates=(0.0, 0.0, 0.0),
    inertia=(1.0, 1.0, 1.0),
    torque=(1.0, 1.0, 1.0),
    position=(2e6 * COS, 0.0, 2e6 * SIN),
    velocity=(500 * COS, 1000.0, 500 * SIN),
    mass=4500.0,
    grounded=False,
    acceleration=(0.0, 3.0, 4 / COS),
)
MEAN_MOTION = math.sqrt(2e12 / (8e6 / 3) ** 3)
MEAN_ANOMALY = math.pi / 3 - 0.5 * COS
EXPECTED = {
    "altitude": 1400e3,
    "apoapsis": 3400e3,
    "periapsis": 4e6 / 3 - 600e3,
    "time_to_apoapsis": (math.pi - MEAN_ANOMALY) / MEAN_MOTION,
    "time_to_periapsis": (math.tau - MEAN_ANOMALY) / MEAN_MOTION,
    "inclination": 30,
    "eccentricity": 0.5,
    "speed": math.hypot(500, 1000),
    "surface_speed": math.hypot(500, 800),
    "vertical_speed": 500,
    "horizontal_speed": 800,
    "latitude": 30,
    "longitude": 0,
    "downrange": 0,
    "crossrange": -600e3 * math.pi / 6,
    "forward_speed": -800,
    "right_speed": 0,
    "down_speed": -500,
    "forward_acceleration": -3,
    "right_acceleration": 4,
    "down_acceleration": -2 / COS,
    "heading": 270,
    "pitch": -10,
    "roll": 20,
    "mass": 4500,
}


@pytest.mark.parametrize("name", QUANTITIES)
def test_each_quantity_reads_its_value(name):
    low, high = EXPECTED[name] - 1e-3, EXPECTED[name] + 1e-3
    assert parse_condition(f"{name} > {low} and {name} < {high}").holds(NOW)
    assert not parse_condition(f"{name} < {low} or {name} > {high}").holds(NOW)


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("mass >= 4.5t", True),
        ("mass > 4.5t", False),
        ("mass <= 4.5t", True),
        ("mass < 4.5t", False),
        ("mass > 1 or mass < 1 and mass < 2", True),
        ("mass < 1 and mass < 2 or mass > 1", True),
        ("mass > 1 and mass < 2", False),
    ],
)
def test_signs_and_precedence(text, holds):
    assert parse_condition(text).holds(NOW) is holds


def test_an_escape_has_an_apoapsis_above_everything():
    escaping = NOW._replace(velocity=(0.0, 3000.0, 0.0))
    assert parse_condition("apoapsis > 1e12 and time_to_apoapsis > 1000h").holds(escaping)


def test_any_spelling_gives_one_text_that_parses_back():
    condition = parse_condition("Time To Apoapsis≤1:30 AND pitch>-5° Or ALTITUDE >= 70.1 km")
    assert str(condition) == "time_to_apoapsis <= 90 s and pitch > -5 deg or altitude >= 70100 m"
    assert parse_condition(str(condition)) == condition


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("altitud > 1", "did you mean 'altitude'"),
        ("altitude > 30s", "altitude: '30s' is a time, not a length"),
        ("altitude == 5", "never exactly equal"),
        ("altitude => 5", "not '=>'"),
        ("altitude", "expected a comparison"),
        ("altitude > 1 and", "found nothing"),
        ("1 < altitude < 2", "more than once"),
        ("70km < altitude", "start with the quantity"),
        ("altitude > 1 && mass > 1", "'and' or 'or'"),
        ("print('x') > 0", "without brackets"),
        ("altitude > 2**3", "expected a length"),
        ("mas > 1 or sped > 1", "'mass'.\n.*'speed'"),
        (" or ".join(["mass > 1"] * 21), "limit of 20"),
    ],
)
def test_a_bad_condition_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_condition(text)


def test_whatever_parses_survives_its_own_text():
    rng = random.Random(4)
    slots = [list(QUANTITIES), ["<", ">=", "="], ["1", "-2.5e3", "1:30"], ["", "", "km", "°"]]
    parsed = []
    for _ in range(2000):
        words = [rng.choice(slot) for slot in [*slots, [" and ", " or "], *slots]]
        words[rng.randrange(len(words))] += rng.choice(["", "", " ", ",", "<", "e", " or "])
        try:
            parsed.append(parse_condition("".join(words)))
        except ValueError:
            continue
    assert len(parsed) > 20
    assert [parse_condition(str(condition)) for condition in parsed] == parsed


def test_a_mistyped_condition_is_refused_or_can_be_tested_and_shown():
    rng = random.Random(6)
    slips = [*"<>=!()&-.,:e9 \t\n\0≥\uff1e\udc80", " and ", " OR ", "nan", "1e999", "__import__"]
    parsed, causes = [], []
    for _ in range(2000):
        comparisons = [
            f"{name} {rng.choice('<>≤')} {QUANTITIES[name].kind.show(rng.uniform(-1e3, 1e3))}"
            for name in rng.sample(list(QUANTITIES), rng.randint(1, 3))
        ]
        chars = list(rng.choice([" and ", " Or "]).join(comparisons))
        for _ in range(rng.randint(1, 2)):
            chars[rng.randrange(len(chars))] = rng.choice(slips)
        try:
            parsed.append(parse_condition("".join(chars)))
        except ValueError as error:
            causes += str(error).split("\n")
    assert len(parsed) > 30
    assert [parse_condition(str(condition)) for condition in parsed] == parsed
    assert {condition.holds(NOW) for condition in parsed} == {True, False}
    assert all(cause and cause.isprintable() for cause in causes)
