"""Reads a planet or a moon, and the family that it belongs to."""

import math
from typing import Any

from autopilot.ksp.relief import survey_ground, usual_ground
from autopilot.ksp.rpc.batch import Batch, optional
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.telemetry.decoding import swap_handedness
from autopilot.orbits.encounters import Coast
from autopilot.state.body import Atmosphere, Body, Family, Moon

AIR_SAMPLES = 28


def read_body(connection: Connection, body: Any) -> Body:
    """Without its air and its ground, which take many calls."""
    batch = Batch(connection, "reading the body")
    names = ("name", "gravitational_parameter", "equatorial_radius", "rotational_speed")
    name, mu, radius, spin_rate = (batch.get(body, each) for each in names)
    sphere, depth = (
        batch.get(body, "sphere_of_influence", math.inf),
        batch.get(body, "atmosphere_depth", 0.0),
    )
    batch.run()
    air = Atmosphere(depth.value)
    return Body(name.value, mu.value, radius.value, spin_rate.value, 0.0, sphere.value, air)


def read_family(connection: Connection, vessel: Any) -> Family:
    """Of the body that the vessel is at. A star's planets come without their air and ground."""
    with connection.calls("reading the moons' orbits"):
        body = vessel.orbit.body
        is_moon = optional(lambda: body.orbit and body.orbit.body.orbit, None) is not None
        planet = body.orbit.body if is_moon else body
        satellites, frame = (
            optional(lambda: planet.satellites, []),
            planet.non_rotating_reference_frame,
        )

    def read_in_full(each: Any) -> Body:
        return _with_air_or_ground(connection, each, vessel if each == body else None)

    parent, moons = read_in_full(planet), []
    for moon in satellites:
        batch = Batch(connection, "reading a moon's orbit")  # so that all are of one tick
        reads = [batch.get(connection.client.space_center, "ut")]
        reads += batch.call(moon.position, frame), batch.call(moon.velocity, frame)
        batch.run()
        time, position, velocity = (each.value for each in reads)
        path = Coast(parent.mu, time, swap_handedness(position), swap_handedness(velocity))
        is_near = parent.sphere_of_influence < math.inf
        moons.append(Moon(read_in_full(moon) if is_near else read_body(connection, moon), path))
    return Family(parent, tuple(moons))


def _with_air_or_ground(connection: Connection, handle: Any, visitor: Any) -> Body:
    body = read_body(connection, handle)
    with connection.calls("reading the body"):
        frame = handle.non_rotating_reference_frame
    depth, batch = body.atmosphere.depth, Batch(connection, "reading the air")
    time = batch.get(connection.client.space_center, "ut")
    meridian = batch.call(handle.msl_position, 0.0, 0.0, frame, default=(1.0, 0.0, 0.0))
    heights = [depth * index / AIR_SAMPLES for index in range(AIR_SAMPLES if depth else 0)]
    samples = [
        [batch.call(at, height, default=0.0) for height in heights]
        for at in (handle.density_at, handle.pressure_at)
    ]
    batch.run()
    x, y, _ = swap_handedness(meridian.value)
    densities, pressures = (tuple(read.value for read in reads) for reads in samples)
    body = body._replace(
        rotation_at_epoch=(math.atan2(y, x) - body.spin_rate * time.value) % math.tau,
        atmosphere=Atmosphere(depth, densities, pressures),
    )
    if depth:  # its peaks are under the air, so an orbit need not know them
        return body._replace(usual_ground=usual_ground(connection, handle, visitor))
    peak, usual = survey_ground(connection, handle, visitor)
    return body._replace(peak=peak, usual_ground=usual)
