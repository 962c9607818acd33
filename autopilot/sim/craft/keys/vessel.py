"""The `vessel` key of a scenario file: a parts list, or the figures of one rigid body."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Annotated

from pydantic import BeforeValidator, Field, field_validator, model_validator

from autopilot.files.model import Fault, FileModel, refusal
from autopilot.files.text import fold, quote, unknown
from autopilot.files.units import Force, Length, Mass, Number, Speed, Text, one_of
from autopilot.sim.craft.keys import part
from autopilot.sim.craft.keys.part import Isp, Load, PartKeys, StageNumber
from autopilot.sim.craft.keys.per_axis import FullTorque, Inertia
from autopilot.sim.craft.keys.physics import PhysicsKeys

MOST_PARTS = 2500
VESSEL_TYPES = ("debris", "probe", "relay", "rover", "lander", "ship", "plane", "station", "base")
"""Of two vessels that dock, the one that is later in this list lives on."""
_Area = Annotated[Number, Field(ge=0, le=1e5)]
_RIGID_ONLY = ("mass", "thrust", "isp", "propellant", "crash_speed")


def _by_mach(value: object) -> object:
    if isinstance(value, dict):
        return list(value.items())
    return value if isinstance(value, list | tuple) else [(0, value)]


class AeroKeys(FileModel):
    """Each figure that is given replaces the one that follows from the parts."""

    drag: (
        Annotated[tuple[tuple[_Area, _Area], ...], BeforeValidator(_by_mach), Field(min_length=1)]
        | None
    ) = None
    """Cd·A in m² at no angle of attack: one number, or one for each of some Mach numbers."""
    side_drag: _Area | None = None
    """m² more, times the sine of the angle of attack."""
    lift: _Area | None = None
    """m² per radian."""
    stability: Annotated[Number, Field(ge=-1e7, le=1e7)] | None = None
    """Torque into the wind over dynamic pressure, in m³ per radian. Negative is unstable."""
    until_stage: StageNumber | None = None
    """Once this stage has fired, the parts decide again."""

    @field_validator("drag")
    @classmethod
    def _check_order(cls, drag: Sequence[tuple[float, float]] | None) -> object:
        if drag and any(low[0] >= high[0] for low, high in pairwise(drag)):
            raise ValueError("the Mach numbers must rise")
        return drag


class FeetKeys(FileModel):
    """Four feet that the gear puts out, in place of those of any legs among the parts."""

    below: Annotated[Length, Field(ge=0.5, le=1000)]
    """The centre of mass, wherever that moves."""
    radius: Annotated[Length, Field(ge=0.1, le=1000)] | None = None
    """From the axis; by default, as much as `below`."""
    crash_speed: Annotated[Speed, Field(gt=0)] = 12.0

    @classmethod
    def expand(cls, value: object) -> object:
        return value if isinstance(value, dict) else {"below": value}


class CraftKeys(FileModel):
    name: Text = "Vessel"
    type: Annotated[str, one_of("type of vessel", VESSEL_TYPES)] | None = None
    """Unless given, a ship if it has a pod, and else a probe."""
    parts: tuple[PartKeys, ...] = ()
    aero: AeroKeys | None = None
    drag_factor: Annotated[Number, Field(ge=0, le=100)] = 1.0
    physics: PhysicsKeys = PhysicsKeys()
    feet: FeetKeys | None = None
    inertia: Inertia | None = None
    wheel_torque: FullTorque | None = None
    mass: Annotated[Mass, Field(ge=1e-3, le=1e12)] | None = None
    thrust: Annotated[Force, Field(ge=0, le=1e12)] = 0.0
    isp: Isp | None = None
    propellant: Load | None = None
    """A share of the mass. With none given, the engine never runs dry and the mass stays."""
    crash_speed: Annotated[Speed, Field(gt=0)] | None = None

    def stage_count(self) -> int:
        return 1 + max((keys.stage for keys in self.parts if keys.stage is not None), default=-1)

    def is_clamped_at(self, current_stage: int) -> bool:
        return any(k.kind == "clamp" and (k.stage or 0) < current_stage for k in self.parts)

    @model_validator(mode="after")
    def _check(self) -> "CraftKeys":
        if faults := list(self._list_faults() if self.parts else self._rigid_faults()):
            raise refusal(faults)
        return self

    def _rigid_faults(self) -> Iterator[Fault]:
        for key in ("mass", "inertia", "wheel_torque"):
            if getattr(self, key) is None:
                yield Fault((), f"'{key}' is missing; give it, or a list of 'parts'")
        if self.mass and self.propellant and self.propellant >= self.mass:
            yield Fault(("propellant",), "must be less than the mass, which includes it")

    def _list_faults(self) -> Iterator[Fault]:
        for key in _RIGID_ONLY:
            if getattr(self, key):
                yield Fault((key,), "follows from the parts; give it to one of them")
        if not any(keys.kind in part.COMMAND_KINDS for keys in self.parts):
            yield Fault(("parts",), "the vessel needs a pod or a probe core")
        ids = ids_of(self.parts)
        copies: list[int] = []
        total = 0
        for index, keys in enumerate(self.parts):
            if keys.id and ids[fold(keys.id)] != index:
                yield Fault(("parts", index, "id"), f"{quote(keys.id)} is given twice")
            if index and keys.position is not None and not keys.parent:
                yield Fault(("parts", index, "position"), "needs a 'parent' to count from")
            for key in part.PLACEMENTS:
                if (name := getattr(keys, key)) and ids.get(fold(name), index) >= index:
                    earlier = [other.id for other in self.parts[:index] if other.id]
                    yield Fault(("parts", index, key), unknown("earlier id", name, earlier))
            for key, name in (("feeds", keys.feeds), *(("fed_by", name) for name in keys.fed_by)):
                if name and ids.get(fold(name), index) == index:
                    others = [other.id for other in self.parts if other.id not in ("", keys.id)]
                    yield Fault(("parts", index, key), unknown("id", name, others))
            host = host_of(keys, index, ids)
            copies.append(keys.symmetry * (1 if host is None else copies[host]))
            if (total := total + copies[-1] * keys.count) > MOST_PARTS:
                yield Fault(("parts", index), f"a vessel may have at most {MOST_PARTS} parts")
                return


def ids_of(entries: Sequence[PartKeys]) -> dict[str, int]:
    """The first entry with each folded id."""
    return {fold(keys.id): index for index, keys in reversed([*enumerate(entries)]) if keys.id}


def host_of(keys: PartKeys, index: int, ids: Mapping[str, int]) -> int | None:
    """The entry that this one is attached to: the one it names, or else the one before."""
    name = keys.under or keys.above or keys.beside or keys.parent
    host = ids.get(fold(name), index) if name else index - 1
    return host if 0 <= host < index else None
