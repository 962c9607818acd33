"""The scenario keys that say where a vessel starts, and what it has planned."""

import math
from typing import Annotated, ClassVar

from pydantic import Field, model_validator

from autopilot.files.model import FileModel
from autopilot.files.units import (
    Degrees,
    DegreesPerSecond,
    Duration,
    Flag,
    Length,
    Speed,
    Text,
    Whole,
    one_of,
)
from autopilot.orbits.kepler import Elements
from autopilot.sim.celestial.bodies import Body, State, state_on
from autopilot.sim.celestial.ground import Ground
from autopilot.sim.celestial.system import BODIES, KERBIN
from autopilot.sim.celestial.terrain_keys import BodyName, Latitude, TerrainKeys
from autopilot.sim.craft.keys.per_axis import PerAxis
from autopilot.sim.craft.keys.vessel import CraftKeys

_LAUNCH_PAD = ("Kerbin", -0.0972, -74.5577)
_LAUNCH_PAD_ELEVATION = 72.4

_Speed = Annotated[Speed, Field(ge=-1e5, le=1e5)]
_Rate = Annotated[DegreesPerSecond, Field(ge=-3000, le=3000)]


class Rates(PerAxis):
    """Positive is nose up, right wing down and nose right."""

    pitch: _Rate = 0.0
    roll: _Rate = 0.0
    yaw: _Rate = 0.0


class Attitude(FileModel):
    """As on the navball."""

    heading: Degrees = 90.0
    pitch: Annotated[Degrees, Field(ge=-90, le=90)] = 0.0
    roll: Degrees = 0.0


class Orbit(FileModel):
    """Either `altitude` for a circle, or both `periapsis` and `apoapsis`."""

    body: BodyName = "Kerbin"
    altitude: Length | None = None
    periapsis: Length | None = None
    apoapsis: Length | None = None
    inclination: Annotated[Degrees, Field(ge=0, le=180)] = 0.0
    ascending_node: Degrees = 0.0
    argument_of_periapsis: Degrees = 0.0
    mean_anomaly: Degrees = 0.0

    def apsis_altitudes(self) -> tuple[float, float]:
        if self.altitude is not None and self.periapsis is None and self.apoapsis is None:
            return self.altitude, self.altitude
        if self.altitude is None and self.periapsis is not None and self.apoapsis is not None:
            return self.periapsis, self.apoapsis
        raise ValueError("give either 'altitude', or both 'periapsis' and 'apoapsis'")

    def state(self) -> State:
        body = BODIES[self.body]
        low, high = (body.radius + altitude for altitude in self.apsis_altitudes())
        plane = self.inclination, self.ascending_node
        angles = *plane, self.argument_of_periapsis, self.mean_anomaly
        shape = (low + high) / 2, (high - low) / (high + low)
        return state_on(body, Elements(*shape, *map(math.radians, angles)))

    @model_validator(mode="after")
    def _check_apsides(self) -> "Orbit":
        low, high = self.apsis_altitudes()
        body = BODIES[self.body]
        if low > high:
            raise ValueError("the periapsis is above the apoapsis")
        if low <= 0 and not body.atmosphere_depth:
            raise ValueError(f"the orbit meets the ground of {body.name}; use 'flight' for that")
        if low < body.atmosphere_depth:
            raise ValueError(
                f"an orbit of {body.name} must stay above its atmosphere, "
                f"which ends at {body.atmosphere_depth / 1000:g} km; this one dips to {low:g} m"
            )
        if body.radius + high >= body.sphere_of_influence:
            raise ValueError(f"the orbit leaves {body.name}'s sphere of influence")
        return self


class _Place(FileModel):
    body: BodyName = _LAUNCH_PAD[0]
    latitude: Latitude = _LAUNCH_PAD[1]
    longitude: Degrees = _LAUNCH_PAD[2]


class Pad(_Place):
    elevation: Annotated[Length, Field(ge=0, le=25_000)] | None = None
    roll: Degrees = 0.0
    """From the game's own way of standing a rocket: right side east, belly north."""

    @model_validator(mode="after")
    def _check_ground(self) -> "Pad":
        if BODIES[self.body].relief is None:
            raise ValueError(f"{self.body} has no ground to stand on")
        return self


class InFlight(_Place):
    """Speeds and the heading are over the ground."""

    altitude: Annotated[Length, Field(ge=-10_000)] | None = None
    height: Annotated[Length, Field(ge=0)] | None = None
    """Of the feet above the ground or the sea, were the vessel upright with its legs out."""
    vertical_speed: _Speed = 0.0
    horizontal_speed: _Speed = 0.0
    heading: Degrees = 90.0

    @model_validator(mode="after")
    def _check_altitude(self) -> "InFlight":
        body = BODIES[self.body]
        if (self.altitude is None) == (self.height is None):
            raise ValueError("give either an 'altitude', or the 'height' above the ground")
        if body.radius + (self.altitude or self.height or 0.0) >= body.sphere_of_influence:
            raise ValueError(f"the altitude is beyond {body.name}'s sphere of influence")
        return self


class NodeKeys(FileModel):
    at: Annotated[Duration, Field(le=1e10)]
    prograde: _Speed = 0.0
    normal: _Speed = 0.0
    radial: _Speed = 0.0


class OtherVessel(FileModel):
    """On an orbit, or on the ground."""

    name: Text = ""
    """Unless given, that of its `vessel`, or else Target."""
    orbit: Orbit | None = None
    pad: _Place | None = None
    vessel: CraftKeys | None = None
    stages_fired: Annotated[Whole, Field(ge=0)] = 0
    attitude: Attitude = Attitude()
    rates: Rates = Rates()
    sas: Flag = False

    @model_validator(mode="after")
    def _check_together(self) -> "OtherVessel":
        if len(self.places()) != 1:
            raise ValueError(self.choices)
        if self.pad and BODIES[self.pad.body].relief is None:
            raise ValueError(f"{self.pad.body} has no ground to stand on")
        if self.stages_fired > (stages := self.vessel.stage_count() if self.vessel else 0):
            raise ValueError(f"its vessel has only {stages} stages")
        return self

    choices: ClassVar[str] = "give either its 'orbit' or its 'pad'"

    def places(self) -> list[object]:
        return [place for place in (self.orbit, self.pad) if place is not None]


class Target(OtherVessel):
    """A body, or a second vessel. A lone name stands for a body."""

    body: Annotated[str, one_of("body", BODIES)] | None = None

    choices: ClassVar[str] = "give either a 'body', or the 'orbit' or 'pad' of a second vessel"

    @classmethod
    def expand(cls, value: object) -> object:
        return {"body": value} if isinstance(value, str) else value

    def places(self) -> list[object]:
        return super().places() + [self.body] * (self.body is not None)


def grounds_of(keys: TerrainKeys, start: Orbit | Pad | InFlight) -> dict[Body, Ground]:
    grounds = {body: Ground(body, keys.seed) for body in BODIES.values()}
    shaped = BODIES[keys.body or start.body]
    grounds[shaped] = Ground(shaped, keys.seed, keys.flat, keys.ridges)
    # A test may put another system in BODIES.
    if KERBIN in grounds and (shaped is not KERBIN or keys.flat is None):
        grounds[KERBIN].level_pad(_LAUNCH_PAD[1], _LAUNCH_PAD[2], _LAUNCH_PAD_ELEVATION)
    if isinstance(start, Pad):
        grounds[BODIES[start.body]].level_pad(start.latitude, start.longitude, start.elevation)
    return grounds
