"""A part aboard a vessel, and the resources that it holds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from autopilot.sim.craft.keys.part import ENGINE_KINDS, SEPARATING_KINDS, PartKeys
from autopilot.sim.craft.keys.vessel import CraftKeys
from autopilot.sim.rotation import IDENTITY
from autopilot.vectors import Quaternion, Vector, add, quaternion_product, rotate

FUEL, OXIDIZER, SOLID_FUEL = "LiquidFuel", "Oxidizer", "SolidFuel"
MONOPROPELLANT, CHARGE, ABLATOR = "MonoPropellant", "ElectricCharge", "Ablator"
DENSITIES = {
    FUEL: 5.0,
    OXIDIZER: 5.0,
    SOLID_FUEL: 7.5,
    MONOPROPELLANT: 4.0,
    CHARGE: 0.0,
    ABLATOR: 1.0,
    "XenonGas": 0.1,
}
"""kg per unit."""
SPECIFIC_HEATS = {FUEL: 2010, OXIDIZER: 1551, SOLID_FUEL: 920, MONOPROPELLANT: 3000, ABLATOR: 400}
MIXTURE = {FUEL: 0.45, OXIDIZER: 0.55}


class Canopy(IntEnum):
    """Numbered as kRPC's ParachuteState."""

    STOWED = 0
    ARMED = 1
    HALF_OPEN = 2
    OPEN = 3
    CUT = 4


@dataclass(eq=False, slots=True)
class Pool:
    """Tanks that always drain together, kept as one number so that a tick need not visit each."""

    priority: int
    """The highest drains first: the game empties what it will drop soonest."""
    amount: float = 0.0
    capacity: float = 0.0
    holders: list[tuple[Part, float]] = field(default_factory=list)
    """Each with its share of the amount."""


class Tank(NamedTuple):
    pool: Pool
    share: float
    capacity: float

    @property
    def amount(self) -> float:
        return self.pool.amount * self.share


class PortState(IntEnum):
    """Numbered as kRPC's DockingPortState."""

    READY = 0
    DOCKED = 1
    DOCKING = 2
    UNDOCKING = 3
    SHIELDED = 4
    MOVING = 5


@dataclass(eq=False)
class Port:
    face: Quaternion
    """Takes y out of the port, in the axes that its part was built in."""
    reach: float
    """From the part's middle to its mating face."""
    state: PortState = PortState.READY
    partner: Part | None = None
    """What it is docked to, drawn to, or has just left."""
    shield_stops_at: float = -math.inf
    home: tuple[str, CraftKeys, Part] | None = None
    """The name, keys and control part of the vessel that ceased to exist when this docked."""

    def state_at(self, ut: float) -> PortState:
        return PortState.MOVING if ut < self.shield_stops_at else self.state


@dataclass(eq=False)
class Panel:
    """A solar panel."""

    extension: float
    """From 0, stowed, to 1."""
    is_wanted_out: bool
    is_broken: bool = False
    exposure: float = 0.0
    flow: float = 0.0


AMBIENT = 290.0


@dataclass(eq=False, slots=True)
class Temperatures:
    exposed: float = AMBIENT
    shaded: float = AMBIENT
    """These two are of the skin."""
    inside: float = AMBIENT
    exposed_share: float = 0.5

    @property
    def skin(self) -> float:
        return max(self.exposed, self.shaded)


