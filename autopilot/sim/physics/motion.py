"""One tick of the vessel under physics."""

from autopilot import vectors
from autopilot.sim.celestial import spheres
from autopilot.sim.physics import contact
from autopilot.sim.physics.sunlight import solar_charge_rate
from autopilot.sim.physics.vessel import Vessel
from autopilot.vectors import ZERO, Vector

FASTEST_SPIN = 50.0  # rad/s, the game's own limit
_STILL_AIR = 1e-3  # m/s; below this the wind has no direction to speak of


def step(vessel: Vessel, ut: float, dt: float) -> None:
    """Moves the vessel on from game time `ut`."""
    rotation, craft = vessel.rotation, vessel.craft
    inputs = ZERO
    if vessel.has_control:  # without it the throttle stays where it was
        inputs = vessel.controls.collect(
            rotation, lambda: vessel.available_torque, vessel.control_point
        )
    mass_before = craft.balance.mass
    (fx, fy, fz), torque, steering = _loads(vessel, inputs, dt)
    charging = craft.propulsion.charge_rate
    if craft.panels:
        charging += solar_charge_rate(vessel, ut, dt)
    if not craft.power.step(inputs, charging, dt) or vessel.unpowered:
        inputs = ZERO
    mass = (mass_before + craft.balance.mass) / 2.0
    vessel.spent_delta_v += craft.propulsion.vacuum_thrust / mass * dt
    rotation.inertia = vessel.own_inertia or craft.balance.inertia

    legs_moved = craft.hull.has_legs and vessel.legs.step(vessel.controls.switches, dt)
    vessel.ut = ut + dt

    push = vessel.push = vectors.rotate(rotation.attitude, (fx / mass, fy / mass, fz / mass))
    acceleration = vectors.add(vessel.ground.body.gravity(vessel.position), push)
    at_rest = vessel.landed and not vessel.is_settling
    if at_rest and not craft.is_clamped and vectors.dot(acceleration, vessel.position) > 0:
        _lift_off(vessel, ut)
        at_rest = False
    if at_rest and not (vessel.stands_free and (legs_moved or vessel.thrust or any(inputs))):
        stand(vessel, dt)
    else:
        before = vessel.position, rotation.attitude
        vessel.felt_acceleration, vessel.is_settling = vectors.norm(push), vessel.landed
        rotation.step(inputs, dt, torque, steering)
        if vessel.air.density and (spin := vectors.norm(rotation.rates)) > FASTEST_SPIN:
            rotation.rates = vectors.scale(rotation.rates, FASTEST_SPIN / spin)
        _fly(vessel, acceleration, push, dt)
        if at_rest and vessel.landed and not (vessel.is_settling or legs_moved):
            vessel.position, rotation.attitude = before  # the ground held, so it must not creep
            stand(vessel, dt)
    if vessel.sensors is not None:
        vessel.sensors.step(ZERO if vessel.landed else rotation.control_acceleration, dt)


def _fly(vessel: Vessel, acceleration: Vector, push: Vector, dt: float) -> None:
    body, ut = vessel.ground.body, vessel.ut
    # Velocity Verlet, which keeps an orbit's energy over any number of laps.
    (x, y, z), (vx, vy, vz), (ax, ay, az) = vessel.position, vessel.velocity, acceleration
    half = 0.5 * dt
    vx, vy, vz = vx + ax * half, vy + ay * half, vz + az * half
    position = (x + vx * dt, y + vy * dt, z + vz * dt)
    (gx, gy, gz), (px, py, pz) = body.gravity(position), push
    vessel.move_to(position, (vx + (gx + px) * half, vy + (gy + py) * half, vz + (gz + pz) * half))
    contact.meet_ground(vessel, dt)
    if (ruler := spheres.ruling_body(body, position, ut)) is not body:
        vessel.enter(spheres.seen_from(ruler, vessel.path(ut), ut))


