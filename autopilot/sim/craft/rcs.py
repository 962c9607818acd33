"""Thruster blocks. Each has four nozzles: forward, back, and both ways around its host."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from autopilot.sim.celestial.bodies import STANDARD_GRAVITY
from autopilot.sim.craft.balance import Balance, moments_in
from autopilot.sim.craft.engines import Supply, isp_curve
from autopilot.sim.craft.parts import DENSITIES, MONOPROPELLANT, Part
from autopilot.sim.curves import Hermite
from autopilot.vectors import ZERO, Vector, add_scaled, cross, dot, reject, scale, subtract, unit

_DEAD_ZONE = 0.05


class _Nozzle(NamedTuple):
    place: Vector
    push: Vector
    """The direction of the force on the vessel."""
    flow: float
    isp: Hermite
    unlimited_flow: float


class Thrusters:
    def __init__(self, parts: Sequence[Part]) -> None:
        self._supply = Supply(MONOPROPELLANT, parts)
        self._nozzles: list[_Nozzle] = []
        self._reported: list[_Nozzle] = []
        for part in parts:
            if part.keys.kind == "rcs":
                isp = isp_curve(part.keys)
                full = part.keys.thrust / (isp.at(0) * STANDARD_GRAVITY)
                flow = part.keys.thrust_limit * full
                around = (-math.sin(part.azimuth), 0.0, math.cos(part.azimuth))
                inward = (-around[2], 0.0, around[0])
                pushes = ((0.0, 1.0, 0.0), (0.0, -1.0, 0.0), around, scale(around, -1.0), inward)
                *firing, fifth = (_Nozzle(part.centre, push, flow, isp, full) for push in pushes)
                self._nozzles += firing
                self._reported += [*firing, *firing, fifth] if part.keys.spare_nozzles else firing

    def available_torque(self, centre: Vector, pressure_atm: float, limited: bool = True) -> Vector:
        """As kRPC has it: every nozzle at full thrust. The mean of each axis's two directions."""
        pitch = roll = yaw = 0.0
        for place, push, flow, isp, full in self._reported if self._supply.amount else ():
            x, y, z = cross(subtract(place, centre), push)
            half_thrust = (flow if limited else full) * STANDARD_GRAVITY * isp.at(pressure_atm) / 2
            pitch += half_thrust * abs(x)
            roll += half_thrust * abs(y)
            yaw += half_thrust * abs(z)
        return (pitch, roll, yaw)

    def fire(
        self, axes: Sequence[float], pressure_atm: float, balance: Balance, dt: float
    ) -> tuple[Vector, Vector]:
        """The force in vessel axes, and the torque in the sense of the inputs."""
        pitch, roll, yaw, forward, right, up = (a if abs(a) >= _DEAD_ZONE else 0.0 for a in axes)
        turn, shift = (-pitch, -roll, -yaw), (right, forward, -up)
        force, torque, axis = ZERO, ZERO, unit(turn)
        mass = 0.0
        for place, push, flow, isp, _ in self._nozzles if any(turn) or any(shift) else ():
            lever = subtract(place, balance.centre)
            spoke = unit(reject(lever, axis))
            helps = max(0.0, dot(cross(spoke, push), turn)) + max(0.0, dot(push, shift))
            used = flow * min(1.0, helps)
            thrust = used * STANDARD_GRAVITY * isp.at(pressure_atm)
            force = add_scaled(force, push, thrust)
            torque = add_scaled(torque, cross(lever, push), -thrust)
            mass += used * dt
        if not mass:
            return ZERO, ZERO
        fed = min(1.0, self._supply.amount * DENSITIES[MONOPROPELLANT] / mass)
        balance.remove(moments_in(self._supply.shares()), fed * mass)
        self._supply.take(mass / DENSITIES[MONOPROPELLANT])
        return scale(force, fed), scale(torque, fed)
