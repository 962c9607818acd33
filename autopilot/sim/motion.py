"""One tick of the vessel: under physics, or on rails."""

from autopilot.sim.vessel import Vessel
from autopilot.vectors import (
    ZERO,
    Vector,
    add,
    add_scaled,
    conjugate,
    dot,
    norm,
    quaternion_from_rotation_vector,
    quaternion_product,
    rotate,
    scale,
    unit,
)

_STILL_AIR = 1e-3  # m/s; below this the wind has no direction to speak of


def step(vessel: Vessel, ut: float, dt: float) -> None:
    """Moves the vessel on from game time `ut`."""
    rotation, craft = vessel.rotation, vessel.craft
    inputs = ZERO
    if vessel.has_control:  # without it the throttle stays where it was
        inputs = vessel.controls.collect(rotation, lambda: vessel.available_torque)
    mass_before = craft.balance.mass
    force, torque, steering = _loads(vessel, inputs, dt)
    if not craft.power.step(inputs, craft.propulsion.charge_rate, dt) or vessel.unpowered:
        inputs = ZERO
    mass = (mass_before + craft.balance.mass) / 2
    vessel.spent_delta_v += craft.propulsion.vacuum_thrust / mass * dt
    rotation.inertia = vessel.own_inertia or craft.balance.inertia

    body = vessel.ground.body
    push = rotate(rotation.attitude, scale(force, 1 / mass))
    acceleration = add(body.gravity(vessel.position), push)
    if vessel.landed and (craft.is_clamped or dot(acceleration, vessel.position) <= 0):
        _stand(vessel, dt)
    else:
        if vessel.landed:
            _lift_off(vessel, ut)
        vessel.felt_acceleration = norm(push)
        rotation.step(inputs, dt, torque, steering)
        # Velocity Verlet, which keeps an orbit's energy over any number of laps.
        midway = add_scaled(vessel.velocity, acceleration, dt / 2)
        position = add_scaled(vessel.position, midway, dt)
        vessel.move_to(position, add_scaled(midway, add(body.gravity(position), push), dt / 2))
        if norm(position) < body.radius + vessel.ground.highest + craft.reach:
            _meet_ground(vessel, ut + dt)
    if vessel.sensors is not None:
        vessel.sensors.step(ZERO if vessel.landed else rotation.control_acceleration, dt)


def coast(vessel: Vessel, ut: float, duration: float, floor: float) -> float:
    """On rails, for `duration` or until the vessel has sunk to `floor`. Gives the time taken."""
    craft = vessel.craft
    craft.propulsion.idle()
    craft.aerodynamics.rest()
    if vessel.landed:
        _stand(vessel, duration)
    else:
        path = vessel.path(ut)
        duration = path.time_above(floor, duration)
        vessel.move_to(*path.state_at(ut + duration))
        vessel.set_attitude(vessel.rotation.attitude)  # the game keeps no rotation on rails
        vessel.felt_acceleration = 0.0
    craft.power.step(ZERO, 0.0, duration)
    return duration


def bounce(vessel: Vessel, ut: float, speed: float) -> None:
    if vessel.craft.is_clamped:
        vessel.hop = (0.0, speed)
    elif vessel.landed:
        _lift_off(vessel, ut)
        vessel.velocity = add_scaled(vessel.velocity, unit(vessel.position), speed)


def _loads(vessel: Vessel, inputs: Vector, dt: float) -> tuple[Vector, Vector, Vector]:
    """Force and torque in vessel axes, and the controls' torque in the sense of the inputs."""
    craft, controls, pressure_atm = vessel.craft, vessel.controls, vessel.pressure_atm
    engines, throttle = craft.propulsion, controls.applied_throttle
    if engines.burn(inputs, throttle, pressure_atm, craft.balance, dt):
        craft.reweigh()
    force, steering = engines.force, engines.steering
    torque = add(engines.torque, vessel.outside_torque)
    if vessel.gimbal is not None:
        steering = vessel.gimbal.step(inputs, engines.thrust / craft.keys.thrust, dt)
    if controls.switches["rcs"] and vessel.has_control:
        shove, twist = craft.thrusters.fire(controls.applied_axes, pressure_atm, craft.balance, dt)
        force, steering = add(force, shove), add(steering, twist)

    aero, rotation = craft.aerodynamics, vessel.rotation
    if not vessel.air.density or norm(wind := vessel.surface_velocity) < _STILL_AIR:
        aero.rest()
        return force, torque, steering
    motion = rotate(conjugate(rotation.attitude), wind)
    aero.step(vessel.air, motion, rotation.rates, inputs, craft.balance, dt)
    force = add(force, add(aero.drag, aero.lift))
    return force, add(torque, aero.torque), add(steering, aero.steering)


def _lift_off(vessel: Vessel, ut: float) -> None:
    vessel.landed, vessel.pre_launch, vessel.hop = False, False, None
    if vessel.launched_at is None:
        vessel.launched_at = ut


def _stand(vessel: Vessel, dt: float) -> None:
    turn = quaternion_from_rotation_vector(scale(vessel.body.spin, dt))
    vessel.rotation.attitude = quaternion_product(turn, vessel.rotation.attitude)
    vessel.place_on_ground(rotate(turn, vessel.position))
    gravity = vessel.felt_acceleration = norm(vessel.body.gravity(vessel.position))
    if vessel.hop is not None:
        height, speed = vessel.hop
        rise = max(-height, (speed - gravity * dt / 2) * dt)
        speed = speed - gravity * dt if rise > -height else 0.0
        vessel.hop = (height + rise, speed) if rise > -height else None
        up = unit(vessel.position)
        vessel.move_to(
            add_scaled(vessel.position, up, rise), add_scaled(vessel.velocity, up, speed)
        )


def _meet_ground(vessel: Vessel, ut: float) -> None:
    up, over_ground = unit(vessel.position), vessel.surface_velocity
    if dot(over_ground, up) > 0 and vessel.altitude > 0:
        return
    depth, crash_speed = vessel.craft.lowest_point(rotate(conjugate(vessel.rotation.attitude), up))
    resting_altitude = vessel.ground.elevation(vessel.position, ut) + depth
    if vessel.altitude >= resting_altitude:
        return
    vessel.place_on_ground(scale(up, vessel.body.radius + resting_altitude))
    # The whole speed counts, not only the vertical part.
    if (speed := norm(over_ground)) > crash_speed:
        vessel.destroyed = f"it hit the ground at {speed:.1f} m/s"
        vessel.craft.propulsion.idle()
        vessel.events.append((ut, f"crash: {vessel.destroyed}"))
