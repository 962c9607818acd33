"""A part as the game has it, whether kRPC or the game's files told of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from autopilot.vectors import ZERO, Quaternion, Vector

Keys = dict[str, Any]
USUAL_DENSITY = 500.0
"""In kg/m³, to estimate the size of a part that has none given."""


@dataclass(frozen=True)
class Motor:
    """An engine or a thruster block."""

    thrust: float
    isp: float
    sea_level_isp: float
    limit: float = 1.0
    propellants: frozenset[str] = frozenset()
    gimbal: float = 0.0
    active: bool = False
    along_nose: float = 1.0
    """The cosine of the angle from the nose to the way that the part points."""

    @property
    def breathes(self) -> bool:
        return any(name.startswith("Intake") for name in self.propellants)


class Filed(NamedTuple):
    """What only the game's files tell. Vectors are in the part's own axes."""

    middle: Vector
    """From its origin."""
    size: Vector
    base_mass: float
    keys: Keys
    """For any kind of part."""
    by_kind: dict[str, Keys]
    foot: Vector | None = None
    """Of a leg that is out, from its middle."""


@dataclass(eq=False)
class GamePart:
    """SI units, in the vessel's axes from its centre of mass."""

    name: str
    title: str
    dry_mass: float
    centre: Vector = ZERO
    box: tuple[Vector, Vector] | None = None
    parent: GamePart | None = field(default=None, repr=False)
    stage: int = -1
    drop_stage: int = -1
    crossfeed: bool = True
    crash_speed: float = 7.0
    masses: dict[str, float] = field(default_factory=dict)
    charge: float = 0.0
    fed_by: list[GamePart] = field(default_factory=list, repr=False)
    roles: set[str] = field(default_factory=set)
    """A part may have several: a heat shield is a decoupler too."""
    spent: bool = False
    """A decoupler, fairing or parachute that has been set off."""
    impulse: float = 0.0
    torque: float = 0.0
    motor: Motor | None = None
    opens_at: tuple[float, float] | None = None
    """A parachute's pressure and height."""
    filed: Filed | None = None
    rotation: Quaternion | None = None
    """Given only with `filed`. Without it, the part is taken to be upright."""
    on_surface: bool | None = None
    """Of its parent."""
    nodes: dict[GamePart, Vector] = field(default_factory=dict, repr=False)
    """Which way its stack node faces, in its own axes, for each neighbour on one."""
    releases: list[GamePart] | None = field(default=None, repr=False)
    """The neighbours that a decoupler lets go of. Without it, `drop_stage` has to tell."""

    @property
    def mass(self) -> float:
        return self.dry_mass + sum(self.masses.values())
