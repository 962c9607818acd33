"""Conditions on the flight, such as `altitude > 70km and vertical_speed < 0`.

They are parsed, never evaluated as Python. `and` binds tighter than `or`.
"""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from autopilot.files.model import Fault, refusal
from autopilot.files.text import choose, quote
from autopilot.files.units import ANGLE, DURATION, LENGTH, MASS, NUMBER, SPEED, Kind, to_ascii
from autopilot.orbits.elements import Conic, conic
from autopilot.records import Telemetry
from autopilot.vectors import cross, norm

MAX_COMPARISONS = 20


class Quantity(NamedTuple):
    kind: Kind
    read: Callable[[Telemetry], float]
    """In the units of a file: SI, but degrees for angles."""
    meaning: str


def _orbit(now: Telemetry) -> Conic:
    return conic(now.body.mu, now.position, now.velocity)


QUANTITIES: dict[str, Quantity] = {
    "altitude": Quantity(LENGTH, lambda now: now.altitude, "Height above sea level"),
    "apoapsis": Quantity(
        LENGTH,
        lambda now: _orbit(now).apoapsis - now.body.radius,
        "Highest point of the orbit, above sea level; infinite when escaping",
    ),
    "periapsis": Quantity(
        LENGTH,
        lambda now: _orbit(now).periapsis - now.body.radius,
        "Lowest point of the orbit, above sea level; negative when underground",
    ),
    "time_to_apoapsis": Quantity(
        DURATION,
        lambda now: _orbit(now).time_to_apoapsis,
        "Time to the next apoapsis; infinite when escaping",
    ),
    "time_to_periapsis": Quantity(
        DURATION,
        lambda now: _orbit(now).time_to_periapsis,
        "Time to the next periapsis; negative when escaping past it",
    ),
    "inclination": Quantity(
        ANGLE, lambda now: math.degrees(_orbit(now).inclination), "Tilt of the orbit, 0 to 180"
    ),
    "eccentricity": Quantity(
        NUMBER, lambda now: _orbit(now).eccentricity, "0 for a circle, 1 or more when escaping"
    ),
    "speed": Quantity(SPEED, lambda now: norm(now.velocity), "Orbital speed"),
    "surface_speed": Quantity(
        SPEED, lambda now: norm(now.surface_velocity), "Speed relative to the turning ground"
    ),
    "vertical_speed": Quantity(
        SPEED, lambda now: now.vertical_speed, "Rate of climb; negative when falling"
    ),
    "horizontal_speed": Quantity(
        SPEED,
        lambda now: norm(cross(now.surface_velocity, now.up)),
        "The level part of the surface speed",
    ),
    "latitude": Quantity(
        ANGLE, lambda now: math.degrees(now.latitude), "North of the equator, -90 to 90"
    ),
    "heading": Quantity(ANGLE, lambda now: math.degrees(now.heading), "Navball heading, 0 to 360"),
    "pitch": Quantity(ANGLE, lambda now: math.degrees(now.pitch), "Navball pitch, -90 to 90"),
    "roll": Quantity(ANGLE, lambda now: math.degrees(now.roll), "Navball roll, -180 to 180"),
    "mass": Quantity(MASS, lambda now: now.mass, "Mass of the vessel"),
}

_OPERATORS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_EXAMPLE = "such as 'altitude > 70km'"


class Comparison(NamedTuple):
    quantity: str
    sign: str
    threshold: float
    """In the units of a file."""

    def holds(self, telemetry: Telemetry) -> bool:
        return _OPERATORS[self.sign](QUANTITIES[self.quantity].read(telemetry), self.threshold)

    def __str__(self) -> str:
        return f"{self.quantity} {self.sign} {QUANTITIES[self.quantity].kind.show(self.threshold)}"


@dataclass(frozen=True)
class Condition:
    """Holds when every comparison of any one alternative does. `str()` parses back to it."""

    alternatives: tuple[tuple[Comparison, ...], ...]

    def holds(self, telemetry: Telemetry) -> bool:
        return any(all(part.holds(telemetry) for part in parts) for parts in self.alternatives)

    def __str__(self) -> str:
        return " or ".join(" and ".join(map(str, parts)) for parts in self.alternatives)

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: object, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(
            _validate, serialization=core_schema.to_string_ser_schema(when_used="unless-none")
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: object, handler: object) -> dict[str, str]:
        return {"type": "string"}


def parse_condition(text: str) -> Condition:
    """Raises a ValueError that gives the cause of each bad comparison, one a line."""
    plain = to_ascii(text).replace("≤", "<=").replace("≥", ">=")
    if re.search(r"[()&|]", plain):
        raise ValueError(f"{quote(text)}: join comparisons with 'and' or 'or', without brackets")
    groups = [_split("and", alternative) for alternative in _split("or", plain)]
    if sum(map(len, groups)) > MAX_COMPARISONS:
        raise ValueError(f"more than the limit of {MAX_COMPARISONS} comparisons")

    alternatives, causes = [], []
    for group in groups:
        comparisons = []
        for part in group:
            try:
                comparisons.append(_parse_comparison(part.strip()))
            except ValueError as error:
                causes.append(str(error))
        alternatives.append(tuple(comparisons))
    if causes:
        raise ValueError("\n".join(causes))
    return Condition(tuple(alternatives))


def _split(word: str, text: str) -> list[str]:
    return re.split(rf"\b{word}\b", text, flags=re.IGNORECASE)


def _parse_comparison(text: str) -> Comparison:
    parts = [part.strip() for part in re.split(r"([<>=!]+)", text)]
    if len(parts) > 3:
        raise ValueError(f"{quote(text)} compares more than once; join two with 'and'")
    if len(parts) < 3 or not all(parts):
        raise ValueError(f"expected a comparison {_EXAMPLE}, found {quote(text or None)}")
    word, sign, amount = parts
    if sign not in _OPERATORS:
        reason = "; a value in flight is never exactly equal" if sign in ("=", "==", "!=") else ""
        raise ValueError(f"compare with <, <=, > or >=, not {quote(sign)}{reason}")
    if re.match(r"[\d.+-]", word):
        raise ValueError(f"{quote(text)} must start with the quantity, {_EXAMPLE}")
    name = choose("quantity", word, QUANTITIES)
    try:
        return Comparison(name, sign, QUANTITIES[name].kind.parse(amount))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _validate(value: object) -> Condition:
    if isinstance(value, Condition):
        return value
    if not isinstance(value, str):
        raise ValueError(f"expected a condition {_EXAMPLE}, found {quote(value)}")
    try:
        return parse_condition(value)
    except ValueError as error:
        raise refusal(Fault((), cause) for cause in str(error).split("\n")) from None
