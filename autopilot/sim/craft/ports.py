"""Which way each docking port of a new craft faces, and what was joined to it in the editor."""

import math

from autopilot import vectors
from autopilot.sim.craft.parts import Part, Port, PortState
from autopilot.vectors import Quaternion, Vector

OUTWARD: Vector = (0.0, 1.0, 0.0)


def fit_ports(root: Part) -> None:
    for part in root.subtree():
        if part.keys.kind != "port":
            continue
        facing = _facing(part)
        is_sideways = part.keys.facing is not None and abs(part.keys.facing[1]) < 0.5
        reach = (part.keys.diameter if is_sideways else part.length) / 2
        part.port = port = Port(turn_onto(OUTWARD, facing), reach)
        for other in part.joints:
            if vectors.dot(vectors.unit(vectors.subtract(other.centre, part.centre)), facing) > 0.7:
                port.state, port.partner = PortState.DOCKED, other
        if part.keys.shielded and port.partner is None:
            port.state = PortState.SHIELDED


def turn_onto(start: Vector, end: Vector) -> Quaternion:
    """The shortest, between unit vectors."""
    spare = (0.0, 0.0, 1.0) if abs(start[0]) > 0.9 else (1.0, 0.0, 0.0)
    axis = vectors.unit(vectors.cross(start, end), vectors.unit(vectors.reject(spare, start)))
    angle = vectors.angle_between(start, end)
    return vectors.quaternion_from_rotation_vector(vectors.scale(axis, angle))


def _facing(part: Part) -> Vector:
    keys, host = part.keys, part.parent
    if keys.facing or keys.rotation:
        return vectors.rotate(part.turn, keys.facing or OUTWARD)
    assert host is not None
    if part.is_radial:
        return (math.cos(part.azimuth), 0.0, math.sin(part.azimuth))
    away = math.copysign(1.0, part.centre[1] - host.centre[1])
    is_the_second_of_a_pair = host.port is not None and host.port.partner is part
    return (0.0, -away if is_the_second_of_a_pair else away, 0.0)
