"""SpaceCenter.Resources, of a part, a stage or a vessel. Amounts are in the game's units."""

from autopilot.sim.craft.parts import DENSITIES, Part, Tank
from autopilot.sim.errors import ArgumentError
from autopilot.sim.protocol.composites import list_of
from autopilot.sim.protocol.handles import PART
from autopilot.sim.protocol.kinds import BOOL, FLOAT, STRING
from autopilot.sim.protocol.procedures import Members, Service
from autopilot.sim.services.guards import AnyVessel, check_exists, check_part
from autopilot.sim.services.vessel.stages import Stage
from autopilot.sim.world import World

Holder = Part | Stage | AnyVessel


def _check(world: World, holder: Holder) -> None:
    if isinstance(holder, Part):
        check_part(world, holder)
    else:
        check_exists(world, holder.vessel if isinstance(holder, Stage) else holder)


def _parts(world: World, holder: Holder) -> list[Part]:
    if isinstance(holder, Stage):
        return holder.holders()
    return [holder] if isinstance(holder, Part) else holder.craft.parts


def _tanks(world: World, holder: Holder, name: str) -> list[Tank]:
    return [part.tanks[name] for part in _parts(world, holder) if name in part.tanks]


def _names(world: World, holder: Holder) -> list[str]:
    return list(dict.fromkeys(name for part in _parts(world, holder) for name in part.tanks))


members = Members[Holder]("Resources", _check)
members.getter("Names", list_of(STRING), _names)
members.add("HasResource", [STRING], BOOL, lambda w, holder, name: bool(_tanks(w, holder, name)))
members.add("Amount", [STRING], FLOAT, lambda w, h, name: sum(t.amount for t in _tanks(w, h, name)))
members.add("Max", [STRING], FLOAT, lambda w, h, name: sum(t.capacity for t in _tanks(w, h, name)))


def _stores(world: World, holder: Holder, name: str | None = None) -> list[tuple[Part, str]]:
    return [(p, each) for p in _parts(world, holder) for each in p.tanks if name in (None, each)]


stores = Members[tuple[Part, str]]("Resource", lambda world, store: check_part(world, store[0]))
members.getter("All", list_of(stores.handle), lambda world, holder: _stores(world, holder))
members.add("WithResource", [STRING], list_of(stores.handle), lambda w, h, n: _stores(w, h, n))
stores.getter("Part", PART, lambda _, store: store[0])
stores.getter("Name", STRING, lambda _, store: store[1])
stores.getter("Density", FLOAT, lambda _, store: DENSITIES[store[1]])
stores.getter("Amount", FLOAT, lambda _, store: store[0].tanks[store[1]].amount)
stores.getter("Max", FLOAT, lambda _, store: store[0].tanks[store[1]].capacity)

statics = Service("SpaceCenter")


@statics.procedure("Resources_static_Density", STRING, returns=FLOAT)
def density(world: World, name: str) -> float:
    if name not in DENSITIES:
        raise ArgumentError("Resource not found")
    return DENSITIES[name]
