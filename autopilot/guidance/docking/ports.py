"""Which two ports are to dock, or to part."""

from itertools import product

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.files.text import match, quote, unknown
from autopilot.state.vessels import Outline, Port
from autopilot.vectors import Vector

NO_PORT = "the vessel has no docking port"
# kRPC does not tell a port's size. These are the stock parts', in metres.
SIZES = {
    "dockingPort3": 0.625,
    **dict.fromkeys(("dockingPort1", "dockingPort2", "dockingPortLateral", "mk2DockingPort"), 1.25),
    "dockingPortLarge": 2.5,
}
_FREE = ("ready", "shielded", "moving", "undocking", "docking")


def matching(
    ours: Outline, theirs: Outline, tags: tuple[str, str], way_to_us: Vector
) -> tuple[Port, Port]:
    """Of those that fit: the player's choice, then the one that faces us most nearly."""
    own, other = _free(ours, tags[0], "the vessel"), _free(theirs, tags[1], "the target")
    pairs = [pair for pair in product(own, other) if _fit(*pair) is not False]
    if not pairs:
        raise MissionError(
            f"the ports do not match: the vessel has {_sizes(own)}, and the target {_sizes(other)}"
        )

    def merit(pair: tuple[Port, Port]) -> tuple[bool, int, float]:
        a, b = pair
        facing = 2 * vectors.dot(b.direction, way_to_us) - vectors.dot(a.direction, way_to_us)
        return bool(_fit(a, b)), a.is_chosen + b.is_chosen, facing

    return max(pairs, key=merit)


def joint(ours: Outline, tag: str) -> Port:
    """A port with another docked to it comes before one that holds some other part."""
    docked = [port for port in _tagged(ours, tag, "the vessel") if port.state == "docked"]
    if not docked:
        raise MissionError(
            f"nothing is docked to {f'the port {quote(tag)}' if tag else 'the vessel'}"
        )
    docked = [port for port in docked if port.partner is not None] or docked
    if (count := len({frozenset((port.number, port.partner)) for port in docked})) > 1:
        raise MissionError(f"it is docked at {count} places; tag a port, and name it with 'port'")
    return docked[0]


def _tagged(outline: Outline, tag: str, whose: str) -> list[Port]:
    if not outline.ports:
        raise MissionError(f"{whose} has no docking port")
    tags = [port.tag for port in outline.ports if port.tag]
    if tag and not match(tag, tags):
        raise MissionError(f"on {whose}: {unknown('port', tag, tags)}")
    return [port for port in outline.ports if not tag or match(tag, [port.tag])]


def _free(outline: Outline, tag: str, whose: str) -> list[Port]:
    if free := [port for port in _tagged(outline, tag, whose) if port.state in _FREE]:
        return free
    raise MissionError(f"the port {quote(tag)} is taken" if tag else f"{whose} has no free port")


def _fit(a: Port, b: Port) -> bool | None:
    """None if one is of a make that we do not know."""
    if a.make in SIZES and b.make in SIZES:
        return SIZES[a.make] == SIZES[b.make]
    return a.make == b.make or None


def _sizes(ports: list[Port]) -> str:
    return " and ".join(f"{size:g} m" for size in sorted({SIZES[port.make] for port in ports}))
