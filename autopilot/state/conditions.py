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

from autopilot.files import units
from autopilot.files.model import Fault, refusal
from autopilot.files.text import choose, quote
from autopilot.state.telemetry import Telemetry
from autopilot.vectors import cross, norm

MAX_COMPARISONS = 20


class Quantity(NamedTuple):
    kind: units.Kind
    read: Callable[[Telemetry], float]
    """In the units of a file: SI, but degrees for angles."""


# docs/missions.md says what each one means.
QUANTITIES: dict[str, Quantity] = {
    "altitude": Quantity(units.LENGTH, lambda now: now.altitude),
    "apoapsis": Quantity(units.LENGTH, lambda now: now.orbit.apoapsis - now.body.radius),
    "periapsis": Quantity(units.LENGTH, lambda now: now.orbit.periapsis - now.body.radius),
    "time_to_apoapsis": Quantity(units.DURATION, lambda now: now.orbit.time_to_apoapsis),
    "time_to_periapsis": Quantity(units.DURATION, lambda now: now.orbit.time_to_periapsis),
    "inclination": Quantity(units.ANGLE, lambda now: math.degrees(now.orbit.inclination)),
    "eccentricity": Quantity(units.NUMBER, lambda now: now.orbit.eccentricity),
    "speed": Quantity(units.SPEED, lambda now: norm(now.velocity)),
    "surface_speed": Quantity(units.SPEED, lambda now: norm(now.surface_velocity)),
    "vertical_speed": Quantity(units.SPEED, lambda now: now.vertical_speed),
    "horizontal_speed": Quantity(
        units.SPEED, lambda now: norm(cross(now.surface_velocity, now.up))
    ),
    "forward_speed": Quantity(units.SPEED, lambda now: now.level_velocity[0]),
    "right_speed": Quantity(units.SPEED, lambda now: now.level_velocity[1]),
    "down_speed": Quantity(units.SPEED, lambda now: now.level_velocity[2]),
    "forward_acceleration": Quantity(units.ACCELERATION, lambda now: now.level_acceleration[0]),
    "right_acceleration": Quantity(units.ACCELERATION, lambda now: now.level_acceleration[1]),
    "down_acceleration": Quantity(units.ACCELERATION, lambda now: now.level_acceleration[2]),
    "latitude": Quantity(units.ANGLE, lambda now: math.degrees(now.latitude)),
    "longitude": Quantity(units.ANGLE, lambda now: math.degrees(now.longitude)),
    "downrange": Quantity(units.LENGTH, lambda now: now.ranges[0]),
    "crossrange": Quantity(units.LENGTH, lambda now: now.ranges[1]),
    "heading": Quantity(units.ANGLE, lambda now: math.degrees(now.heading)),
    "pitch": Quantity(units.ANGLE, lambda now: math.degrees(now.pitch)),
    "roll": Quantity(units.ANGLE, lambda now: math.degrees(now.roll)),
    "mass": Quantity(units.MASS, lambda now: now.mass),
}

_OPERATORS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OF_THE_ATTITUDE = ("heading", "pitch", "roll", "forward_", "right_", "down_acceleration")
_EXAMPLE = "such as 'altitude > 70km'"


class Comparison(NamedTuple):
    quantity: str
    sign: str
    threshold: float
    """In the units of a file."""

    def holds(self, telemetry: Telemetry) -> bool:
        return _OPERATORS[self.sign](QUANTITIES[self.quantity].read(telemetry), self.threshold)

    def is_nearer(self, now: Telemetry, before: Telemetry) -> bool:
        read = QUANTITIES[self.quantity].read
        return self.holds(now) or _OPERATORS[self.sign[0]](read(now), read(before))

    def __str__(self) -> str:
        return f"{self.quantity} {self.sign} {QUANTITIES[self.quantity].kind.show(self.threshold)}"


@dataclass(frozen=True)
class Condition:
    """Holds when every comparison of any one alternative does. `str()` parses back to it."""

    alternatives: tuple[tuple[Comparison, ...], ...]

    def holds(self, telemetry: Telemetry) -> bool:
        return any(all(part.holds(telemetry) for part in parts) for parts in self.alternatives)

    def is_nearer(self, now: Telemetry, before: Telemetry) -> bool:
        return any(
            all(part.is_nearer(now, before) for part in parts) for parts in self.alternatives
        )

    @property
    def is_of_the_path(self) -> bool:
        """Whether where the vessel is and how it moves decide it, whichever way it points."""
        names = {part.quantity for parts in self.alternatives for part in parts}
        return not any(name.startswith(_OF_THE_ATTITUDE) for name in names)

    def __str__(self) -> str:
        return " or ".join(" and ".join(map(str, parts)) for parts in self.alternatives)

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: object, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(
            _validate, serialization=core_schema.to_string_ser_schema(when_used="unless-none")
        )


def parse_condition(text: str) -> Condition:
    """Raises a ValueError that gives the cause of each bad comparison, one a line."""
    plain = units.to_ascii(text).replace("≤", "<=").replace("≥", ">=")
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


def condition_pattern() -> str:
    """What `parse_condition` reads, in the regular expressions of JSON Schema."""
    names: dict[units.Kind, list[str]] = {}
    for name, quantity in QUANTITIES.items():
        names.setdefault(quantity.kind, []).append(name)
    comparison = "|".join(
        f"({'|'.join(words)}) *([<>]=?|≤|≥) *{kind.pattern()}" for kind, words in names.items()
    )
    return rf"(({comparison})(\s+(and|or)\s+(?=\S)|\s*$))+"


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
