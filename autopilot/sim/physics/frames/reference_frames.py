"""The game's reference frames, all left-handed, and conversions between them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

from autopilot import vectors
from autopilot.sim.celestial.bodies import NORTH_POLE, Body
from autopilot.sim.errors import (
    ArgumentError,
    CallError,
    InvalidOperationError,
    ObjectDestroyedError,
)
from autopilot.sim.physics.debris import Drifter
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.rotation import IDENTITY
from autopilot.vectors import ZERO, Quaternion, Vector

SLOWEST_SURFACE_SPEED = 0.1
"""Below this the game refuses to give the surface velocity frame."""


class Pose(NamedTuple):
    """Where a frame is and how it moves, seen from the world.

    The world is the non-rotating frame of the body that the flown vessel is at.
    """

    origin: Vector = ZERO
    rotation: Quaternion = IDENTITY
    velocity: Vector = ZERO
    spin: Vector = ZERO

    def direction_from_world(self, direction: Vector) -> Vector:
        if self.rotation is IDENTITY:
            return direction
        return vectors.rotate(vectors.conjugate(self.rotation), direction)

    def direction_to_world(self, direction: Vector) -> Vector:
        return vectors.rotate(self.rotation, direction)

    def position_from_world(self, position: Vector) -> Vector:
        return self.direction_from_world(vectors.subtract(position, self.origin))

    def position_to_world(self, position: Vector) -> Vector:
        return vectors.add(self.origin, self.direction_to_world(position))

    def rotation_from_world(self, rotation: Quaternion) -> Quaternion:
        return vectors.quaternion_product(vectors.conjugate(self.rotation), rotation)

    def rotation_to_world(self, rotation: Quaternion) -> Quaternion:
        return vectors.quaternion_product(self.rotation, rotation)

    def velocity_at(self, world_position: Vector) -> Vector:
        """The world velocity of the point of this frame that is at `world_position`."""
        lever = vectors.subtract(world_position, self.origin)
        return vectors.add(self.velocity, vectors.cross(self.spin, lever))

    def velocity_from_world(self, world_position: Vector, velocity: Vector) -> Vector:
        relative = vectors.subtract(velocity, self.velocity_at(world_position))
        return self.direction_from_world(relative)

    def velocity_to_world(self, world_position: Vector, velocity: Vector) -> Vector:
        return vectors.add(self.direction_to_world(velocity), self.velocity_at(world_position))

    def spin_from_world(self, spin: Vector) -> Vector:
        return self.direction_from_world(vectors.subtract(spin, self.spin))

    def spin_to_world(self, spin: Vector) -> Vector:
        return vectors.add(self.direction_to_world(spin), self.spin)


@dataclass(frozen=True, slots=True)
class Frame:
    """One of the functions below, and the vessel, body or hybrid that it describes."""

    kind: Callable[[Any, float], Pose]
    owner: object

    @property
    def is_made(self) -> bool:
        return isinstance(self.owner, _Hybrid | _Relative)

    @property
    def sources(self) -> "tuple[Frame, ...]":
        """The frames that it is made from."""
        return self.owner.sources if isinstance(self.owner, _Hybrid | _Relative) else ()

    @property
    def size(self) -> int:
        """How many frames it takes to work it out."""
        return 1 + sum(source.size for source in self.sources)

    def at(self, ut: float) -> Pose:
        return self.kind(self.owner, ut)


@dataclass(frozen=True, eq=False)
class _Hybrid:
    sources: tuple[Frame, ...]
    """One for each field of a pose."""


@dataclass(frozen=True, eq=False)
class _Relative:
    sources: tuple[Frame]
    offset: Pose


_WORLD = Pose()
_LARGEST_FRAME = 200  # nesting must not let a client make one call take for ever


class Viewer(Protocol):
    vessel: Vessel


class Seen(NamedTuple):
    """A body, and the scene whose flown vessel's own body is the centre of the world."""

    body: Body
    scene: Viewer


class _Carried(NamedTuple):
    kind: Callable[[Vessel, float], Pose]
    vessel: Vessel
    scene: Viewer


def require_intact(vessel: Vessel | Drifter) -> None:
    if vessel.destroyed is not None:
        raise ObjectDestroyedError(f"The vessel no longer exists: {vessel.destroyed}")


def body_non_rotating(seen: Seen, ut: float) -> Pose:
    body, centre = seen.body, seen.scene.vessel.ground.body
    if body is centre:
        return _WORLD
    position, velocity = body.state_from(centre, ut)
    return Pose(position, IDENTITY, velocity)


def body_rotating(seen: Seen, ut: float) -> Pose:
    """x through 0°N 0°E, y through the north pole, z through 0°N 90°E."""
    position, velocity = seen.body.state_from(seen.scene.vessel.ground.body, ut)
    return Pose(position, seen.body.rotation(ut), velocity, seen.body.spin)


def body_orbital(seen: Seen, ut: float) -> Pose:
    if seen.body.orbit is None:
        raise ArgumentError(f"The {seen.body.name} has no orbit")
    centre = body_non_rotating(seen, ut)
    axes = orbital_pose(*seen.body.orbit.state_at(ut))
    return axes._replace(origin=centre.origin, velocity=centre.velocity)


def of_vessel(kind: Callable[[Vessel, float], Pose], vessel: Vessel, scene: Viewer) -> Frame:
    """The `vessel_*` poses are from the vessel's own body, which need not be the world's centre."""
    return Frame(_carried_pose, _Carried(kind, vessel, scene))


def _carried_pose(owner: _Carried, ut: float) -> Pose:
    kind, vessel, scene = owner
    pose = kind(vessel, ut)
    if vessel is scene.vessel:
        return pose
    centre, drift = vessel.body.state_from(scene.vessel.body, ut)
    return pose._replace(
        origin=vectors.add(pose.origin, centre), velocity=vectors.add(pose.velocity, drift)
    )


