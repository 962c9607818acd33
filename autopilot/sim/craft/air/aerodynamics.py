"""The air's force and torque on a whole craft: its cubes and its wings together."""

import math
from collections.abc import Sequence

from autopilot.sim.celestial.atmosphere import Air
from autopilot.sim.craft.air.cube_loads import CubeLoads
from autopilot.sim.craft.air.cubes import Surface
from autopilot.sim.craft.air.curves import Curves
from autopilot.sim.craft.air.wings import Wings
from autopilot.sim.craft.balance import Balance
from autopilot.sim.craft.keys.vessel import AeroKeys
from autopilot.sim.curves import Polyline
from autopilot.vectors import ZERO, Vector, add, add_scaled, dot, reject, scale

# End on, the slope of the lift would be 0/0, so it is taken from no less than this sine.
_SMALL_SINE = 0.1


class Aerodynamics:
    """After `step`, the attributes hold that tick's results in vessel axes."""

    def __init__(
        self,
        surfaces: Sequence[Surface],
        curves: Curves,
        centre: Vector,
        own: AeroKeys | None = None,
        drag_factor: float = 1.0,
        bases_lift: bool = True,
    ) -> None:
        self.curves, self._own, self.drag_factor = curves, own, drag_factor
        self._own_drag = Polyline(*zip(*own.drag, strict=True)) if own and own.drag else None
        wings = [s for s in surfaces if bases_lift or s.part.keys.lift_curves != "capsule"]
        self._cubes, self._wings = CubeLoads(surfaces, curves), Wings(wings, curves, centre)
        hull = [
            (sum(face.area for face in each.faces), each.drag_place[1] - centre[1])
            for each in surfaces
            if each.has_drag
        ]
        area = sum(area for area, _ in hull)
        self._spread = sum(area * lever**2 for area, lever in hull) / area if area else 0.0
        self.rest()

    def rest(self) -> None:
        self.force: Vector = ZERO
        self.torque: Vector = ZERO
        self.steering: Vector = ZERO
        """Of the control surfaces, in the sense of the inputs."""
        self._way: Vector = ZERO
        self._flow = (0.0, 0.0, 0.0)

    @property
    def drag(self) -> Vector:
        return scale(self._way, dot(self.force, self._way))

    @property
    def lift(self) -> Vector:
        return reject(self.force, self._way)

    @property
    def reported_torque(self) -> Vector:
        pressure, mach, centre_y = self._flow
        if not (pressure and self._wings.can_steer):
            return ZERO
        return scale(self._wings.reported_torque(mach, centre_y), pressure * self._way[1] ** 2)

    def step(
        self, air: Air, motion: Vector, rates: Vector, inputs: Vector, balance: Balance, dt: float
    ) -> None:
        """`motion` is the velocity through the air, which must not be zero."""
        (x, y, z), centre, inertia = motion, balance.centre, balance.inertia
        speed = math.hypot(x, y, z)
        x, y, z = self._way = way = (x / speed, y / speed, z / speed)
        flux, mach = air.density * speed / 2.0, speed / air.sound_speed
        pressure, reynolds = flux * speed, self.curves.reynolds.at(2.0 * flux)
        self._flow = pressure, mach, centre[1]

        # Up to the end, forces are over the dynamic pressure and torques about the craft's origin.
        drag, (dx, dy, dz), (fx, fy, fz), (tx, ty, tz) = self._cubes.at(way, mach)
        drag, dx, dy, dz = drag * reynolds, dx * reynolds, dy * reynolds, dz * reynolds
        (cx, cy, cz), (ix, iy, iz), (p, q, r) = centre, inertia, rates
        # A turning hull's ends meet the air at an angle, which resists the turn.
        slope = drag + math.hypot(fx, fy, fz) / max(math.hypot(x, z), _SMALL_SINE)
        damping = min(flux * slope * self._spread, ix / dt, iz / dt)
        push = steering = ZERO
        if self._wings.are_fitted:  # written out, for speed
            # Wings feel the turn that will be left after this tick, or they would overcorrect it.
            (a, b, c), most = self._wings.swept, pressure * dt
            a, b, c = speed + most * a / ix, speed + most * b / iy, speed + most * c / iz
            more, moment, lift, twist, push, (a, b, c) = self._wings.step(
                way, (p / a, q / b, r / c), centre, mach, inputs, dt
            )
            drag += more
            dx, dy, dz = dx + moment[0], dy + moment[1], dz + moment[2]
            fx, fy, fz = fx + lift[0], fy + lift[1], fz + lift[2]
            tx, ty, tz = tx + twist[0], ty + twist[1], tz + twist[2]
            sx, sy, sz = push
            steering = (cy * sz - cz * sy - a, cz * sx - cx * sz - b, cx * sy - cy * sx - c)
        factor = self.drag_factor
        drag *= factor
        force = fx, fy, fz = fx - drag * x, fy - drag * y, fz - drag * z
        torque = (
            tx + factor * (y * dz - z * dy) - cy * fz + cz * fy,
            ty + factor * (z * dx - x * dz) - cz * fx + cx * fz,
            tz + factor * (x * dy - y * dx) - cx * fy + cy * fx,
        )
        if self._own is not None:
            force, torque = self._with_own_figures(self._own, force, torque, mach, reynolds)
        (fx, fy, fz), (tx, ty, tz), (a, b, c) = add(force, push), torque, steering

        # However light the craft, one tick of air can do no more than stop it or turn it a radian.
        turn = math.hypot(tx / ix, ty / iy, tz / iz, a / ix, b / iy, c / iz) * dt
        slowing = math.hypot(fx, fy, fz) / (balance.mass * speed)
        if (excess := pressure * dt * (turn if turn > slowing else slowing)) > 1.0:
            pressure /= excess
        self.force = (pressure * fx, pressure * fy, pressure * fz)
        self.steering = (pressure * a, pressure * b, pressure * c)
        self.torque = (pressure * tx - damping * p, pressure * ty, pressure * tz - damping * r)

    def _with_own_figures(
        self, own: AeroKeys, force: Vector, torque: Vector, mach: float, reynolds: float
    ) -> tuple[Vector, Vector]:
        x, cosine, z = way = self._way
        sine, factor = math.hypot(x, z), reynolds * self.drag_factor
        drag, lift = -dot(force, way), reject(force, way)
        end = self._cubes.at((0.0, math.copysign(1.0, cosine), 0.0), mach)[0] * abs(cosine) * factor
        side = drag - end if own.side_drag is None else own.side_drag * sine * factor
        if self._own_drag is not None:
            end = self._own_drag.at(mach) * abs(cosine) * factor
        if own.lift is not None:
            lift = scale((-cosine * x, sine * sine, -cosine * z), own.lift * cosine)
        if own.stability is not None:
            torque = (own.stability * z, torque[1], -own.stability * x)
        return add_scaled(lift, way, -max(0.0, end + side)), torque
