"""Reads a planet or a moon."""

import math
from typing import Any

from autopilot.ksp.rpc.batch import Batch
from autopilot.ksp.rpc.connection import Connection
from autopilot.state import Body
from autopilot.state.body import Atmosphere

AIR_SAMPLES = 28


def read_body(connection: Connection, body: Any, with_air: bool) -> Body:
    batch = Batch(connection, "reading the body")
    names = ("name", "gravitational_parameter", "equatorial_radius", "rotational_speed")
    name, mu, radius, spin_rate = (batch.get(body, each) for each in names)
    sphere, depth = (
        batch.get(body, "sphere_of_influence", math.inf),
        batch.get(body, "atmosphere_depth", 0.0),
    )
    batch.run()

    batch = Batch(connection, "reading the air")
    count = AIR_SAMPLES if depth.value and with_air else 0
    samples = [
        [batch.call(at, depth.value * index / AIR_SAMPLES) for index in range(count)]
        for at in (body.density_at, body.pressure_at)
    ]
    batch.run()
    densities, pressures = (tuple(read.value for read in reads) for reads in samples)
    air = Atmosphere(depth.value, densities, pressures)
    return Body(name.value, mu.value, radius.value, spin_rate.value, 0.0, sphere.value, air)