def vessel_fixed(vessel: Vessel, ut: float) -> Pose:
    """x right, y nose, z belly."""
    require_intact(vessel)
    spin = vessel.sensed_angular_velocity
    return Pose(vessel.position, vessel.sensed_attitude, vessel.velocity, spin)


def vessel_surface(vessel: Vessel, ut: float) -> Pose:
    """x up, y north, z east."""
    require_intact(vessel)
    return surface_pose(vessel.position, vessel.velocity)


@lru_cache(maxsize=1)  # several streams ask for it in each tick
def surface_pose(position: Vector, velocity: Vector) -> Pose:
    up = vectors.unit(position)
    north = vectors.unit(vectors.reject(NORTH_POLE, up), (1.0, 0.0, 0.0))
    spin = _sweep(position, velocity)
    cos_latitude_squared = up[0] ** 2 + up[2] ** 2
    if cos_latitude_squared > 1e-12:  # north swings about the vertical as meridians converge
        spin = vectors.add_scaled(spin, up, spin[1] * up[1] / cos_latitude_squared)
    return Pose(position, rotation_from_axes(up, north), velocity, spin)


def vessel_orbital(vessel: Vessel, ut: float) -> Pose:
    """x toward the body, y prograde, z normal."""
    require_intact(vessel)
    return orbital_pose(vessel.position, vessel.velocity)


def orbital_pose(position: Vector, velocity: Vector) -> Pose:
    prograde = vectors.unit(velocity, (1.0, 0.0, 0.0))
    inward = _square_to(prograde, vectors.scale(position, -1.0))
    rotation = rotation_from_axes(inward, prograde)
    return Pose(position, rotation, velocity, _sweep(position, velocity))


def vessel_surface_velocity(vessel: Vessel, ut: float) -> Pose:
    """x on the upward side, y along the velocity over the ground, z level and to the right."""
    require_intact(vessel)
    body, over_ground = vessel.body, vessel.surface_velocity
    if vectors.norm(over_ground) < SLOWEST_SURFACE_SPEED:
        raise InvalidOperationError("The surface velocity frame is undefined for a vessel at rest")
    # Like the game's, this rate is that of a free fall and leaves out the roll about the track.
    change = vectors.subtract(
        body.gravity(vessel.position), vectors.cross(body.spin, vessel.velocity)
    )
    spin = _sweep(over_ground, change)
    return pose_along(vessel.position, vectors.unit(over_ground), vessel.velocity, spin)


def pose_along(position: Vector, ahead: Vector, velocity: Vector, spin: Vector = ZERO) -> Pose:
    """y along the unit vector `ahead`, and x on its upward side."""
    return Pose(position, rotation_from_axes(_square_to(ahead, position), ahead), velocity, spin)


def hybrid(position: Frame, rotation: Frame, velocity: Frame, spin: Frame) -> Frame:
    # A hybrid of hybrids refers straight to the plain frames, so that nesting costs nothing.
    sources = tuple(
        frame.owner.sources[field] if isinstance(frame.owner, _Hybrid) else frame
        for field, frame in enumerate((position, rotation, velocity, spin))
    )
    return _bounded(Frame(hybrid_pose, _Hybrid(sources)))


def relative(parent: Frame, offset: Pose) -> Frame:
    return _bounded(Frame(_relative_pose, _Relative((parent,), offset)))


def _bounded(frame: Frame) -> Frame:
    if frame.size > _LARGEST_FRAME:
        raise CallError(f"The simulator makes a frame from {_LARGEST_FRAME} others at most")
    return frame


def _relative_pose(owner: _Relative, ut: float) -> Pose:
    parent, offset = owner.sources[0].at(ut), owner.offset
    origin = parent.position_to_world(offset.origin)
    return Pose(
        origin,
        parent.rotation_to_world(offset.rotation),
        parent.velocity_to_world(origin, offset.velocity),
        parent.spin_to_world(offset.spin),
    )


def hybrid_pose(owner: _Hybrid, ut: float) -> Pose:
    a, b, c, d = (frame.at(ut) for frame in owner.sources)
    return Pose(a.origin, b.rotation, c.velocity, d.spin)


def _sweep(vector: Vector, change: Vector) -> Vector:
    """The angular velocity of a changing vector's direction."""
    return vectors.scale(vectors.cross(vector, change), 1 / vectors.dot(vector, vector))


def _square_to(axis: Vector, wanted: Vector) -> Vector:
    """The unit vector square to `axis` that is nearest to `wanted`; any, if they are in line."""
    for candidate in (vectors.unit(wanted), NORTH_POLE):
        square = vectors.reject(candidate, axis)
        if vectors.norm(square) > 1e-9:
            return vectors.unit(square)
    return (1.0, 0.0, 0.0)


def rotation_from_axes(x: Vector, y: Vector) -> Quaternion:
    z = vectors.cross(x, y)
    # Each row is the quaternion times one of its own components; the longest is the most exact.
    a, b, c, d = max(
        (1 + x[0] - y[1] - z[2], (1 + x[0] - y[1] - z[2], x[1] + y[0], x[2] + z[0], y[2] - z[1])),
        (1 - x[0] + y[1] - z[2], (x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2])),
        (1 - x[0] - y[1] + z[2], (x[2] + z[0], y[2] + z[1], 1 - x[0] - y[1] + z[2], x[1] - y[0])),
        (1 + x[0] + y[1] + z[2], (y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2])),
    )[1]
    length = math.hypot(a, b, c, d)
    return (a / length, b / length, c / length, d / length)
