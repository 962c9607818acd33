"""Other vessels, docking ports and thrusters, as the game tells of them."""

from typing import NamedTuple

from autopilot.orbits.encounters import Coast
from autopilot.vectors import Matrix, Vector


class Vessel(NamedTuple):
    number: int
    """Its place in the game's list."""
    name: str
    body: str
    coast: Coast
    """Up to a tick out, if it is far off."""
    is_landed: bool = False
    is_target: bool = False
    is_ours: bool = False


class Traffic(NamedTuple):
    vessels: tuple[Vessel, ...] = ()
    target_body: str = ""


class Port(NamedTuple):
    number: int
    """Its place among its vessel's ports."""
    make: str
    """The game's name for the part."""
    tag: str
    state: str
    """As kRPC names it, or empty if it will not say."""
    direction: Vector
    """Out of it, in inertial axes."""
    is_chosen: bool = False
    """The player has made it the target, or the control point."""
    partner: int | None = None
    """The port that it is docked to."""


class Outline(NamedTuple):
    radius: float
    """No part is further from the centre of mass."""
    ports: tuple[Port, ...]
    tags: frozenset[str]


class PortPose(NamedTuple):
    position: Vector
    axes: Matrix
    """Right, belly and outward, in the inertial frame."""
    state: str


class PortPair(NamedTuple):
    own: PortPose
    theirs: PortPose
    spin: Vector
    """Of the other vessel, in inertial axes."""


class ThrusterReport(NamedTuple):
    """The game's word, which can be several times too strong."""

    along: Vector
    against: Vector
    """The force that way along each stick axis, unsigned."""
    propellants: frozenset[str]
    isp: float