@dataclass(eq=False)
class Part:
    keys: PartKeys
    centre: Vector
    """From the top of the first part in the list."""
    length: float
    azimuth: float = 0.0
    """The way out from the part that it, or its stack, is mounted on."""
    is_radial: bool = False
    parent: Part | None = None
    children: list[Part] = field(default_factory=list)
    fed_by: list[Part] = field(default_factory=list)
    """The far end of each fuel line that leads here."""
    joints: dict[Part, Vector] = field(default_factory=dict)
    """What is stacked on it, each with the way that the end faces in its own axes."""
    temperatures: Temperatures = field(default_factory=Temperatures)
    deflection: float = 0.0
    """Of a control surface, in radians."""
    switched: dict[str, bool] = field(default_factory=dict)
    """What a client has set: the axes of a control surface or a thruster, and being deployed."""
    authority: float = 1.0
    """The share of its range that a control surface uses."""
    panel: Panel | None = None
    tilt: Quaternion = IDENTITY
    """From the axes of the craft that it was built in, to those of the one it has docked to."""
    port: Port | None = None
    tanks: dict[str, Tank] = field(default_factory=dict)
    fired: bool = False
    canopy: Canopy = Canopy.STOWED
    opening: float = 0.0
    """How far a parachute has come toward the size of its present state, 0 to 1."""
    stage: int = field(init=False)
    """−1 for none. The game and the player renumber stages in flight."""

    def __post_init__(self) -> None:
        self.stage = -1 if self.keys.stage is None else self.keys.stage
        if self.keys.solar_charge:
            self.panel = Panel(float(not self.keys.unfolds), not self.keys.unfolds)

    @cached_property
    def turn(self) -> Quaternion:
        """From its own axes to the vessel's. Unless given, its x axis faces its host."""
        half = (math.pi - self.azimuth) / 2
        built = self.keys.rotation or (0.0, math.sin(half), 0.0, math.cos(half))
        return built if self.tilt is IDENTITY else quaternion_product(self.tilt, built)

    def move(self, turn: Quaternion, shift: Vector) -> None:
        """Into the axes of another craft."""
        self.centre = add(rotate(turn, self.centre), shift)
        tilt = quaternion_product(turn, self.tilt)
        self.tilt = IDENTITY if abs(tilt[3]) > 1 - 1e-12 else tilt
        for derived in ("turn", "mass_centre", "direction"):
            vars(self).pop(derived, None)

    def mating_face(self) -> tuple[Vector, Quaternion]:
        """Of a port: where it is, and the rotation that takes y out of it."""
        assert self.port is not None
        turn = quaternion_product(self.tilt, self.port.face)
        return add(self.centre, rotate(turn, (0.0, self.port.reach, 0.0))), turn

    def place_of(self, offset: Vector | None) -> Vector:
        return self.centre if offset is None else add(self.centre, rotate(self.turn, offset))

    @cached_property
    def mass_centre(self) -> Vector:
        return self.place_of(self.keys.mass_offset)

    @cached_property
    def direction(self) -> Vector:
        """The way that it points, and that an engine pushes."""
        tilt = math.radians(self.keys.misalignment)
        own = (math.sin(tilt), math.cos(tilt), 0.0)
        return rotate(self.tilt, rotate(self.keys.rotation, own) if self.keys.rotation else own)

    @property
    def top(self) -> float:
        return self.centre[1] + self.length / 2

    @property
    def bottom(self) -> float:
        return self.centre[1] - self.length / 2

    @property
    def crossfeed(self) -> bool:
        given = self.keys.crossfeed
        return self.keys.kind != "decoupler" if given is None else given

    def feeds_across(self, other: Part) -> bool:
        """Whether their joint passes fuel."""
        lower = other if other.parent is self else self
        return lower.separator is None or not lower.separator.keys.plate

    @property
    def dry_mass(self) -> float:
        if self.keys.kind == "clamp":  # it stands on the ground, and kRPC reports none
            return 0.0
        return (self.keys.mass or 0.0) + (0.0 if self.fired else self.keys.shell_mass)

    @property
    def mass(self) -> float:
        return self.dry_mass + sum(t.amount * DENSITIES[name] for name, t in self.tanks.items())

    @property
    def separator(self) -> Part | None:
        """The part that can cut this one from its parent."""
        if self.parent is None:
            return None
        if self.keys.kind in SEPARATING_KINDS and not (self.keys.stays or self.keys.plate):
            return self
        if self.parent.keys.plate and not (self.keys.kind in ENGINE_KINDS or self.is_radial):
            return self.parent
        return self.parent if self.parent.keys.stays else None

    @property
    def decouple_stage(self) -> int:
        """The stage in which it truly leaves; −1 for never."""
        stage = -1
        part: Part | None = self
        while part is not None:
            if separator := part.separator:
                stage = max(stage, separator.stage)
            part = part.parent
        return stage

    def make_root(self) -> None:
        below: Part | None = None
        part: Part | None = self
        while part is not None:
            above, part.parent = part.parent, below
            if above is not None:
                above.children.remove(part)
                part.children.append(above)
            below, part = part, above

    def subtree(self) -> Iterator[Part]:
        """Depth first, from this part."""
        waiting = [self]
        while waiting:
            yield (part := waiting.pop())
            waiting += reversed(part.children)
