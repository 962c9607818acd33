"""Drag, lift and their torque on a craft that is alike all the way round."""

import math

from autopilot.sim.celestial.atmosphere import Air
from autopilot.sim.craft.air.shape import MACHS, Shape
from autopilot.sim.craft.balance import Balance
from autopilot.sim.craft.keys.vessel import AeroKeys
from autopilot.sim.curves import Polyline
from autopilot.sim.rotation import clamp
from autopilot.vectors import ZERO, Vector

# The game's own factor on drag, by density times speed.
_REYNOLDS = Polyline((0.01, 0.1, 1, 100, 200, 500, 1000), (2, 1.2, 1, 1, 0.82, 0.86, 0.9))
# These are fitted to one recorded ascent of a 1.25 m rocket with four fins.
_SIDE_DRAG = Polyline(MACHS, (0.40, 0.41, 0.34, 0.50, 0.57, 0.51, 0.33, 0.29))
_FIN_LIFT = Polyline((0, 0.3, 0.5, 0.85, 1, 3), (1, 0.45, 0.34, 0.16, 0.125, 0.1))
_HULL_LIFT, _HULL_LIFT_GROWTH = 0.1, 1.9
_LARGEST_RECORDED_SINE = 0.25

_FINLESS_MARGIN = 0.1
"""Of its length: the least by which the air acts ahead of a finless craft's centre of mass."""
_FIN_SPEED = math.radians(25)


class Aerodynamics:
    """After `step`, the attributes hold that tick's results in vessel axes."""

    def __init__(self, shape: Shape, own: AeroKeys, drag_factor: float = 1.0) -> None:
        self._shape, self._drag_factor = shape, drag_factor
        self._own_side_drag, self._own_lift = own.side_drag, own.lift
        self._own_stability = own.stability
        self._nose_drag, self._tail_drag = shape.nose_drag, shape.tail_drag
        if own.drag is not None:
            machs, areas = zip(*own.drag, strict=True)
            self._nose_drag = self._tail_drag = Polyline(machs, areas)
        self.fin_inputs: Vector = ZERO
        """The inputs that the moving fins have reached."""
        self.drag: Vector = ZERO
        self.lift: Vector = ZERO
        self.torque: Vector = ZERO
        self.steering: Vector = ZERO
        """Of the moving fins, in the sense of the inputs."""
        self.reported_torque: Vector = ZERO
        """Theirs at full input. The game multiplies by the lever once too often."""

    def rest(self) -> None:
        self.drag = self.lift = self.torque = self.steering = self.reported_torque = ZERO

    def step(
        self, air: Air, motion: Vector, rates: Vector, inputs: Vector, balance: Balance, dt: float
    ) -> None:
        """`motion` is the velocity through the air, which must not be zero."""
        shape, fins, speed = self._shape, self._shape.fins, math.hypot(*motion)
        x, cosine, z = motion[0] / speed, motion[1] / speed, motion[2] / speed
        sine, mach = math.hypot(x, z), speed / air.sound_speed
        pressure = air.density * speed * speed / 2
        fin_share, reynolds = _FIN_LIFT.at(mach), _REYNOLDS.at(air.density * speed)

        # Areas. Those of lift are per radian.
        end_drag = (self._nose_drag if cosine > 0 else self._tail_drag).at(mach) * abs(cosine)
        side_drag = self._own_side_drag
        if side_drag is None:
            side_drag = shape.side_area * _SIDE_DRAG.at(mach)
        drag = (end_drag + side_drag * sine) * reynolds * self._drag_factor
        growth = _HULL_LIFT_GROWTH * min(sine, _LARGEST_RECORDED_SINE)
        hull_lift, fin_lift = shape.side_area * (_HULL_LIFT + growth), fins.slope * fin_share
        lift = hull_lift + fin_lift if self._own_lift is None else self._own_lift

        # However light the craft, one tick of air can do no more than stop it.
        stopping = balance.mass * speed / dt
        back = min(pressure * drag, stopping)
        across = min(pressure * lift, stopping) * cosine
        self.drag = (-back * x, -back * cosine, -back * z)
        self.lift = (-across * cosine * x, across * sine * sine, -across * cosine * z)

        fin_lever, hull_lever = balance.centre[1] - fins.y, balance.centre[1] - shape.side_y
        if not fins.slope:
            hull_lever = min(hull_lever, -_FINLESS_MARGIN * shape.length)
        stability = self._own_stability
        if stability is None:
            hull = drag + hull_lift * cosine * cosine
            stability = hull * hull_lever + fin_lift * fin_lever * abs(cosine)
        turning, inertia = pressure * stability, balance.inertia
        # A turning craft's ends meet the air at an angle, which resists the turn.
        swept = fin_lift * fin_lever**2 + hull_lift * shape.length**2 / 12
        damping = min(pressure / speed * swept, min(inertia[0], inertia[2]) / dt)
        roll_damping = min(pressure / speed * 2 * fin_lift * fins.radius**2, inertia[1] / dt)
        self.torque = (
            turning * z - damping * rates[0],
            -roll_damping * rates[1],
            -turning * x - damping * rates[2],
        )
        if shape.fin_range:
            self._steer(inputs, pressure * fin_share * cosine * cosine, balance.centre[1], dt)

    def _steer(self, inputs: Vector, pressure: float, centre_y: float, dt: float) -> None:
        fins, most = self._shape.moving_fins, _FIN_SPEED * dt / self._shape.fin_range
        pitch, roll, yaw = self.fin_inputs
        pitch += clamp(clamp(inputs[0]) - pitch, -most, most)
        roll += clamp(clamp(inputs[1]) - roll, -most, most)
        yaw += clamp(clamp(inputs[2]) - yaw, -most, most)
        self.fin_inputs = (pitch, roll, yaw)

        force, lever = pressure * fins.slope, centre_y - fins.y
        across, around = force * abs(lever), 2 * force * fins.radius
        self.steering = (across * pitch, around * roll, across * yaw)
        self.reported_torque = (across * abs(lever), around * fins.radius, across * abs(lever))
        push, lift = math.copysign(force, lever), self.lift
        self.lift = (lift[0] - push * yaw, lift[1], lift[2] + push * pitch)
