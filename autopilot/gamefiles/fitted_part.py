"""A part on a vessel: its config, with the player's settings laid over its modules."""

from collections import Counter
from typing import NamedTuple

from autopilot.gamefiles.config_node import Node
from autopilot.gamefiles.install import PartConfig
from autopilot.gamefiles.saved_part import SavedPart
from autopilot.vectors import Vector, norm, scale, unit

_USUAL_RESCALE = 1.25
_STACK = "node_stack_"


class StackNode(NamedTuple):
    position: Vector
    direction: Vector
    size: float


class Cube(NamedTuple):
    faces: tuple[float, ...]
    """The area and the coefficient of +x, −x, +y, −y, +z and −z."""
    centre: Vector
    size: Vector


class FittedPart:
    def __init__(self, saved: SavedPart, config: PartConfig) -> None:
        self.saved, self.config, self.cubes = saved, config.node, config.cubes
        self._modules = _overlaid(saved.node.nodes("MODULE"), config.node.nodes("MODULE"))
        tweak = next(
            (m for m in saved.node.nodes("MODULE") if m.text("name") == "TweakScale"), None
        )
        self.scale = 1.0
        """Of its lengths, by the mod TweakScale."""
        if tweak and min(tweak.number("currentScale", 0), tweak.number("defaultScale", 0)) > 1e-3:
            self.scale = tweak.number("currentScale") / tweak.number("defaultScale")

    def modules(self, *beginnings: str) -> list[Node]:
        """Mods name a module after the one that it extends, as the game does ModuleEnginesFX."""
        return [module for name, module in self._modules if name.startswith(beginnings)]

    def module(self, *beginnings: str) -> Node | None:
        return next(iter(self.modules(*beginnings)), None)

    def stack_nodes(self) -> dict[str, StackNode]:
        config, nodes = self.config, {}
        factor = config.numbers_in("scale", config.text("scale", "1"), 1)[0]
        factor *= config.number("rescaleFactor", _USUAL_RESCALE) * self.scale
        for key in config.keys():  # noqa: SIM118
            if key.startswith(_STACK):
                x, y, z, dx, dy, dz, size, *_ = *config.numbers_in(key, config.text(key), 6), 1
                place = scale((x, y, z), factor)
                nodes[key.removeprefix(_STACK)] = StackNode(place, unit((dx, dy, dz)), size)
        return nodes

    def direction_of(self, node_id: str) -> Vector | None:
        joint, listed = self.saved.joints.get(node_id), self.stack_nodes().get(node_id)
        known = (each.direction for each in (joint, listed) if each)
        return next((unit(direction) for direction in known if norm(direction) > 1e-3), None)

    def cube(self, *names: str) -> Cube | None:
        """The first that it has of those names; an empty name stands for any."""
        listed = [text.partition(",") for text in self.cubes.texts("cube")]
        found = (n for name in names for own, _, n in listed if name in ("", own.strip()))
        if (text := next(found, None)) is None:
            return None
        # Area, coefficient and depth for each of six faces; then the centre, and the size.
        numbers = self.cubes.numbers_in("cube", text, 24)
        faces = [(numbers[i] * self.scale**2, numbers[i + 1]) for i in range(0, 18, 3)]
        x, y, z, width, height, depth = (number * self.scale for number in numbers[18:24])
        size = abs(width), abs(height), abs(depth)
        return Cube(tuple(max(0.0, n) for face in faces for n in face), (x, y, z), size)


def _overlaid(saved: list[Node], configured: list[Node]) -> list[tuple[str, Node]]:
    """Matched by name and then by order. A module that the config lacks is not loaded."""
    settings: dict[str, list[Node]] = {}
    for module in saved:
        settings.setdefault(module.text("name"), []).append(module)
    modules, counts = [], Counter[str]()
    for module in configured:
        name = module.text("name")
        own = settings.get(name, [])[counts[name] : counts[name] + 1]
        modules.append((name, own[0].over(module) if own else module))
        counts[name] += 1
    return modules
