"""A second vessel and the two docking ports, from one tick's readings.

Beyond a few hundred metres the game has a vessel on rails, and reports it where it will be a tick
later: 45 m on, in a low orbit. No reading says when, so each position is held against the orbit.
"""

from typing import NamedTuple

from autopilot import vectors
from autopilot.control.estimators.axis import GAME_TICK
from autopilot.ksp.telemetry.decoding import stick_axes_of, swap_handedness
from autopilot.orbits.encounters import Coast
from autopilot.state.vessels import PortPair, PortPose
from autopilot.vectors import Quaternion, Vector

# At this rate, one tick lasts as long as so many ordinary ones.
FASTEST_PHYSICS_WARP = 4


class PortReadings(NamedTuple):
    position: Vector
    rotation: Quaternion
    state: str


class OtherReadings(NamedTuple):
    """As the game sends them. Those of the vessel are None once it has ceased to exist."""

    position: Vector | None
    velocity: Vector | None
    angular_velocity: Vector | None = None
    ports: tuple[PortReadings, PortReadings] | None = None


def set_back(reported: Coast, expected: Vector) -> Coast:
    """By as many ticks as it is ahead of where it should be."""
    speed = max(vectors.norm(reported.velocity), 1.0)
    lead = vectors.dot(vectors.subtract(reported.position, expected), reported.velocity) / speed**2
    seconds = GAME_TICK * min(max(round(lead / GAME_TICK), 0), FASTEST_PHYSICS_WARP)
    if not seconds:
        return reported
    return reported._replace(position=reported.at(reported.time - seconds).position)


def decode_other(
    readings: OtherReadings, before: Coast, ut: float
) -> tuple[Coast | None, PortPair | None]:
    other, shift = None, vectors.ZERO
    if readings.position and readings.velocity:
        seen = Coast(before.mu, ut, *map(swap_handedness, (readings.position, readings.velocity)))
        other = set_back(seen, before.at(ut).position)
        shift = vectors.subtract(other.position, seen.position)
    if readings.ports is None:
        return other, None
    own, theirs = (
        PortPose(vectors.add(swap_handedness(position), back), stick_axes_of(rotation), state)
        for (position, rotation, state), back in zip(
            readings.ports, (vectors.ZERO, shift), strict=True
        )
    )
    spin = vectors.scale(swap_handedness(readings.angular_velocity or vectors.ZERO), -1.0)
    return other, PortPair(own, theirs, spin)
