"""One entry of a scenario's parts list: which part, where it goes, and its own figures."""

import math
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field, model_validator

from autopilot.files import units
from autopilot.files.model import Fault, refusal
from autopilot.files.text import match
from autopilot.files.units import Degrees, Flag, Fraction, Length, Number, Text, Whole, one_of
from autopilot.sim.craft.keys.air import AirKeys
from autopilot.sim.craft.keys.catalogue import CATALOGUE
from autopilot.sim.craft.keys.numbers import Direction, Offset, Turn
from autopilot.sim.rotation import WHEEL_RESPONSE

COMMAND_KINDS = ("pod", "probe")
ENGINE_KINDS = ("engine", "booster")
SEPARATING_KINDS = ("decoupler", "clamp")
STAGED_KINDS = (*ENGINE_KINDS, *SEPARATING_KINDS, "fairing", "parachute")
_OTHER_KINDS = ("tank", "wheel", "rcs", "port", "fin", "duct", "leg", "structure")
KINDS = (*COMMAND_KINDS, *STAGED_KINDS, *_OTHER_KINDS)
LAST_STAGE = 99
PLACEMENTS = ("under", "above", "beside", "parent")

_NEEDS = {
    "engine": ("thrust", "isp"),
    "booster": ("thrust", "isp", "solid_fuel"),
    "rcs": ("thrust", "isp"),
    "wheel": ("torque",),
    "fin": ("lift_coefficient",),
}
_ONLY_FOR = {
    "thrust": (*ENGINE_KINDS, "rcs"),
    "gimbal": ENGINE_KINDS,
    "misalignment": ENGINE_KINDS,
    "spool_speed": ENGINE_KINDS,
    "shell": ("fairing",),
    "shell_mass": ("fairing",),
    "stays": ("decoupler",),
    "plate": ("decoupler",),
    "port": ("decoupler",),
    "spare_nozzles": ("rcs",),
    "facing": ("port",),
    "port_size": ("port",),
    "shielded": ("port",),
}
_TANK_DENSITY = 870.0  # kg of propellant per m³ of an FL-T800

# The upper limits are far above any craft; they keep the arithmetic finite.
Isp = Annotated[Number, Field(ge=1, le=1e6)]
Load = Annotated[units.Mass, Field(ge=0, le=1e12)]
StageNumber = Annotated[Whole, Field(ge=0, le=LAST_STAGE)]
_Size = Annotated[Length, Field(ge=0.01, le=1000)]
_Amount = Annotated[Number, Field(ge=0, le=1e9)]
_PerSecond = Annotated[Number, Field(gt=0, le=1e6)]


