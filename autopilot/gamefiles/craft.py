"""A `.craft` file. Its parts are in the editor's axes, where a rocket's nose is +y."""

from autopilot.files.text import quote
from autopilot.gamefiles.config_node import Node
from autopilot.gamefiles.install import part_name
from autopilot.gamefiles.saved_part import Joint, SavedPart, from_the_root, link_targets


def craft_parts(craft: Node) -> list[SavedPart]:
    """The root comes first. Raises FileError."""
    parts: dict[str, SavedPart] = {}
    for node in craft.nodes("PART"):
        label = node.text("part")
        if not (name := label.rpartition("_")[0]):
            cause = f"'part' needs a name and a number, as in fuelTank_42, not {quote(label)}"
            raise node.error(cause, "part")
        if label in parts:
            raise node.error(f"the part {quote(label)} is listed twice", "part")
        place = node.vector("pos", None), node.rotation("rot")
        parts[label] = SavedPart(part_name(name), node, *place)
    if not parts:
        raise craft.error("this is not a craft file: it has no PART")
    for part in parts.values():
        _join(part, parts)
    listed = list(parts.values())
    link_targets(listed, {label.rpartition("_")[2]: part for label, part in parts.items()})
    return from_the_root(listed)


def _join(part: SavedPart, parts: dict[str, SavedPart]) -> None:
    node = part.node
    for label in node.texts("link"):
        if label not in parts:
            raise node.error(f"the part {quote(label)} is not in the file", "link", label)
        if parts[label].parent not in (None, part):
            raise node.error(f"the part {quote(label)} has two parents", "link", label)
        parts[label].parent = part
    for text in node.texts("attN"):
        # id,part_42_x|y|z_x|y|z: the neighbour, and then the node's position and direction.
        node_id, _, rest = text.partition(",")
        pieces = rest.strip().split("_")
        vectors = [piece for piece in pieces if "|" in piece]
        # The editor leaves behind the names of parts that have been taken off.
        if other := parts.get("_".join(pieces[: len(pieces) - len(vectors)])):
            x, y, z = node.numbers_in("attN", vectors[1], 3)[:3] if vectors[1:] else (0, 0, 0)
            part.joints[node_id.strip()] = Joint(other, (x, y, z))
    part.host = parts.get(node.text("srfN").partition(",")[2].partition(",")[0].strip())
