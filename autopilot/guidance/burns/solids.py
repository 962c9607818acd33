"""Ending a burn on a solid motor, which cannot be stopped: what it has too much is thrown sideways.

Where the plane must be kept, the nose sweeps from one side of the burn to the other, so that the
thrust makes an arc whose chord is the velocity to gain. Elsewhere it stays to one side, which needs
no turning and tilts the orbit.
"""

import math

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew
from autopilot.guidance.burns.velocity_to_gain import VelocityToGain
from autopilot.guidance.delta_v import Phase, burn_time, phases_left
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# The sweep goes no further than this to either side, and is planned on this share of the torque.
WIDEST_SWEEP, TURNING_SHARE = math.radians(115), 0.12
# Over the last seconds what is left swings about, so the nose only goes on as it was going.
BLIND_TIME = 0.7
# The sweep is about the vertical if its own axis is within this cosine of it. At most this share
# of the thrust is along the axis.
LEVEL_ENOUGH, MOST_ALONG = 0.7, 0.9
# The first turn may take this long beyond the time that it should.
TURN_SLACK = 5.0


def last_motor(now: Telemetry, delta_v: float) -> Phase | None:
    """The stage of solids that a burn would end on."""
    for phase in phases_left(now):
        if delta_v < phase.delta_v:
            return phase if phase.is_solid else None
        delta_v -= phase.delta_v
    return None


def is_unlit(now: Telemetry, phase: Phase) -> bool:
    return phase.is_solid and phase.stage < now.stage


def can_sweep(now: Telemetry, motor: Phase, delta_v: float, settings: AttitudeSettings) -> bool:
    """Whether the vessel turns well enough to get only `delta_v` out of that motor."""
    angle, seconds = _half_arc(delta_v / motor.delta_v), burn_time([motor], motor.delta_v).duration
    inertia = max(now.inertia[:2]) * min(1.0, motor.start_mass / now.mass)
    agility = min(now.torque[:2]) / inertia
    most = min(TURNING_SHARE * agility * seconds, settings.rate_limit(agility, now.turns_on_rcs))
    return angle < WIDEST_SWEEP and 2 * angle / seconds < most


def burn_out(
    telemetry: Telemetry, goal: VelocityToGain, settings: AttitudeSettings, sweeps: bool
) -> Run:
    """The motor is the next thrust, lit or not. With no sweep, `goal` must be in any plane."""
    motor, left = phases_left(telemetry)[0], goal(telemetry)
    axis = vectors.unit(vectors.cross(left, telemetry.orbit_normal), telemetry.up)
    if abs(vectors.dot(axis, telemetry.up)) > LEVEL_ENOUGH:  # the weight needs holding all along
        axis = telemetry.up
    if vectors.dot(vectors.cross(axis, left), telemetry.nose) < 0:  # the nearer side
        axis = vectors.scale(axis, -1.0)

    def aim(now: Telemetry, in_hand: float) -> tuple[Vector, float]:
        left = goal(now)
        along = max(
            -MOST_ALONG, min(vectors.dot(left, axis) / max(in_hand, vectors.norm(left)), MOST_ALONG)
        )
        across, chord = math.sqrt(1 - along**2), vectors.reject(left, axis)
        share, line = (
            min(vectors.norm(chord) / (across * in_hand), 1.0),
            vectors.unit(chord, now.nose),
        )
        angle = min(_half_arc(share), WIDEST_SWEEP) if sweeps else math.acos(share)
        swung = vectors.add_scaled(
            vectors.scale(line, math.cos(angle)), vectors.cross(axis, line), math.sin(angle)
        )
        return vectors.unit(vectors.add_scaled(vectors.scale(swung, across), axis, along)), angle

    direction, _ = aim(telemetry, motor.delta_v)
    off = vectors.angle_between(telemetry.nose, direction)
    ready = telemetry.time + TURN_SLACK + slew.turn_time(telemetry, off, settings, roll=False)
    while is_unlit(telemetry, motor) and telemetry.time < ready:
        if slew.is_lined_up(telemetry, direction):
            break
        telemetry = yield Setpoint(slew.fixed(direction), 0.0, waiting_for="the turn")
        direction, _ = aim(telemetry, motor.delta_v)

    surplus = motor.delta_v - vectors.norm(goal(telemetry))
    note = f"the solid motor has {surplus:.0f} m/s too much, which is steered away"
    deadline = telemetry.time + 2 * burn_time([motor], motor.delta_v).duration + 10
    is_lit, rate, last = False, 0.0, telemetry.time
    while telemetry.thrust or not is_lit:
        if telemetry.time > deadline:
            raise MissionError("the solid motor did not burn as it should")
        is_lit = is_lit or (telemetry.thrust > 0 and not is_unlit(telemetry, motor))
        phases = phases_left(telemetry)
        in_hand = phases[0].delta_v if phases and phases[0].is_solid else 0.0
        seconds = burn_time(phases[:1], in_hand).duration
        # A phase that ends much lighter is already the next motor's.
        if seconds > BLIND_TIME and phases[0].end_mass > motor.end_mass / 1.05:
            direction, angle = aim(telemetry, in_hand)
            rate = 2 * angle / seconds * sweeps
        else:
            turn = vectors.scale(axis, -rate * (telemetry.time - last))
            direction = vectors.rotate(vectors.quaternion_from_rotation_vector(turn), direction)
        last, waiting_for = telemetry.time, f"the solid motor to burn out, in {seconds:.0f} s"
        # An open throttle fires the stage. After that it would only light the one that follows.
        telemetry = yield Setpoint(slew.fixed(direction), float(not is_lit), (), waiting_for, note)
        note = ""
    return telemetry


def _half_arc(share: float) -> float:
    """The angle whose sine over itself is `share`: half the arc that has so short a chord."""
    if share >= 1:
        return 0.0
    angle = math.sqrt(6 * (1 - share))
    for _ in range(4):
        slope = (math.cos(angle) - math.sin(angle) / angle) / angle
        angle = min(angle - (math.sin(angle) / angle - share) / min(slope, -1e-9), math.pi)
    return angle