class PartKeys(AirKeys):
    """A catalogue part's figures stand in for those left out. A lone name is such a part."""

    part: Annotated[str, one_of("part", CATALOGUE)] | None = None
    kind: Annotated[str, one_of("kind", KINDS)] | None = None
    name: Text = ""
    own_title: Text = Field(default="", alias="title")
    id: Text = ""

    count: Annotated[Whole, Field(ge=1, le=100)] = 1
    under: Text = ""
    above: Text = ""
    beside: Text = ""
    symmetry: Annotated[Whole, Field(ge=1, le=32)] = 1
    angle: Degrees = 0.0
    """Of the first copy, around its host from the right side toward the belly."""
    height: Fraction = 0.5
    """Of its middle, from the bottom of its host to the top."""
    parent: Text = ""
    position: Offset | None = None
    """Of its middle, from its `parent`'s or, for the first entry, from the vessel's axis."""
    rotation: Turn | None = None
    """The quaternion (x, y, z, w) from its own axes to the vessel's. An engine pushes along +y."""
    surface: Flag | None = None
    """Whether it is on its parent's surface and not stacked. Unless given, if it is out of line."""
    node: Direction | None = None
    parent_node: Direction | None = None
    """Which way each of the two stacked ends faces, in its own part's axes."""
    feeds: Text = ""
    fed_by: tuple[Text, ...] = ()
    """Where fuel lines come from that are listed as parts of their own."""

    stage: StageNumber | None = None
    decouple_stage: Annotated[Whole, Field(ge=-1, le=LAST_STAGE)] | None = None
    """What kRPC reports, whatever the truth."""
    thrust_limit: Fraction = 1.0
    fill: Fraction = 1.0

    mass: Load | None = None
    """Dry."""
    length: _Size | None = None
    diameter: _Size = 1.25
    crash_speed: Annotated[units.Speed, Field(gt=0)] = 7.0
    crossfeed: Flag | None = None
    mass_offset: Offset | None = None
    """From its middle, in its own axes."""

    propellant: Load = 0.0
    liquid_fuel: Load = 0.0
    """With no oxidizer to go with it."""
    solid_fuel: Load = 0.0
    monopropellant: Load = 0.0
    ablator: Load = 0.0
    """It makes the part a heat shield, which is a decoupler if it is given a stage."""
    charge: _Amount = 0.0
    charge_rate: Annotated[Number, Field(ge=-1e6, le=1e6)] = 0.0
    solar_charge: _Amount = 0.0
    """Per second, facing the Sun at Kerbin's distance. It makes the part a solar panel."""
    unfolds: Flag = False
    """A panel that starts stowed, and turns to the Sun once it is out."""
    crew: Annotated[Whole, Field(ge=0, le=1000)] | None = None
    """Unless given, one in a pod."""

    torque: Annotated[units.Torque, Field(ge=0, le=1e12)] = 0.0
    wheel_charge: _Amount = 0.0
    wheel_response: _PerSecond = WHEEL_RESPONSE

    thrust: Annotated[units.Force, Field(ge=0, le=1e12)] = 0.0
    isp: Isp | None = None
    sea_level_isp: Isp | None = None
    stall_pressure: Annotated[Number, Field(ge=1.1, le=1000)] = 6.0
    """In atmospheres: where the Isp has fallen to nothing."""
    burns_oxidizer: Flag = True
    spool_speed: _PerSecond | None = None
    gimbal: Annotated[Degrees, Field(ge=0, le=45)] = 0.0
    gimbal_response: _PerSecond | None = None
    misalignment: Annotated[Degrees, Field(ge=-180, le=180)] = 0.0
    """Of the thrust, from the nose toward the right side."""
    alternator: _Amount = 0.0

    impulse: _Amount = 0.0
    stays: Flag = False
    """A decoupler that is fitted the other way round stays aboard."""
    plate: Flag = False
    """An engine plate stays with its engines, and passes no fuel to the stack that it drops."""
    port: Flag = False
    """A docking port that is staged. kRPC does not take it for a decoupler."""
    spare_nozzles: Flag = False
    """A thruster block's model has five more nozzles, which kRPC counts and which never fire."""
    shell_mass: Load = 0.0

    facing: Direction | None = None
    """Of a docking port, in its own axes. Unless given, away from the part that it is on."""
    port_size: _Size | None = None
    """Ports dock only with their own size, which is their `diameter` unless given."""
    shielded: Flag = False

    @classmethod
    def expand(cls, value: object) -> object:
        if isinstance(value, str):
            value = {"part": value}
        if not isinstance(value, dict):
            return value
        figures = CATALOGUE.get(match(value.get(match("part", value)), CATALOGUE) or "", {})
        if "ablator" in figures and value.get(match("stage", value)) is not None:
            figures = figures | {"kind": "decoupler", "impulse": 1000}
        return {key: item for key, item in figures.items() if not match(key, value)} | value

    @property
    def title(self) -> str:
        return self.own_title or self.part or self.name or str(self.kind)

    @property
    def seats(self) -> int:
        return int(self.kind == "pod") if self.crew is None else self.crew

    def full_length(self) -> float:
        volume = (self.propellant + self.liquid_fuel + self.solid_fuel / 2) / _TANK_DENSITY
        return self.length or max(1.0, volume / (math.pi / 4 * self.diameter**2))

    @model_validator(mode="after")
    def _check(self) -> "PartKeys":
        if faults := list(self._faults()):
            raise refusal(faults)
        return self

    def _faults(self) -> Iterator[Fault]:
        if self.kind is None:
            yield Fault((), "give a 'part' from the catalogue, or the 'kind' of one of your own")
            return
        if self.mass is None or (not self.mass and self.kind in COMMAND_KINDS):
            yield Fault((), f"this {self.kind} needs a 'mass'")
        for key in _NEEDS.get(self.kind, ()):
            if not getattr(self, key):
                yield Fault((), f"this {self.kind} needs a value for '{key}'")
        for key, kinds in _ONLY_FOR.items():
            if getattr(self, key) and self.kind not in kinds:
                yield Fault((key,), f"only for these kinds of part: {', '.join(kinds)}")
        if self.stage is None and self.kind in STAGED_KINDS and self.kind != "fairing":
            yield Fault((), f"the {self.title} needs a 'stage'")
        if self.stage is not None and self.kind not in STAGED_KINDS:
            yield Fault(("stage",), f"staging does nothing to the {self.title}")
        for key in [key for key in PLACEMENTS if getattr(self, key)][1:]:
            yield Fault((key,), "give only one of 'under', 'above', 'beside' and 'parent'")
        if self.parent and self.position is None:
            yield Fault(("parent",), "needs a 'position'")
        if self.symmetry > 1 and not self.beside:
            yield Fault(("symmetry",), "needs a part to be 'beside'")
