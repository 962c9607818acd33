"""Lifting surfaces: fins, control surfaces, and the blunt base of a capsule."""

import math
from collections.abc import Sequence

from autopilot.sim.craft.air.cubes import Surface
from autopilot.sim.craft.air.curves import CELLS, Curves
from autopilot.sim.craft.parts import Part
from autopilot.vectors import Vector, cross, dot, reject, rotate, subtract, unit


def is_lifting(part: Part) -> bool:
    node = part.keys.lift_node
    is_covered = node is not None and any(dot(node, end) > 0.5 for end in part.joints.values())
    return part.keys.lift_coefficient > 0 and not is_covered


def steers(part: Part, axis: str) -> bool:
    return part.switched.get(axis, axis in part.keys.steers)


class _Wing:
    def __init__(self, surface: Surface, centre: Vector) -> None:
        part, keys = surface.part, surface.part.keys
        self.part, self.area, self.share = part, keys.lift_coefficient, keys.moving_share
        self.drag_area, self.one_sided = self.area * keys.wing_drag, keys.one_sided
        self.is_perpendicular = keys.perpendicular_lift
        whole, self.speed = math.radians(keys.deflection), math.radians(keys.actuator_speed)
        self.range = whole * abs(part.authority)
        self.rest = whole * part.switched.get("deployed", False)
        self.rest *= -1 if part.switched.get("inverted") else 1
        place, normal = surface.lift_place, rotate(part.turn, keys.lift_direction)
        self.geometry = (*place, *normal, *cross(place, normal))
        self.chord = chord = unit(reject(rotate(part.turn, (0.0, 1.0, 0.0)), normal))
        self.lever = x, _, z = subtract(place, centre)
        self.radius = math.hypot(x, z)
        around = (z * normal[0] - x * normal[2]) / self.radius if self.radius > 0.01 else 0.0
        turns = {"pitch": normal[2], "roll": around, "yaw": -normal[0]}
        sense = chord[1] * math.copysign(1.0, part.authority)
        self.weights = [sense * turn * steers(part, axis) for axis, turn in turns.items()]
        """How far it turns for each input, while it is ahead of the centre of mass."""
        self.swept = [self.area * lever**2 for lever in cross(self.lever, normal)]


class Wings:
    """All results are over the dynamic pressure, and torques are about the craft's origin."""

    def __init__(self, surfaces: Sequence[Surface], curves: Curves, centre: Vector) -> None:
        self._curves = curves
        kinds: dict[str, list[_Wing]] = {}
        for surface in surfaces:
            if is_lifting(surface.part) and not surface.is_shielded:
                kinds.setdefault(surface.part.keys.lift_curves, []).append(_Wing(surface, centre))
        wings = [wing for group in kinds.values() for wing in group]
        self._groups = [(*curves.of_wings(kind), group) for kind, group in kinds.items()]
        self._lift_mach = curves.of_wings("wing")[1]
        self.are_fitted = bool(wings)
        most = 2 * curves.factors.wing_lift  # the slope of the lift at low speed
        self.swept = [most * sum(wing.swept[axis] for wing in wings) for axis in range(3)]
        """Bounds the torque with which they resist a turn, over its rate and half the mass flux."""
        # For each axis: the force at full input, and its first and second moments.
        self._authority = [[0.0] * 3 for _ in range(3)]
        for wing in wings:
            sine = math.sin(wing.range)
            base, slope, _, _ = curves.of_wings(wing.part.keys.lift_curves)[0][int(sine * CELLS)]
            lift = base + slope * sine
            force, y = curves.factors.wing_lift * wing.area * wing.share * lift, wing.geometry[1]
            for sums, weight, lever in zip(
                self._authority, wing.weights, (y, wing.radius, y), strict=True
            ):
                for order in range(3):
                    sums[order] += force * weight**2 * lever**order
        self.can_steer = any(sums[0] for sums in self._authority)

    def reported_torque(self, mach: float, centre_y: float) -> Vector:
        """At full input. The game multiplies by the lever once too often."""
        share, ((a, b, c), (_, _, roll), (d, e, f)) = self._lift_mach.at(mach), self._authority
        pitch, yaw = c + centre_y * (a * centre_y - 2 * b), f + centre_y * (d * centre_y - 2 * e)
        return (share * abs(pitch), share * roll, share * abs(yaw))

    def step(
        self, way: Vector, turning: Vector, centre: Vector, mach: float, inputs: Vector, dt: float
    ) -> tuple[float, Vector, Vector, Vector, Vector, Vector]:
        """`turning` is the rates over the speed. Gives the drag and the drag times its place, the
        lift and its torque, and the force and the torque that the deflections add."""
        factors, (x, y, z), (wx, wy, wz) = self._curves.factors, way, turning
        ox, oy, oz = subtract(way, cross(turning, centre))  # the motion of the origin
        (pitch, roll, yaw), centre_y, sin, cos = inputs, centre[1], math.sin, math.cos
        drag = dx = dy = dz = fx = fy = fz = tx = ty = tz = 0.0
        sx = sy = sz = ux = uy = uz = 0.0
        for table, lift_mach, drag_mach, wings in self._groups:
            lifting = factors.wing_lift * lift_mach.at(mach)
            dragging = factors.wing_drag * drag_mach.at(mach)
            for wing in wings:  # written out, for speed
                px, py, pz, nx, ny, nz, mx, my, mz = wing.geometry
                sine = nx * ox + ny * oy + nz * oz + mx * wx + my * wy + mz * wz
                if sine < 0.0 and wing.one_sided:
                    continue
                size, push = (sine, -lifting) if sine > 0.0 else (-sine, lifting)
                a, b, c, d = table[int(size * CELLS) if size < 1.0 else CELLS]
                lift, resisting = wing.area * push * (a + b * size), wing.drag_area * dragging
                back = resisting * (c + d * size)
                if wing.is_perpendicular:
                    back += lift * sine
                if (limit := wing.range) or wing.rest or wing.part.deflection:
                    a, b, c = wing.weights
                    asked = a * pitch + c * yaw
                    asked = b * roll + (asked if py > centre_y else -asked)
                    asked = limit if asked > 1 else -limit if asked < -1 else limit * asked
                    asked += wing.rest
                    angle, most = wing.part.deflection, wing.speed * dt
                    if not -most < asked - angle < most:
                        asked = angle + math.copysign(most, asked - angle)
                    wing.part.deflection = asked
                    if asked:
                        (a, b, c), share = wing.chord, wing.share
                        tilt, cosine = sin(asked) * (a * x + b * y + c * z), cos(asked)
                        sine = sine * cosine + tilt
                        size, push = (sine, -lifting) if sine > 0.0 else (-sine, lifting)
                        a, b, c, d = table[int(size * CELLS) if size < 1.0 else CELLS]
                        turned = wing.area * push * (a + b * size)
                        back += share * (resisting * (c + d * size) - back - turned * tilt)
                        more = share * (turned * cosine - lift)
                        sx, sy, sz = sx + more * nx, sy + more * ny, sz + more * nz
                        ux, uy, uz = ux + more * mx, uy + more * my, uz + more * mz
                fx, fy, fz = fx + lift * nx, fy + lift * ny, fz + lift * nz
                tx, ty, tz = tx + lift * mx, ty + lift * my, tz + lift * mz
                drag += back
                dx, dy, dz = dx + back * px, dy + back * py, dz + back * pz
        return drag, (dx, dy, dz), (fx, fy, fz), (tx, ty, tz), (sx, sy, sz), (ux, uy, uz)
