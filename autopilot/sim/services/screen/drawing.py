"""The Drawing service: lines, polygons and texts in the flight scene."""

from autopilot import vectors
from autopilot.sim.physics.frames.reference_frames import Frame
from autopilot.sim.protocol.composites import enumeration, list_of
from autopilot.sim.protocol.handles import FRAME
from autopilot.sim.protocol.kinds import BOOL, FLOAT, QUATERNION, STRING, VECTOR
from autopilot.sim.protocol.procedures import Service
from autopilot.sim.screen import Widget
from autopilot.sim.server.client import Client
from autopilot.sim.services.screen import widgets
from autopilot.vectors import Quaternion, Vector

service = Service("Drawing")
lines, polygons, texts = (widgets.widget_class("Drawing", n) for n in ("Line", "Polygon", "Text"))


def _draw(client: Client, kind: str, frame: Frame, visible: bool, **kept: object) -> Widget:
    kept |= {"ReferenceFrame": frame, "Visible": visible}
    return client.game.world.screen.add(Widget("Drawing", kind, client, None, kept))


@service.procedure("AddLine", VECTOR, VECTOR, FRAME, BOOL, returns=lines.handle)
def line(client: Client, start: Vector, end: Vector, frame: Frame, visible: bool = True) -> Widget:
    return _draw(client, "Line", frame, visible, Start=start, End=end)


@service.procedure("AddDirection", VECTOR, FRAME, FLOAT, BOOL, returns=lines.handle)
def direction(
    client: Client, way: Vector, frame: Frame, length: float = 10.0, visible: bool = True
) -> Widget:
    return line(client, vectors.ZERO, vectors.scale(way, length), frame, visible)


@service.procedure("AddDirectionFromCom", VECTOR, FRAME, FLOAT, BOOL, returns=lines.handle)
def direction_from_centre(
    client: Client, way: Vector, frame: Frame, length: float = 10.0, visible: bool = True
) -> Widget:
    world = client.game.world
    start = frame.at(world.ut).position_from_world(world.state_of(world.active)[0])
    return line(client, start, vectors.add_scaled(start, way, length), frame, visible)


@service.procedure("AddPolygon", list_of(VECTOR), FRAME, BOOL, returns=polygons.handle)
def polygon(client: Client, vertices: list[Vector], frame: Frame, visible: bool = True) -> Widget:
    return _draw(client, "Polygon", frame, visible, Vertices=vertices)


@service.procedure("AddText", STRING, FRAME, VECTOR, QUATERNION, BOOL, returns=texts.handle)
def text(
    client: Client, words: str, frame: Frame, at: Vector, turn: Quaternion, visible: bool = True
) -> Widget:
    return _draw(client, "Text", frame, visible, Content=words, Position=at, Rotation=turn)


widgets.add_clear(service)
for _members in (lines, polygons, texts):
    widgets.add_colour(_members, widgets.RGB)
    _members.kept("ReferenceFrame", FRAME)
    _members.kept("Material", STRING)
for _members in (lines, polygons):
    _members.kept("Thickness", FLOAT)
# A line that has been removed still tells its ends.
lines.kept("Start", VECTOR, checked=False)
lines.kept("End", VECTOR, checked=False)
polygons.kept("Vertices", list_of(VECTOR))
widgets.add_lettering(texts)
texts.kept("Position", VECTOR)
texts.kept("Rotation", QUATERNION)
texts.kept("CharacterSize", FLOAT)
texts.kept("Alignment", enumeration("UI", "TextAlignment", 3))
texts.kept("Anchor", widgets.TEXT_ANCHOR)
