"""Field types for values as people type them: `80km`, `1:30`, `45°`, `50%`, `on`.

Each takes text or a Python value and gives SI units, but degrees for angles. A bare number is
already in those. Whatever could mean two things is refused with a ValueError that says why.
"""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Context, Decimal
from numbers import Real
from typing import Annotated

from pydantic import BeforeValidator

from autopilot.files import calendar
from autopilot.files.text import choose, punctuation_slip, quote

# Full-width forms and typographic minus signs. NFKC would also turn 10² into 102.
_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    0x2212: ord("-"),
    0x2013: ord("-"),
    0x00BA: ord("°"),
    0x02DA: ord("°"),
}
_DIGITS = r"(?:\d{1,3}(?:[ _]\d{3})+(?!\d)|\d+)"
_UNIT = r"[^\d.:+-]*(?:(?<=/s)2|(?<=/s\^)2)?"  # the only digit in a unit is that of m/s2
_AMOUNT = re.compile(
    rf"([+-]?(?:{_DIGITS}(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{{1,4}})?) ?({_UNIT})",
    re.ASCII,
)
_CLOCK = re.compile(r"(?:(\d+):(?=[0-5]\d:))?(\d+):([0-5]\d(?:\.\d+)?)", re.ASCII)
_DURATION_PARTS = re.compile(r"(?<=[A-Za-z]) ?(?=[\d.]+ ?[A-Za-z])")
_DATE = r"[Yy](ear)? ?(\d{1,4}),? ?[Dd](ay)? ?(\d{1,4})(,? ([0-5]):([0-5]\d))?"
_LONGEST_AMOUNT = 100
# Scaling in decimal makes 70.1km the very same float as 70100.
_EXACT = Context(prec=60)
# With a small m these would be a billion times less.
_CASE_MATTERS = frozenset({"Mm", "MN"})
FLAGS = {
    **dict.fromkeys(("true", "yes", "on", "1"), True),
    **dict.fromkeys(("false", "no", "off", "0"), False),
}


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of quantity, and the units it may be written in."""

    noun: str
    symbol: str
    """Of the unit that a bare number has."""
    units: Mapping[str, float]
    """By spellings, separated by spaces; messages offer the first."""

    def parse(self, value: object) -> float:
        if isinstance(value, str):
            amount = self._parse_text(" ".join(to_ascii(value).split()))
        elif isinstance(value, Real) and not isinstance(value, bool):
            amount = float(Decimal(value)) if isinstance(value, int) else float(value)
        else:
            raise ValueError(f"expected {self.noun}, found {quote(value)}")
        if not math.isfinite(amount):
            raise ValueError(f"{quote(value)} is not a finite number")
        return amount + 0.0  # no negative zero

    def show(self, amount: float) -> str:
        """Text that parses back to exactly this amount."""
        return f"{repr(amount).removesuffix('.0')} {self.symbol}".rstrip()

    def pattern(self) -> str:
        """What `parse` reads in its listed spellings, in the regular expressions of JSON Schema."""
        names = "|".join(" ".join(self.units).split()).replace("^", r"\^")
        unit = f"( ?({names}))?" if names else ""
        return rf"[+-]?(\d+([ _]\d{{3}})*(\.\d*)?|\.\d+)([eE][+-]?\d+)?{unit}"

    def _scale(self, unit: str) -> float | None:
        unit = re.sub(r"[ *·]", "", unit)
        for spellings, scale in self.units.items():
            for name in spellings.split():
                if unit == name or (unit.lower() == name.lower() and name not in _CASE_MATTERS):
                    return scale
        return None if unit else 1.0

    def _parse_text(self, text: str) -> float:
        found = _AMOUNT.fullmatch(text) if len(text) <= _LONGEST_AMOUNT else None
        if found is None or "," in text:
            raise ValueError(self._why_not_a_number(text))
        number, unit = found.groups()
        scale = self._scale(unit)
        if scale is None:
            raise ValueError(self._why_not_a_unit(text, unit))
        return float(_EXACT.multiply(Decimal(re.sub("[ _]", "", number)), Decimal(repr(scale))))

    def _why_not_a_number(self, text: str) -> str:
        if re.search(r"\d,\d", text):
            return comma_in_number(text)
        if re.fullmatch(r"[+-]?\.?(nan|inf|infinity)", text, re.IGNORECASE):
            return f"{quote(text)} is not a finite number"
        return punctuation_slip(text) or f"expected {self.noun}, found {quote(text)}"

    def _why_not_a_unit(self, text: str, unit: str) -> str:
        offered = ", ".join(spellings.split()[0] for spellings in self.units)
        remedy = f"use {offered}" if offered else "leave the unit out"
        for other in _KINDS:
            if other._scale(unit) is not None:
                return f"{quote(text)} is {other.noun}, not {self.noun}; {remedy}"
        return f"unknown unit {quote(unit)} in {quote(text)}; {remedy}"


class _Time(Kind):
    """Also reads a clock, `1:30`, and a sum from large to small, `1h 30min`."""

    def pattern(self) -> str:
        names = "|".join(" ".join(self.units).split())
        return rf"(\d+(:[0-5]\d){{1,2}}(\.\d+)?|([\d.]+ ?({names}) ?){{2,5}}|{super().pattern()})"

    def _parse_text(self, text: str) -> float:
        if re.fullmatch(r"[\d.]*:[\d.:]*", text):
            clock = _CLOCK.fullmatch(text)
            if clock is None:
                raise ValueError(f"{quote(text)} is not a time like 1:30 (m:ss) or 1:05:00")
            hours, minutes, seconds = map(float, clock.groups("0"))
            return 3600 * hours + 60 * minutes + seconds
        parts = _DURATION_PARTS.split(text, maxsplit=4)
        amounts = [_AMOUNT.fullmatch(part) for part in parts]
        scales = [self._scale(amount[2]) if amount and amount[2] else None for amount in amounts]
        if text.startswith("-") or scales != sorted({s for s in scales if s}, reverse=True):
            parts = [text]
        return sum(Kind._parse_text(self, part) for part in parts)


class _GameTime(_Time):
    """Since the game began, or else a date as its clock shows one."""

    def pattern(self) -> str:
        return f"({_DATE}|{super().pattern()})"

    def _parse_text(self, text: str) -> float:
        if (found := re.fullmatch(_DATE, text, re.ASCII)) is None:
            return super()._parse_text(text)
        _, year, _, day, _, hours, minutes = found.groups("0")
        return calendar.time_at(int(year), int(day)) + 3600 * int(hours) + 60 * int(minutes)


LENGTH = Kind(
    "a length",
    "m",
    {
        "m meter meters metre metres": 1,
        "km kilometer kilometers kilometre kilometres": 1e3,
        "Mm": 1e6,
    },
)
DURATION = _Time(
    "a time",
    "s",
    {
        "s sec secs second seconds": 1,
        "min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
        "d day days": calendar.DAY,
        "y yr year years": calendar.YEAR,
        "ms": 1e-3,
    },
)
GAME_TIME = _GameTime("a date such as 'year 2 day 30', or a time", "s", DURATION.units)
SPEED = Kind("a speed", "m/s", {"m/s m/sec": 1, "km/s km/sec": 1e3, "km/h": 1 / 3.6})
ACCELERATION = Kind("an acceleration", "m/s2", {"m/s2 m/s² m/s^2 m/s/s": 1, "g": 9.80665})
ANGLE = Kind("an angle", "deg", {"deg ° degree degrees": 1, "rad radian radians": 180 / math.pi})
TURN_RATE = Kind(
    "a rate of turn", "deg/s", {"deg/s °/s deg/sec degrees/s": 1, "rad/s": 180 / math.pi, "rpm": 6}
)
MASS = Kind("a mass", "kg", {"kg": 1, "t tonne tonnes ton tons": 1e3})
FORCE = Kind("a force", "N", {"N": 1, "kN": 1e3, "MN": 1e6})
PRESSURE = Kind("a pressure", "Pa", {"Pa": 1, "kPa": 1e3})
TORQUE = Kind("a torque", "Nm", {"Nm": 1, "kNm": 1e3})
FRACTION = Kind("a fraction", "", {"% percent": 0.01})
NUMBER = Kind("a number", "", {})
_KINDS = (
    LENGTH,
    DURATION,
    SPEED,
    ACCELERATION,
    ANGLE,
    TURN_RATE,
    MASS,
    FORCE,
    PRESSURE,
    TORQUE,
    FRACTION,
)


def to_ascii(text: str) -> str:
    """Plain digits and signs for those that an input method or a word processor put in."""
    return text.translate(_TO_ASCII)


def comma_in_number(text: str) -> str:
    return (
        f"the comma in {quote(text)} could mark thousands or decimals; "
        "write thousands without it (80000) and decimals with a point (1.5)"
    )


def parse_length(value: object) -> float:
    return LENGTH.parse(value)


def parse_duration(value: object) -> float:
    seconds = DURATION.parse(value)
    if seconds < 0:
        raise ValueError(f"{quote(value)} is negative; a time must be 0 or more")
    return seconds


def parse_degrees(value: object) -> float:
    return ANGLE.parse(value)


def parse_fraction(value: object) -> float:
    fraction = FRACTION.parse(value)
    if not 0 <= fraction <= 1:
        hint = f"; did you mean {fraction:g}%?" if 2 <= fraction <= 100 else ""
        raise ValueError(f"{quote(value)} is outside 0 to 1 (0% to 100%){hint}")
    return fraction


def parse_whole(value: object) -> int:
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    number = NUMBER.parse(value)
    if not number.is_integer():
        raise ValueError(f"expected a whole number, found {quote(value)}")
    if abs(number) >= 2**53:  # past this a float drops digits
        raise ValueError(f"{quote(value)} is too large")
    return int(number)


def parse_flag(value: object) -> bool:
    flag = FLAGS.get(str(value).strip().lower())
    if flag is None:
        raise ValueError(f"expected true or false (or on, off, yes, no), found {quote(value)}")
    return flag


def parse_flag_or_fraction(value: object) -> float:
    flag = FLAGS.get(str(value).strip().lower())
    return parse_fraction(value) if flag is None else flag


def parse_text(value: object) -> str:
    if value is None:  # a key left blank
        return ""
    if not isinstance(value, str):
        raise ValueError(f"expected text, found {quote(value)}; put it in quotes")
    return value.strip()


@dataclass(frozen=True, eq=False)
class Choice:
    what: str
    words: Collection[str]

    def parse(self, word: object) -> str:
        return choose(self.what, word, self.words)


def one_of(what: str, choices: Collection[str]) -> BeforeValidator:
    """For `Annotated[str, one_of("body", names)]`: any spelling in, the listed one out."""
    return BeforeValidator(Choice(what, choices).parse)


Length = Annotated[float, BeforeValidator(parse_length)]
Duration = Annotated[float, BeforeValidator(parse_duration)]
GameTime = Annotated[float, BeforeValidator(GAME_TIME.parse)]
Speed = Annotated[float, BeforeValidator(SPEED.parse)]
Degrees = Annotated[float, BeforeValidator(parse_degrees)]
DegreesPerSecond = Annotated[float, BeforeValidator(TURN_RATE.parse)]
Mass = Annotated[float, BeforeValidator(MASS.parse)]
Force = Annotated[float, BeforeValidator(FORCE.parse)]
Pressure = Annotated[float, BeforeValidator(PRESSURE.parse)]
Torque = Annotated[float, BeforeValidator(TORQUE.parse)]
Number = Annotated[float, BeforeValidator(NUMBER.parse)]
Fraction = Annotated[float, BeforeValidator(parse_fraction)]
Whole = Annotated[int, BeforeValidator(parse_whole)]
Flag = Annotated[bool, BeforeValidator(parse_flag)]
FlagOrFraction = Annotated[bool | float, BeforeValidator(parse_flag_or_fraction)]
Text = Annotated[str, BeforeValidator(parse_text)]
