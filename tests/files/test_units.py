import math
import random

import pytest

from autopilot.files import units
from autopilot.files.units import parse_degrees, parse_duration, parse_fraction, parse_length


@pytest.mark.parametrize(
    ("parse", "spellings", "expected"),
    [
        (
            parse_length,
            ["80km", "80 km", "80 KM", "8e4", "80 000", "80_000m", "0.08Mm", 80000],
            8e4,
        ),
        (parse_length, ["70.1km", "+70100", "\uff17\uff10100"], 70100),
        (parse_length, ["-.5km", "\u2212500"], -500),
        (parse_degrees, ["045", "45°", "45 º", "45deg", "45 Degrees", "45."], 45),
        (parse_degrees, ["090"], 90),
        (parse_degrees, ["1rad"], 180 / math.pi),
        (parse_duration, ["90", "90s", "1:30", "0:01:30", "1.5min", "1min 30s", "1MIN30S"], 90),
        (parse_duration, ["1:01:05", "61:05", "1h 1min 5s", "3.665e3 s"], 3665),
        (parse_duration, ["250ms"], 0.25),
        (parse_fraction, ["0.57", "57%", "57 %", 0.57], 0.57),
        (units.SPEED.parse, ["2.2km/s", "2200 m / s"], 2200),
        (units.TURN_RATE.parse, ["12°/s", "2rpm"], 12),
        (units.MASS.parse, ["4.5t", "4500 kg"], 4500),
        (units.FORCE.parse, ["60kN", "60 kn", "0.06MN"], 60000),
        (units.TORQUE.parse, ["5kNm", "5 kN·m", "5000 N m"], 5000),
        (units.parse_whole, ["010", "10.0", 10], 10),
        (units.parse_flag, ["true", "ON", "Yes", True], True),
        (units.parse_flag, ["False", "off", "no", False], False),
    ],
)
def test_spellings_give_one_value(parse, spellings, expected):
    assert [parse(text) for text in spellings] == [expected] * len(spellings)


@pytest.mark.parametrize(
    ("parse", "values", "cause"),
    [
        (parse_length, ["80,000", "1,5km", "80\uff0c000"], "thousands or decimals"),
        (parse_length, [".nan", "-.inf", "1e999", math.nan, math.inf, 10**400], "not a finite"),
        (parse_length, ["30s"], "is a time, not a length; use m, km"),
        (parse_length, ["5mm", "5 miles", "10²"], "unknown unit"),
        (parse_length, ["", "km", "8 0", "1.2.3", "1:30", "0x10", True, None, [1]], "a length"),
        (parse_duration, ["5m"], "is a length, not a time; use s, min"),
        (parse_duration, ["1:75", "1:5", "1:75:00", ":30"], "not a time like"),
        (parse_duration, ["1min 30", "30s 1min", "1s 1s", "-1min 90s", "1h 30m"], "a time"),
        (parse_duration, ["-3", -3], "negative"),
        (parse_fraction, ["50"], "did you mean 50%"),
        (parse_fraction, ["101%", "-0.1"], "outside 0 to 1"),
        (units.parse_whole, ["1.5"], "whole number"),
        (units.parse_flag, ["maybe", None, 2], "true or false"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(parse, values, cause):
    for value in values:
        with pytest.raises(ValueError, match=cause):
            parse(value)


def test_shown_amounts_parse_back_exactly():
    rng = random.Random(1)
    for _ in range(500):
        kind = rng.choice([units.LENGTH, units.DURATION, units.ANGLE, units.NUMBER, units.SPEED])
        amount = rng.uniform(-1, 1) * 10 ** rng.randint(-20, 20)
        assert kind.parse(kind.show(amount)) == amount


def test_any_text_gives_a_finite_number_or_a_cause():
    rng = random.Random(2)
    pieces = [*"0159.,:-+e_ %°", "km", "min", "s", "h", "nan", "e999", "\u0663", "\x1b"]
    amounts, causes = [], []
    for _ in range(4000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 6)))
        try:
            amounts.append(rng.choice([parse_length, parse_duration, parse_fraction])(text))
        except ValueError as error:
            causes.append(str(error))
    assert len(amounts) > 100
    assert all(map(math.isfinite, amounts))
    assert all(cause.isprintable() and "convert" not in cause for cause in causes)


KINDS = [kind for kind in vars(units).values() if isinstance(kind, units.Kind)]


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.noun)
def test_a_mistyped_amount_is_refused_or_shows_and_parses_back(kind):
    rng = random.Random(kind.noun)
    numbers = ["045", "-1.5", "8e4", "80 000", "1:30", ".5", "1e308", "1e-9999", "9" * 90]
    spellings = ["", *" ".join(kind.units).split()]
    slips = [*"07.,:-+eE_ \t\n\0²°\uff11\u0663\u2212\u00a0\udc80", "1h", "", ""]
    amounts, causes = [], []
    for _ in range(600):
        chars = list(rng.choice(numbers) + rng.choice(["", " "]) + rng.choice(spellings))
        for _ in range(rng.randrange(3)):
            chars.insert(rng.randint(0, len(chars)), rng.choice(slips))
        try:
            amounts.append(kind.parse("".join(chars)))
        except ValueError as error:
            causes.append(str(error))
    assert min(len(amounts), len(causes)) > 100
    assert [kind.parse(kind.show(amount)) for amount in amounts] == amounts
    assert all("'" in cause and "convert" not in cause for cause in causes)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("3d", 3 * 21_600),
        ("1y 2d 3h 4min 5s", 9_201_600 + 43_200 + 10_800 + 245),
        ("year 1 day 1", 0),
        ("Y2 D3", 9_201_600 + 43_200),
        ("year 2, day 3, 4:15", 9_201_600 + 43_200 + 15_300),
    ],
)
def test_a_game_time_is_on_kerbins_calendar(text, seconds):
    assert units.GAME_TIME.parse(text) == seconds


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year 0 day 5", "years count from 1"),
        ("year 1 day 427", "days from 1 to 426"),
        ("year 1 day 2, 7:00", "expected a date"),
    ],
)
def test_a_date_that_the_calendar_lacks_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        units.GAME_TIME.parse(text)
