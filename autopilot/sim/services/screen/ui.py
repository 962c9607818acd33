"""The UI service: panels, texts, buttons, fields and screen messages."""

from autopilot.sim.errors import ArgumentError, InvalidOperationError
from autopilot.sim.protocol.composites import enumeration, record, remote_class
from autopilot.sim.protocol.kinds import BOOL, FLOAT, PAIR, QUATERNION, SINT32, STRING, VECTOR
from autopilot.sim.protocol.procedures import BEFORE_0_7_0, SINCE_0_7_0, Members, Service
from autopilot.sim.screen import Widget
from autopilot.sim.server.client import Client
from autopilot.sim.services.screen import widgets
from autopilot.sim.services.screen.widgets import RGBA, TEXT_ANCHOR, part_class, widget_class
from autopilot.sim.world import World
from autopilot.vectors import clamp

_POSITION = enumeration("UI", "MessagePosition", 4)
_DEEPEST = 50  # of panels within panels
_SLIDER = {"Min": 0.0, "Value": 0.0, "Max": 1.0}

service, space_center = Service("UI"), Service("SpaceCenter")
canvases, panels, texts, buttons, fields = (
    widget_class("UI", name) for name in ("Canvas", "Panel", "Text", "Button", "InputField")
)
sliders, rectangles = widget_class("UI", "Slider", SINCE_0_7_0), part_class("UI", "RectTransform")
layouts, elements = (part_class("UI", n).only(SINCE_0_7_0) for n in ("Layout", "LayoutElement"))


@service.only(BEFORE_0_7_0).procedure("Message", STRING, FLOAT, _POSITION, VECTOR, FLOAT)
@service.only(SINCE_0_7_0).procedure("Message", STRING, FLOAT, _POSITION, RGBA, FLOAT)
def message(
    world: World,
    content: str,
    duration: float = 1.0,
    position: int = 1,
    colour: tuple[float, ...] = (),
    size: float = 20.0,
) -> None:
    world.screen.messages.append(content)


def _add(client: Client, parent: Widget | None, kind: str, visible: bool) -> Widget:
    depth, above = 0, parent
    while above is not None:
        depth, above = depth + 1, above.parent
    if depth > _DEEPEST:
        raise ArgumentError(f"The simulator nests panels {_DEEPEST} deep at most")
    return client.game.world.screen.add(Widget("UI", kind, client, parent, {"Visible": visible}))


def _add_makers(holders: Members[Widget]) -> None:
    @holders.procedure("AddPanel", BOOL, returns=panels.handle)
    def panel(client: Client, parent: Widget, visible: bool = True) -> Widget:
        return _add(client, parent, "Panel", visible)

    @holders.procedure("AddInputField", BOOL, returns=fields.handle)
    def field(client: Client, parent: Widget, visible: bool = True) -> Widget:
        return _add(client, parent, "InputField", visible)

    @holders.only(SINCE_0_7_0).procedure("AddSlider", BOOL, BOOL, returns=sliders.handle)
    def slider(client: Client, parent: Widget, tall: bool = False, visible: bool = True) -> Widget:
        return _add(client, parent, "Slider", visible)

    @holders.procedure("AddText", STRING, BOOL, returns=texts.handle)
    def text(client: Client, parent: Widget, content: str, visible: bool = True) -> Widget:
        made = _add(client, parent, "Text", visible)
        made.kept["Content"] = content
        return made

    @holders.procedure("AddButton", STRING, BOOL, returns=buttons.handle)
    def button(client: Client, parent: Widget, label: str, visible: bool = True) -> Widget:
        made = _add(client, parent, "Button", visible)
        made.part("Text", "Text").kept["Content"] = label
        return made


def _add_part(members: Members[Widget], name: str) -> None:
    members.getter(name, remote_class(name, "UI"), lambda _, widget: widget.part(name, name))


def _add_layout(world: World, panel: Widget) -> Widget:
    if "Layout" in panel.kept:
        raise InvalidOperationError("The panel already has a layout")
    return panel.part("Layout", "Layout")


def _add_slider_number(name: str) -> None:
    def write(world: World, slider: Widget, number: float) -> None:
        low, value, high = ((_SLIDER | slider.kept | {name: number})[key] for key in _SLIDER)
        if low > high or (name == "Value" and not low <= value <= high):
            raise ArgumentError(f"A slider cannot be at {value:g}, from {low:g} to {high:g}")
        slider.kept.update(Min=low, Value=clamp(value, low, high), Max=high)

    sliders.getter(name, FLOAT, lambda _, slider: slider.kept.get(name, _SLIDER[name]))
    sliders.setter(name, FLOAT, write)


def _add_switch(name: str) -> None:
    def write(world: World, is_on: bool) -> None:
        world.screen.kept[name] = is_on

    space_center.add(f"get_{name}", (), BOOL, lambda world: world.screen.kept.get(name, True))
    space_center.add(f"set_{name}", (BOOL,), None, write)


service.add("get_StockCanvas", (), canvases.handle, lambda world: world.screen.canvas)
service.add("AddCanvas", (), canvases.handle, lambda client: _add(client, None, "Canvas", True))
widgets.add_clear(service)
_add_switch("Navball")
_add_switch("UIVisible")
_add_makers(canvases)
_add_makers(panels)
for _members in (canvases, panels, texts, buttons, fields, sliders):
    _add_part(_members, "RectTransform")
for _members in (panels, texts, buttons, fields, sliders):
    _add_part(_members.only(SINCE_0_7_0), "LayoutElement")
for _members in (buttons, fields):
    _add_part(_members, "Text")
for _members in (buttons, fields, sliders):
    _members.only(SINCE_0_7_0).kept("Tooltip", STRING, "")
    _members.only(SINCE_0_7_0).kept("Interactable", BOOL, True)

for _name in ("Position", "Size", "LowerLeft", "UpperRight", "AnchorMin", "AnchorMax", "Pivot"):
    rectangles.kept(_name, PAIR)
rectangles.kept("LocalPosition", VECTOR)
rectangles.kept("Scale", VECTOR)
rectangles.kept("Rotation", QUATERNION)
rectangles.setter("Anchor", PAIR, lambda _, r, at: r.kept.update(AnchorMin=at, AnchorMax=at))

widgets.add_lettering(texts)
widgets.add_colour(texts, RGBA)
texts.kept("Alignment", TEXT_ANCHOR)
buttons.kept("Clicked", BOOL, False)
fields.kept("Value", STRING, "")
fields.kept("Changed", BOOL, False)
sliders.kept("Changed", BOOL, False)
for _name in _SLIDER:
    _add_slider_number(_name)

panels.only(SINCE_0_7_0).kept("Draggable", BOOL, False)
for _name in ("Vertical", "Horizontal", "Grid"):
    panels.only(SINCE_0_7_0).add(f"Add{_name}Layout", (), layouts.handle, _add_layout)
layouts.kept("Padding", record("struct(UI, Padding)", *[SINT32] * 4))
layouts.kept("Spacing", FLOAT)
for _name in ("MinSize", "PreferredSize", "FlexibleSize"):
    elements.kept(_name, PAIR, (-1.0, -1.0))
