"""What a vessel is made of, as read from the game once before the flight."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

STANDARD_GRAVITY = 9.80665

Role = Literal["", "clamp", "decoupler", "fairing", "parachute"]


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


@dataclass(frozen=True, eq=False)
class Craft:
    """Parts are known by their place in `parts`. Stages count down; `stage` is the last fired."""

    parts: tuple[Part, ...]
    stage: int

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

    def drop_tanks(self) -> list[int]:
        """Fuel tanks in stages that drop no engine, whose running dry would show theirs."""
        engines = [(part, part.engine) for part in self.parts if part.engine]
        fuels = {name for _, engine in engines for name in engine.propellants}
        with_engines = {part.drop_stage for part, _ in engines if part.stage != part.drop_stage}
        return [
            index
            for index, part in enumerate(self.parts)
            if part.drop_stage not in {-1, *with_engines}
            and not part.engine
            and fuels & part.resources.keys()
        ]
