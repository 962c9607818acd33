"""How far a vessel reaches, and its docking ports."""

import math
from typing import Any

from autopilot import vectors
from autopilot.ksp.rpc.batch import Batch
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.telemetry.decoding import swap_handedness
from autopilot.state.vessels import Outline, Port

# The game's bounding box can be wildly large, or miss parts. A vessel is taken to reach between
# so many metres beyond its furthest part's middle.
BEYOND_THE_PARTS = (0.5, 8.0)


def read_outline(connection: Connection, vessel: Any, inertial: Any) -> Outline | None:
    """None if the vessel is too far off for its parts to be loaded."""
    with connection.calls("reading the docking ports"):
        lists, frame = vessel.parts, vessel.reference_frame
        parts, ports = lists.all, lists.docking_ports
    if not parts:
        return None
    first = Batch(connection, "reading the docking ports")
    places = [first.call(part.position, frame, default=vectors.ZERO) for part in parts]
    tags = {part: first.get(part, "tag", "") for part in parts}
    box = first.call(vessel.bounding_box, frame, default=None)
    control = first.get(lists, "controlling", None)
    target = first.get(connection.client.space_center, "target_docking_port", None)
    of_ports = [
        (
            first.get(port, "part"),
            first.get(port, "state", None),
            first.get(port, "docked_part", None),
            first.call(port.direction, inertial, default=vectors.ZERO),
        )
        for port in ports
    ]
    first.run()
    second, holders = Batch(connection, "reading the docking ports"), [r[0].value for r in of_ports]
    makes = [second.get(part, "name") for part in holders]
    second.run()

    furthest = max(vectors.norm(place.value) for place in places)
    sides = zip(*box.value, strict=True) if box.value else [(math.inf,)]
    least, most = (furthest + beyond for beyond in BEYOND_THE_PARTS)
    radius = min(max(math.hypot(*(max(map(abs, side)) for side in sides)), least), most)
    found = (
        Port(
            number,
            makes[number].value,
            tags[part.value].value,
            "" if state.value is None else state.value.name,
            swap_handedness(direction.value),
            ports[number] == target.value or part.value == control.value,
            holders.index(partner.value) if partner.value in holders else None,
        )
        for number, (part, state, partner, direction) in enumerate(of_ports)
    )
    return Outline(radius, tuple(found), frozenset(tag.value for tag in tags.values()) - {""})
