"""Thruster blocks. Each has four nozzles: forward, back, and both ways around its host."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from autopilot import vectors
from autopilot.sim.celestial.bodies import STANDARD_GRAVITY
from autopilot.sim.craft.balance import Balance, moments_in
from autopilot.sim.craft.engines import Supply, isp_curve
from autopilot.sim.craft.parts import DENSITIES, MONOPROPELLANT, Part
from autopilot.sim.curves import Hermite
from autopilot.sim.rotation import IDENTITY
from autopilot.vectors import ZERO, Quaternion, Vector, add_scaled, cross, dot, rotate, scale

AXES = ("pitch", "roll", "yaw", "forward", "right", "up")
_DEAD_ZONE = 0.05


class _Nozzle(NamedTuple):
    place: Vector
    push: Vector
    """The direction of the force on the vessel."""
    flow: float
    isp: Hermite
    unlimited_flow: float

    def thrust(self, pressure_atm: float, limited: bool = True) -> float:
        flow = self.flow if limited else self.unlimited_flow
        return flow * STANDARD_GRAVITY * self.isp.at(pressure_atm)


class Thrusters:
    def __init__(self, parts: Sequence[Part]) -> None:
        self._supply = Supply(MONOPROPELLANT, parts)
        self._nozzles: dict[tuple[bool, ...], list[_Nozzle]] = {}
        """By the axes that their blocks follow."""
        self._reported: list[_Nozzle] = []
        for part in parts:
            if part.keys.kind == "rcs":
                *firing, fifth = _nozzles_of(part)
                follows = tuple(part.switched.get(axis, True) for axis in AXES)
                self._nozzles.setdefault(follows, []).extend(firing)
                self._reported += [*firing, *firing, fifth] if part.keys.spare_nozzles else firing

    def available_torque(self, centre: Vector, pressure_atm: float, limited: bool = True) -> Vector:
        """As kRPC has it: every nozzle at full thrust. The mean of each axis's two directions."""
        pitch = roll = yaw = 0.0
        for nozzle in self._reported if self._supply.amount else ():
            x, y, z = cross(vectors.subtract(nozzle.place, centre), nozzle.push)
            half_thrust = nozzle.thrust(pressure_atm, limited) / 2
            pitch += half_thrust * abs(x)
            roll += half_thrust * abs(y)
            yaw += half_thrust * abs(z)
        return (pitch, roll, yaw)

    def available_force(
        self, point: Quaternion, pressure_atm: float, limited: bool = True
    ) -> tuple[Vector, Vector]:
        """As kRPC has it, along the control point's axes and against them. Unless `limited`, it
        takes no notice of the limiter or of the tanks."""
        along = against = ZERO
        for nozzle in self._reported if self._supply.amount or not limited else ():
            push = rotate(vectors.conjugate(point), nozzle.push)
            x, y, z = scale(push, nozzle.thrust(pressure_atm, limited))
            along = vectors.add(along, (max(x, 0.0), max(y, 0.0), max(z, 0.0)))
            against = vectors.add(against, (min(x, 0.0), min(y, 0.0), min(z, 0.0)))
        return along, against

    def fire(
        self,
        axes: Sequence[float],
        pressure_atm: float,
        balance: Balance,
        dt: float,
        point: Quaternion = IDENTITY,
    ) -> tuple[Vector, Vector]:
        """The force in the craft's axes, and the torque in the sense of the inputs. `axes` are
        those of the control point."""
        force, torque, mass = ZERO, ZERO, 0.0
        for follows, nozzles in self._nozzles.items():
            pitch, roll, yaw, forward, right, up = inputs = [
                value if is_on and abs(value) >= _DEAD_ZONE else 0.0
                for value, is_on in zip(axes, follows, strict=True)
            ]
            turn, shift = rotate(point, (-pitch, -roll, -yaw)), rotate(point, (right, forward, -up))
            axis = vectors.unit(turn)
            for nozzle in nozzles if any(inputs) else ():
                lever, push = vectors.subtract(nozzle.place, balance.centre), nozzle.push
                helps = max(0.0, dot(push, shift))
                if axis is not ZERO:  # `unit` gives that very tuple when no turn is asked for
                    spoke = vectors.unit(vectors.reject(lever, axis))
                    helps += max(0.0, dot(cross(spoke, push), turn))
                if share := min(1.0, helps):
                    thrust = share * nozzle.thrust(pressure_atm)
                    force = add_scaled(force, push, thrust)
                    torque = add_scaled(torque, cross(lever, push), -thrust)
                    mass += share * nozzle.flow * dt
        if not mass:
            return ZERO, ZERO
        fed = min(1.0, self._supply.amount * DENSITIES[MONOPROPELLANT] / mass)
        balance.remove(moments_in(self._supply.shares()), fed * mass)
        self._supply.take(mass / DENSITIES[MONOPROPELLANT])
        return scale(force, fed), scale(torque, fed)


def _nozzles_of(part: Part) -> list[_Nozzle]:
    """The last is one that only its model has."""
    isp = isp_curve(part.keys)
    full = part.keys.thrust / (isp.at(0) * STANDARD_GRAVITY)
    around = (-math.sin(part.azimuth), 0.0, math.cos(part.azimuth))
    inward = (-around[2], 0.0, around[0])
    return [
        _Nozzle(part.centre, rotate(part.tilt, push), part.keys.thrust_limit * full, isp, full)
        for push in ((0.0, 1.0, 0.0), (0.0, -1.0, 0.0), around, scale(around, -1.0), inward)
    ]