def bounce(vessel: Vessel, ut: float, speed: float) -> None:
    if vessel.craft.is_clamped:
        vessel.hop = (0.0, speed)
    elif vessel.landed:
        _lift_off(vessel, ut)
        vessel.velocity = vectors.add_scaled(vessel.velocity, vectors.unit(vessel.position), speed)


def _loads(vessel: Vessel, inputs: Vector, dt: float) -> tuple[Vector, Vector, Vector]:
    """Force and torque in vessel axes, and the controls' torque in the sense of the inputs."""
    craft, controls, pressure_atm = vessel.craft, vessel.controls, vessel.pressure_atm
    engines, throttle = craft.propulsion, controls.acting_throttle
    if engines.burn(inputs, throttle, pressure_atm, craft.balance, dt):
        craft.reweigh()
    force, torque, steering = engines.force, engines.torque, engines.steering
    if vessel.outside_torque is not ZERO:
        torque = vectors.add(torque, vessel.outside_torque)
    if vessel.gimbal is not None:
        steering = vessel.gimbal.step(inputs, engines.thrust / craft.keys.thrust, dt)
    if controls.switches["rcs"] and vessel.has_control:
        shove, twist = craft.thrusters.fire(
            controls.applied_axes, pressure_atm, craft.balance, dt, vessel.control_turn
        )
        force, steering = vectors.add(force, shove), vectors.add(steering, twist)

    aero, rotation, air, motion = craft.aerodynamics, vessel.rotation, vessel.air, ZERO
    if air.density:
        motion = vectors.rotate(vectors.conjugate(rotation.attitude), vessel.surface_velocity)
    for part in craft.heat.step(air, motion, craft.balance, dt):
        vessel.failing[part] = "overheated"
    if vectors.norm(motion) < _STILL_AIR:
        aero.rest()
        return force, torque, steering
    aero.step(air, motion, rotation.rates, inputs, craft.balance, dt)
    if craft.parachutes.in_use and not vessel.landed:
        pull, swing = _parachute_loads(vessel, motion, dt)
        aero.force, torque = vectors.add(aero.force, pull), vectors.add(torque, swing)
    force, torque = vectors.add(force, aero.force), vectors.add(torque, aero.torque)
    return force, torque, vectors.add(steering, aero.steering)


def _parachute_loads(vessel: Vessel, motion: Vector, dt: float) -> tuple[Vector, Vector]:
    parachutes, air = vessel.craft.parachutes, vessel.air
    for event in parachutes.unfold(air, vectors.norm(motion), lambda: vessel.surface_altitude, dt):
        vessel.events.append((vessel.ut, event))
    return parachutes.pull(air, motion, vessel.rotation.rates, vessel.craft.balance, dt)


def _lift_off(vessel: Vessel, ut: float) -> None:
    vessel.landed = vessel.splashed = vessel.is_settling = vessel.pre_launch = False
    vessel.hop = None
    if vessel.launched_at is None:
        vessel.launched_at = ut


def stand(vessel: Vessel, dt: float) -> None:
    """Turns with the ground."""
    turn = vectors.quaternion_from_rotation_vector(vectors.scale(vessel.body.spin, dt))
    vessel.rotation.attitude = vectors.quaternion_product(turn, vessel.rotation.attitude)
    vessel.place_on_ground(vectors.rotate(turn, vessel.position))
    gravity = vessel.felt_acceleration = vectors.norm(vessel.body.gravity(vessel.position))
    if vessel.hop is not None:
        height, speed = vessel.hop
        rise = max(-height, (speed - gravity * dt / 2) * dt)
        speed = speed - gravity * dt if rise > -height else 0.0
        vessel.hop = (height + rise, speed) if rise > -height else None
        up = vectors.unit(vessel.position)
        vessel.move_to(
            vectors.add_scaled(vessel.position, up, rise),
            vectors.add_scaled(vessel.velocity, up, speed),
        )
