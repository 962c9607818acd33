"""Docking ports at work: their magnets, and the capture."""

import math
from itertools import product
from typing import NamedTuple

from autopilot import vectors
from autopilot.sim.craft.parts import Part, PortState
from autopilot.sim.craft.ports import OUTWARD
from autopilot.sim.physics import merging
from autopilot.sim.physics.collisions import collide
from autopilot.sim.physics.scene import FlightScene
from autopilot.sim.physics.vessel import Vessel
from autopilot.vectors import Vector

# Distances are in metres between the mating faces, and cosines are of their misalignment.
MAGNETS_ON, MAGNETS_COSINE, REENGAGE_DISTANCE = 0.5, 0.7, 1.0
MAGNET_STRENGTH, _LEAST_SQUARED_GAP = 1000.0, 0.05
CAPTURE_GAP, CAPTURE_COSINE, CAPTURE_SPEED = 0.06, 0.998, 0.3


class Face(NamedTuple):
    """A port's, in the world."""

    vessel: Vessel
    part: Part
    place: Vector
    outward: Vector


def face_of(vessel: Vessel, part: Part) -> Face:
    place, turn = part.mating_face()
    outward = vectors.rotate(vessel.rotation.attitude, vectors.rotate(turn, OUTWARD))
    return Face(vessel, part, vessel.place_of(place), outward)


def meet_bystanders(scene: FlightScene, dt: float) -> None:
    """After a tick of free motion."""
    for other in list(scene.bystanders):
        flown = scene.vessel
        if other.destroyed or flown.destroyed or other.is_debris:
            continue
        _rearm_distant_ports(flown, other)
        if other.packed_on is not None or other.body is not flown.body:
            continue
        drawn = _drawn_together(flown, other, scene.ut)
        for ours, theirs in drawn:
            _pull(ours, theirs, dt)
        collide(flown, other, scene.ut, dt)
        for ours, theirs in drawn:
            if _is_captured(ours, theirs) and not (flown.failing or other.failing):
                merging.merge(scene, (flown, ours.part), (other, theirs.part))
                break


def _rearm_distant_ports(flown: Vessel, other: Vessel) -> None:
    for one, two in ((flown, other), (other, flown)):
        for part in one.craft.ports:
            port = part.port
            if not port or port.state not in (PortState.DOCKING, PortState.UNDOCKING):
                continue
            if port.partner is not None and port.partner in two.craft.parts:
                theirs = port.partner.mating_face()[0] if port.partner.port else port.partner.centre
                if math.dist(face_of(one, part).place, two.place_of(theirs)) > REENGAGE_DISTANCE:
                    port.state, port.partner = PortState.READY, None


def _drawn_together(flown: Vessel, other: Vessel, ut: float) -> list[tuple[Face, Face]]:
    reach = flown.craft.hull.reach + other.craft.hull.reach + REENGAGE_DISTANCE
    if math.dist(flown.position, other.position) > reach:
        return []
    pairs = []
    faces = ([face_of(vessel, part) for part in vessel.craft.ports] for vessel in (flown, other))
    for ours, theirs in product(*faces):
        a, b = ours.part.port, theirs.part.port
        assert a is not None
        assert b is not None
        if a.state_at(ut) is b.state_at(ut) is PortState.READY and _attract(ours, theirs):
            a.state = b.state = PortState.DOCKING
            a.partner, b.partner = theirs.part, ours.part
            flown.events.append((ut, f"magnets: {other.name}"))
        if a.state is PortState.DOCKING and a.partner is theirs.part:
            pairs.append((ours, theirs))
    return pairs


def _attract(ours: Face, theirs: Face) -> bool:
    one, other = (face.part.keys.port_size or face.part.keys.diameter for face in (ours, theirs))
    return (
        math.isclose(one, other, rel_tol=0.01)
        and math.dist(ours.place, theirs.place) < MAGNETS_ON
        and -vectors.dot(ours.outward, theirs.outward) > MAGNETS_COSINE
    )


def _pull(ours: Face, theirs: Face, dt: float) -> None:
    gap = vectors.subtract(theirs.place, ours.place)
    strength = MAGNET_STRENGTH / max(vectors.dot(gap, gap), _LEAST_SQUARED_GAP) * dt
    twist = vectors.cross(theirs.outward, ours.outward)
    for face, signed in ((ours, strength), (theirs, -strength)):
        face.vessel.strike(face.place, vectors.scale(gap, signed), vectors.scale(twist, signed))


def _is_captured(ours: Face, theirs: Face) -> bool:
    speed = math.dist(ours.vessel.velocity_at(ours.place), theirs.vessel.velocity_at(theirs.place))
    return (
        math.dist(ours.place, theirs.place) < CAPTURE_GAP
        and -vectors.dot(ours.outward, theirs.outward) > CAPTURE_COSINE
        and speed <= CAPTURE_SPEED
    )
