"""A rigid body against a plane: no bounce, and Coulomb friction. All is in vessel axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from autopilot.vectors import (
    ZERO,
    Vector,
    add,
    add_scaled,
    cross,
    dot,
    norm,
    reject,
    scale,
    subtract,
    unit,
)

FRICTION = 0.8
"""An assumption: a craft slides on slopes above 39°."""
_ROUNDS = 12


@dataclass
class Impact:
    """`velocity` and `rates` are relative to the ground. Points are from the centre of mass."""

    mass: float
    inertia: Vector
    velocity: Vector
    rates: Vector
    normal: Vector

    def velocity_of(self, point: Vector) -> Vector:
        return add(self.velocity, cross(self.rates, point))

    def is_stopped_by(self, points: Sequence[Vector]) -> bool:
        """Whether the impulse that ends all motion is one that these points can give."""
        normal, impulse = self.normal, scale(self.velocity, -self.mass)
        pressing = dot(impulse, normal)
        spare_grip = FRICTION * pressing - norm(reject(impulse, normal))
        if len(points) < 3 or spare_grip <= 0:
            return False
        (x, y, z), inertia = self.rates, self.inertia
        angular = (-x * inertia[0], -y * inertia[1], -z * inertia[2])
        below = scale(normal, dot(points[0], normal))
        moment = subtract(angular, cross(below, impulse))
        centre_of_pressure = add_scaled(below, cross(normal, moment), 1 / pressing)
        spokes = [reject(subtract(point, centre_of_pressure), normal) for point in points]
        twist = dot(subtract(angular, cross(centre_of_pressure, impulse)), normal)
        return abs(twist) <= spare_grip * min(map(norm, spokes)) and _surround(spokes, normal)

    def resolve(self, points: Sequence[Vector], closing_speeds: Sequence[float]) -> None:
        """Leaves no point sinking faster than its closing speed, by rounds of impulses."""
        normal = self.normal
        masses = [self._mass_at(point, normal) for point in points]
        pushes, grips = [0.0] * len(points), [ZERO] * len(points)
        for _ in range(_ROUNDS):
            for index, point in enumerate(points):
                excess = -dot(self.velocity_of(point), normal) - closing_speeds[index]
                push = max(0.0, pushes[index] + excess * masses[index])
                if not push and not pushes[index]:
                    continue
                self._apply(point, scale(normal, push - pushes[index]))
                slip = reject(self.velocity_of(point), normal)
                grip = add_scaled(grips[index], slip, -self._mass_at(point, unit(slip)))
                if norm(grip) > FRICTION * push:
                    grip = scale(unit(grip), FRICTION * push)
                self._apply(point, subtract(grip, grips[index]))
                pushes[index], grips[index] = push, grip

    def _turn_from(self, point: Vector, impulse: Vector) -> Vector:
        (x, y, z), inertia = cross(point, impulse), self.inertia
        return (x / inertia[0], y / inertia[1], z / inertia[2])

    def _mass_at(self, point: Vector, direction: Vector) -> float:
        """The mass that a push there, and that way, seems to meet."""
        return 1 / (1 / self.mass + dot(self._turn_from(point, direction), cross(point, direction)))

    def _apply(self, point: Vector, impulse: Vector) -> None:
        self.velocity = add_scaled(self.velocity, impulse, 1 / self.mass)
        self.rates = add(self.rates, self._turn_from(point, impulse))


def _surround(spokes: Sequence[Vector], normal: Vector) -> bool:
    """Whether their common start is inside the polygon of their ends."""
    first, second = spokes[0], cross(normal, spokes[0])
    angles = sorted(math.atan2(dot(spoke, second), dot(spoke, first)) for spoke in spokes)
    return all(b - a < math.pi for a, b in pairwise([*angles, angles[0] + math.tau]))
