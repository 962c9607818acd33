"""What the classes of UI and Drawing have in common."""

from autopilot.sim.errors import ArgumentError, InvalidOperationError, ObjectDestroyedError
from autopilot.sim.protocol.composites import enumeration, record
from autopilot.sim.protocol.kinds import BOOL, FLOAT, SINT32, STRING, VECTOR, Kind
from autopilot.sim.protocol.procedures import BEFORE_0_7_0, SINCE_0_7_0, Members, Service
from autopilot.sim.screen import Widget
from autopilot.sim.server.client import Client
from autopilot.sim.world import World

RGB = record("struct(StdLib, ColorRGB)", *[FLOAT] * 3)
RGBA = record("struct(StdLib, ColorRGBA)", *[FLOAT] * 4)
TEXT_ANCHOR = enumeration("UI", "TextAnchor", 9)


def _check(world: World, widget: Widget) -> None:
    if not widget.exists:
        raise ObjectDestroyedError(f"The {widget.kind} has been removed")


def _remove(client: Client, widget: Widget) -> None:
    if widget.owner is None:
        raise InvalidOperationError(f"This {widget.kind} cannot be removed by itself")
    if widget.owner is not client:
        raise ArgumentError("A client can remove only what it has added")
    client.game.world.screen.remove(widget)


def part_class(service: str, name: str) -> Members[Widget]:
    return Members[Widget](name, _check, service)


def widget_class(service: str, name: str, versions: tuple[str, ...] = ()) -> Members[Widget]:
    members = part_class(service, name).only(versions) if versions else part_class(service, name)
    members.kept("Visible", BOOL, True)
    members.add("Remove", (), None, _remove)
    return members


def add_colour(members: Members[Widget], newest: Kind) -> None:
    members.only(BEFORE_0_7_0).kept("Color", VECTOR)
    members.only(SINCE_0_7_0).kept("Color", newest)


def add_lettering(members: Members[Widget]) -> None:
    members.kept("Content", STRING, "")
    members.kept("Font", STRING)
    members.kept("Size", SINT32)
    members.kept("LineSpacing", FLOAT, 1.0)
    members.kept("Style", enumeration("UI", "FontStyle", 4), 0)


def add_clear(service: Service) -> None:
    @service.procedure("Clear", BOOL)
    def clear(client: Client, client_only: bool = False) -> None:
        client.game.world.screen.clear(service.service, client if client_only else None)
