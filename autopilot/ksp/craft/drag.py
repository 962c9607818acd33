"""Asks the game what drag the vessel has as it is now, along its thrust and against it."""

import inspect
import math
from typing import Any

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.ksp.rpc.batch import Batch
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.telemetry.decoding import swap_handedness
from autopilot.state import Body
from autopilot.state.craft import Drag
from autopilot.vectors import Vector

MACHS = (0.3, 0.8, 0.95, 1.1, 1.4, 2.0, 3.0, 5.0, 8.0)
# Drag depends a little on the air's density too, so each is asked for where it gives this much.
USUAL_PRESSURE = 20_000.0
HEIGHTS = 40


def read_drag(
    connection: Connection, vessel: Any, body: Body, axis: Vector
) -> tuple[Drag, Drag] | None:
    """`axis` is in stick axes. None if there is no air here, or the game will not say."""
    if not any(body.atmosphere.densities):
        return None
    try:
        with connection.calls("working out the drag"):
            return _read(connection, vessel, body, axis)
    except MissionError:
        return None


def _read(
    connection: Connection, vessel: Any, body: Body, axis: Vector
) -> tuple[Drag, Drag] | None:
    handle, air = vessel.orbit.body, body.atmosphere
    frame, first = handle.reference_frame, Batch(connection, "reading the vessel")
    reads = [first.call(call, frame) for call in (vessel.flight, vessel.position, vessel.rotation)]
    first.run()
    flight, position, rotation = (read.value for read in reads)
    simulate, way = (
        flight.simulate_aerodynamic_force_at,
        vectors.rotate(rotation, swap_handedness(axis)),
    )
    # Mod 0.5.4 knows only the present attitude, so it is the wind that is turned.
    attitude = [rotation] if "rotation" in inspect.signature(simulate).parameters else []

    batch, samples = Batch(connection, "working out the drag"), []
    for mach in MACHS:
        altitude = min(
            (air.depth * index / HEIGHTS for index in range(1, HEIGHTS)),
            key=lambda h: abs(
                air.density(h) * (mach * air.sound_speed(h)) ** 2 / 2 - USUAL_PRESSURE
            ),
        )
        place = vectors.scale(vectors.unit(position), body.radius + altitude)
        speed = mach * air.sound_speed(altitude)
        density = batch.call(
            handle.atmospheric_density_at_position, place, frame, default=air.density(altitude)
        )
        forces = [
            batch.call(simulate, handle, place, vectors.scale(way, sense * speed), *attitude)
            for sense in (1, -1)
        ]
        samples.append((speed, density, forces))
    batch.run()
    ahead, astern = (
        tuple(
            abs(vectors.dot(forces[side].value, way)) / max(density.value * speed**2 / 2, 1e-9)
            for speed, density, forces in samples
        )
        for side in (0, 1)
    )
    is_sound = math.isfinite(sum(ahead + astern))
    return (Drag(MACHS, ahead), Drag(MACHS, astern)) if is_sound else None
