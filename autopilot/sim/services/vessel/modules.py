"""SpaceCenter.Module, with its events, actions and fields: by name of old, and now as objects."""

from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import NamedTuple, TypeVar

from autopilot.sim.craft.parts import Part
from autopilot.sim.errors import ArgumentError, CallError, InvalidOperationError
from autopilot.sim.protocol.composites import dictionary_of, list_of
from autopilot.sim.protocol.handles import PART
from autopilot.sim.protocol.kinds import BOOL, FLOAT, STRING
from autopilot.sim.protocol.procedures import BEFORE_0_7_0, SINCE_0_6_0, Members
from autopilot.sim.services.guards import AnyVessel, check_exists, check_part
from autopilot.sim.services.vessel.parts import parts_of
from autopilot.sim.services.vessel.stock_modules import STOCK, Event, Field
from autopilot.sim.world import World

Item = TypeVar("Item", Event, Field)


class Module(NamedTuple):
    part: Part
    name: str

    def events(self, world: World) -> list[Event]:
        return [event for event in STOCK[self.name].events if event.is_active(world, self.part)]

    @property
    def actions(self) -> list[Event]:
        return [e._replace(identifier=e.action) for e in STOCK[self.name].events if e.action]

    @property
    def fields(self) -> list[Field]:
        return list(STOCK[self.name].fields)

    def act(self, world: World, event: Event, is_on: bool = True) -> None:
        if is_on and event.is_active(world, self.part):
            event.act(world, self.part)

    def text(self, world: World, field: Field) -> str:
        return f"{field.read(world, self.part):.7g}"

    def write(self, world: World, field: Field, value: float) -> None:
        if field.write is None:
            raise InvalidOperationError(f"{field.label} cannot be set")
        field.write(world, self.part, value)


def _named(world: World, vessel: AnyVessel, name: str) -> list[Module]:
    if name not in STOCK:
        raise CallError(f"The simulator can search only for {', '.join(STOCK)}")
    return [Module(part, name) for part in parts_of(world, vessel) if STOCK[name].is_on(part)]


members = Members[Module]("Module", lambda world, module: check_part(world, module.part))
members.getter("Name", STRING, lambda _, module: module.name)
members.getter("Part", PART, lambda _, module: module.part)
lists, of_part = Members[AnyVessel]("Parts", check_exists), Members[Part]("Part", check_part)
lists.add("ModulesWithName", [STRING], list_of(members.handle), _named)
lists.add("WithModule", [STRING], list_of(PART), lambda w, v, n: [m.part for m in _named(w, v, n)])
of_part.getter(
    "Modules",
    list_of(members.handle),
    lambda _, part: [Module(part, name) for name, stock in STOCK.items() if stock.is_on(part)],
)


def _add_by_name(key: Callable[[Event | Field], str], by: str, having: str) -> None:
    older, names = members.only(BEFORE_0_7_0), list_of(STRING)

    def find(items: Iterable[Item], name: str) -> Item:
        for item in items:
            if key(item) == name:
                return item
        raise ArgumentError(f"The simulator's module has nothing called '{name}' now")

    def add_listing(what: str, items: Callable[[World, Module], list[Item]]) -> None:
        older.add(f"Has{what}{having}", [STRING], BOOL, lambda w, m, n: n in map(key, items(w, m)))
        if what != "Field":
            older.getter(f"{what}s{by}", names, lambda w, m: [key(item) for item in items(w, m)])

    def set_action(world: World, module: Module, name: str, is_on: bool = True) -> None:
        module.act(world, find(module.actions, name), is_on)

    add_listing("Event", lambda world, module: module.events(world))
    add_listing("Action", lambda _, module: module.actions)
    add_listing("Field", lambda _, module: module.fields)
    older.add(f"TriggerEvent{by}", [STRING], None, lambda w, m, n: m.act(w, find(m.events(w), n)))
    older.add(f"SetAction{by}", [STRING, BOOL], None, set_action)
    older.add(f"GetField{by}", [STRING], STRING, lambda w, m, name: m.text(w, find(m.fields, name)))
    older.add(
        f"SetFieldFloat{by}",
        [STRING, FLOAT],
        None,
        lambda world, module, name, value: module.write(world, find(module.fields, name), value),
    )
    older.getter(
        f"Fields{by}",
        dictionary_of(STRING, STRING),
        lambda world, module: {key(field): module.text(world, field) for field in module.fields},
    )


_add_by_name(attrgetter("label"), "", "")
_add_by_name(attrgetter("identifier"), "ById", "WithId")


def _item_class(
    what: str, items: Callable[[Module], Iterable[Item]]
) -> Members[tuple[Module, Item]]:
    made = Members[tuple[Module, Item]](f"Part{what}", lambda w, this: check_part(w, this[0].part))
    made = made.only(SINCE_0_6_0)
    made.getter("Module", members.handle, lambda _, this: this[0])
    made.getter("Name", STRING, lambda _, this: this[1].identifier)
    made.getter("GuiName", STRING, lambda _, this: this[1].label)
    members.only(SINCE_0_6_0).getter(
        f"{what}List", list_of(made.handle), lambda _, m: [(m, item) for item in items(m)]
    )
    return made


events = _item_class("Event", lambda module: STOCK[module.name].events)
events.getter("Visible", BOOL, lambda _, this: True)
events.getter("Active", BOOL, lambda world, this: this[1].is_active(world, this[0].part))
events.add("Trigger", (), None, lambda world, this: this[0].act(world, this[1]))
actions = _item_class("Action", lambda module: module.actions)
actions.setter("Activated", BOOL, lambda world, this, is_on: this[0].act(world, this[1], is_on))
fields = _item_class("Field", lambda module: module.fields)
fields.getter("Value", STRING, lambda world, this: this[0].text(world, this[1]))
fields.getter("FloatValue", FLOAT, lambda world, this: this[1].read(world, this[0].part))
fields.setter("FloatValue", FLOAT, lambda world, this, value: this[0].write(world, this[1], value))
