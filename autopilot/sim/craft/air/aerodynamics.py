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
from autopilot.vectors import ZERO, Vector, add, add_scaled, cross, dot, reject, scale, subtract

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
    ) -> None:
        self._curves, self._own, self._drag_factor = curves, own, drag_factor
        self._own_drag = Polyline(*zip(*own.drag, strict=True)) if own and own.drag else None
        self._cubes, self._wings = CubeLoads(surfaces, curves), Wings(surfaces, curves, centre)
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
        speed, centre, inertia = math.hypot(*motion), balance.centre, balance.inertia
        self._way = way = (motion[0] / speed, motion[1] / speed, motion[2] / speed)
        flux, mach = air.density * speed / 2, speed / air.sound_speed
        pressure, reynolds = flux * speed, self._curves.reynolds.at(2 * flux)
        self._flow = pressure, mach, centre[1]

        # Up to the end, forces are over the dynamic pressure and torques about the craft's origin.
        drag, drag_moment, lift, torque = self._cubes.at(way, mach)
        drag, drag_moment = drag * reynolds, scale(drag_moment, reynolds)
        # A turning hull's ends meet the air at an angle, which resists the turn.
        slope = drag + math.hypot(*lift) / max(math.hypot(way[0], way[2]), _SMALL_SINE)
        damping = min(flux * slope * self._spread, inertia[0] / dt, inertia[2] / dt)
        push = steering = ZERO
        if self._wings.are_fitted:
            # Wings feel the turn that will be left after this tick, or they would overcorrect it.
            (a, b, c), most = self._wings.swept, flux * dt * speed
            turning = (
                rates[0] / (speed + most * a / inertia[0]),
                rates[1] / (speed + most * b / inertia[1]),
                rates[2] / (speed + most * c / inertia[2]),
            )
            loads = self._wings.step(way, turning, centre, mach, inputs, dt)
            drag, drag_moment = drag + loads[0], add(drag_moment, loads[1])
            lift, torque, push = add(lift, loads[2]), add(torque, loads[3]), loads[4]
            steering = subtract(cross(centre, push), loads[5])
        force = add_scaled(lift, way, -drag * self._drag_factor)
        torque = add_scaled(torque, cross(way, drag_moment), self._drag_factor)
        torque = subtract(torque, cross(centre, force))
        if self._own is not None:
            force, torque = self._with_own_figures(self._own, force, torque, mach, reynolds)
        force = add(force, push)

        # However light the craft, one tick of air can do no more than stop it.
        if (size := math.hypot(*force)) * pressure * dt > balance.mass * speed:
            pressure = balance.mass * speed / (size * dt)
        self.force, self.steering = scale(force, pressure), scale(steering, pressure)
        self.torque = (
            pressure * torque[0] - damping * rates[0],
            pressure * torque[1],
            pressure * torque[2] - damping * rates[2],
        )

    def _with_own_figures(
        self, own: AeroKeys, force: Vector, torque: Vector, mach: float, reynolds: float
    ) -> tuple[Vector, Vector]:
        x, cosine, z = way = self._way
        sine, factor = math.hypot(x, z), reynolds * self._drag_factor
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
