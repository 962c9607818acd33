"""What a vessel is made of, as last read from the game."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from autopilot.vectors import Vector

STANDARD_GRAVITY = 9.80665
NOSE: Vector = (0.0, 0.0, 1.0)

Role = Literal["", "clamp", "decoupler", "fairing", "leg", "parachute", "port", "shield"]


class Engine(NamedTuple):
    thrust: float
    """In vacuum, with the player's thrust limit."""
    isp: float
    sea_level_isp: float
    """At one atmosphere."""
    propellants: Mapping[str, float]
    """Each one's share of the mass burnt."""
    throttles: bool = True
    lit: bool = False
    gimbal: float = 0.0
    direction: Vector = NOSE
    """Of its push, in the stick axes of the control point."""

    @property
    def flow(self) -> float:
        """At full throttle, in kg/s."""
        return self.thrust / (self.isp * STANDARD_GRAVITY) if self.isp > 0 else 0.0

    def thrust_at(self, atmospheres: float) -> float:
        loss = 1 - self.sea_level_isp / self.isp if self.isp > 0 else 1.0
        return self.thrust * max(1 - loss * atmospheres, 0.0)


class Part(NamedTuple):
    stage: int
    """The stage that activates it, or -1."""
    drop_stage: int
    """The stage that takes it away, or -1."""
    dry_mass: float
    resources: Mapping[str, float]
    """In kg."""
    parent: int | None = None
    crossfeed: bool = True
    fed_by: tuple[int, ...] = ()
    """The parts whose fuel lines lead to it."""
    engine: Engine | None = None
    role: Role = ""
    sealed: bool = False
    """Its joint with its parent passes no fuel, as under an engine plate."""
    reaches_all: bool = False
    """Its engine draws from every tank, whatever lies between."""
    is_drogue: bool = False

    @property
    def mass(self) -> float:
        return self.dry_mass + sum(self.resources.values())


class HotPart(NamedTuple):
    """Its skin or its inside, in kelvin."""

    title: str
    temperature: float
    limit: float

    @property
    def share(self) -> float:
        return self.temperature / self.limit

    def __str__(self) -> str:
        margin = self.limit - self.temperature
        return f"{self.title}, at {self.temperature:.0f} K, {margin:.0f} K under its limit"


@dataclass(frozen=True, eq=False)
class Craft:
    """Parts are known by their place in `parts`. Stages count down; `stage` is the last fired."""

    parts: tuple[Part, ...]
    stage: int
    empty: frozenset[int] = frozenset()
    """The lit engines and the drop tanks that are dry."""
    hottest: HotPart | None = None
    """The closest that any part has come to overheating in this flight."""

    def attached(self, stage: int) -> list[int]:
        return [index for index, part in enumerate(self.parts) if part.drop_stage < stage]

    def lit(self, stage: int) -> dict[int, Engine]:
        """The engines that are aboard and switched on once `stage` has fired."""
        return {
            index: part.engine
            for index, part in enumerate(self.parts)
            if part.engine
            and part.drop_stage < stage
            and (part.engine.lit or stage <= part.stage < self.stage)
        }

    def has(self, role: Role, stage: int) -> bool:
        """Whether such a part is still aboard once `stage` has fired."""
        return any(part.role == role and part.drop_stage < stage for part in self.parts)

    @cached_property
    def running(self) -> list[Engine]:
        """The engines that are lit now, and have fuel."""
        return [engine for index, engine in self.lit(self.stage).items() if index not in self.empty]

    @cached_property
    def follows_throttle(self) -> bool:
        """No solid is burning, and no engine has flamed out."""
        lit = self.lit(self.stage)
        return all(e.throttles != (index in self.empty) for index, e in lit.items())

    @cached_property
    def fuels(self) -> frozenset[str]:
        return frozenset(name for p in self.parts if p.engine for name in p.engine.propellants)

    @cached_property
    def drop_tanks(self) -> list[int]:
        """Fuel tanks in stages that drop no engine, whose running dry would show theirs."""
        with_engines = {p.drop_stage for p in self.parts if p.engine and p.stage != p.drop_stage}
        return [
            index
            for index, part in enumerate(self.parts)
            if part.drop_stage not in {-1, *with_engines}
            and not part.engine
            and self.fuels & part.resources.keys()
        ]
