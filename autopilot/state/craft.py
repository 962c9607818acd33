"""What a vessel is made of, as last read from the game."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from autopilot.state.airframe import Airframe
from autopilot.vectors import Vector

STANDARD_GRAVITY = 9.80665
NOSE: Vector = (0.0, 0.0, 1.0)

Role = Literal[
    "", "clamp", "decoupler", "fairing", "leg", "parachute", "port", "shield", "surface", "thruster"
]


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


class Canopy(NamedTuple):
    area: float | None
    """Cd·A when it is open, or None for a make that we do not know."""
    open_height: float
    head_start: float
    """The share of its full width that it has when it begins to fill."""


class Shape(NamedTuple):
    """What a part's way down through the air hangs on."""

    title: str
    box: tuple[Vector, Vector] | None
    """Its least and its greatest corner, in the stick axes of the control point."""
    is_radial: bool
    skin_limit: float
    inside_limit: float
    crash_speed: float
    direction: Vector = NOSE
    """The way that its top faces, in those axes."""
    canopy: Canopy | None = None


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
    shell_mass: float = 0.0
    """What a fairing will shed of its dry mass."""
    shape: Shape | None = None
    """Only for a part that would come down on legs or under a parachute."""
    has_thrusters: bool = False
    """A pod with a port may have those too."""
    skin_limit: float = math.inf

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
    heat: float = 0.0
    """The same as a share of the limit, but at the last reading alone."""
    airframe: tuple[Airframe, Airframe] | None = None
    """Of all its parts, flying along its thrust and against it, if the game will say."""
    is_lander: bool = False
    """See `as_lander`."""
    shared_stage: int = -1
    """The next that would set off a part of a vessel docked to in this flight."""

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
        aboard = (part for part in self.parts if part.drop_stage < stage)
        return any(p.has_thrusters if role == "thruster" else p.role == role for p in aboard)

    @cached_property
    def running(self) -> list[Engine]:
        """The engines that are lit now, and have fuel."""
        return [engine for index, engine in self.lit(self.stage).items() if index not in self.empty]

    @cached_property
    def gimbal_force(self) -> float:
        """Sideways, at full throttle and full deflection, of those that follow the throttle."""
        return sum(each.thrust * math.sin(each.gimbal) for each in self.running if each.throttles)

    @cached_property
    def axis(self) -> Vector:
        """As far as its parts show it, or else the control point's nose."""
        return self.built_axis or NOSE

    @cached_property
    def built_axis(self) -> Vector | None:
        """Where the engine that stays aboard longest pushes. A capsule with none goes by the top of
        its heat shield, or of its root part."""
        engines = [(part.drop_stage, part.engine.direction) for part in self.parts if part.engine]
        tops = [
            (part.role != "shield", part.shape.direction)
            for part in self.parts
            if part.shape and (part.role == "shield" or part.parent is None)
        ]
        return min(engines or tops, default=(0, None))[1]

    @cached_property
    def parachute_stages(self) -> frozenset[int]:
        """Those still to come whose parachutes are on what lands."""
        chutes = [part for part in self.parts if part.role == "parachute" and part.drop_stage < 0]
        return frozenset(part.stage for part in chutes if 0 <= part.stage < self.stage)

    @cached_property
    def has_fired_parachutes(self) -> bool:
        aboard = (self.parts[index] for index in self.attached(self.stage))
        return any(part.role == "parachute" and part.stage >= self.stage for part in aboard)

    @cached_property
    def entry_stage(self) -> int:
        """The last to fire before the air: none that opens a parachute or bares the capsule."""
        stage = self.stage
        while stage - 1 > max(self.parachute_stages, default=self.landing_stage - 1):
            if self.has("shield", stage) and not self.has("shield", stage - 1):
                break
            stage -= 1
        return stage

    @cached_property
    def landing_stage(self) -> int:
        """The last to fire before the ground."""
        return min(self.powered_stage, *self.parachute_stages, self.stage)

    @cached_property
    def powered_stage(self) -> int:
        """The one that leaves a lander on its own engine, with nothing more to drop."""
        if not self.is_lander:
            return self.stage
        dropping = [part.drop_stage for part in self.parts if part.drop_stage >= 0]
        stage = min([self.stage, *dropping])
        own = [p for p in self.parts if p.engine and p.engine.throttles and p.drop_stage < 0]
        if any(part.engine and part.engine.lit for part in own):
            return stage
        return min(stage, max((p.stage for p in own if 0 <= p.stage < self.stage), default=stage))

    @cached_property
    def as_lander(self) -> "Craft":
        """As `land` sees it: the stage with the legs is kept, and so no later one can be fired.
        With no legs, it comes down on its parachutes, or else on the engine that it has now."""
        aboard = [self.parts[index] for index in self.attached(self.stage)]
        holders = [part for part in aboard if part.role == "leg"]
        if not (holders or self.parachute_stages or self.has_fired_parachutes):
            holders = [part for part in aboard if part.engine and part.engine.throttles]
        if self.is_lander or not holders:
            return self
        return replace(self.stopping_at(max(part.drop_stage for part in holders)), is_lander=True)

    def stopping_at(self, kept: int) -> "Craft":
        """As if that stage, and those after it, were not there to be fired."""
        parts = tuple(
            part._replace(
                stage=part.stage if part.stage > kept else -1,
                drop_stage=part.drop_stage if part.drop_stage > kept else -1,
            )
            for part in self.parts
        )
        return replace(self, parts=parts)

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
