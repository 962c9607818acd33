"""Asks the game how the air acts on the vessel as it is now, nose first and tail first."""

import inspect
import math
from typing import Any

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.ksp.rpc.batch import Batch
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.telemetry.decoding import swap_handedness
from autopilot.state import Body
from autopilot.state.airframe import Airframe, ByMach, flux_factor
from autopilot.vectors import Vector

# Each call costs the game about half a millisecond, so only some are also made at an angle.
MACHS = (0.3, 0.8, 0.87, 0.95, 1.1, 1.4, 1.7, 2.0, 3.0, 5.0, 6.5, 8.0)
TILTED_MACHS, TILT = (0.3, 0.8, 1.1, 2.0, 5.0), math.radians(10)
# Each is asked for where the air gives about this dynamic pressure, of so many heights.
USUAL_PRESSURE = 20_000.0
HEIGHTS = 40


def read_airframe(
    connection: Connection, vessel: Any, body: Body, axis: Vector
) -> tuple[Airframe, Airframe] | None:
    """`axis` is in stick axes. None if there is no air here, or the game will not say."""
    if not any(body.atmosphere.densities):
        return None
    try:
        with connection.calls("working out the drag"):
            tunnel = _Tunnel(connection, vessel, body, axis)
            tunnel.batch.run()
    except MissionError:
        return None
    ahead, astern = tunnel.airframe(1), tunnel.airframe(-1)
    tables = (table for table in (*ahead, *astern) if table is not None)
    return (ahead, astern) if all(math.isfinite(sum(each.values)) for each in tables) else None


class _Tunnel:
    """Mod 0.5.4 knows only the present attitude, so it is the wind that is turned."""

    def __init__(self, connection: Connection, vessel: Any, body: Body, axis: Vector) -> None:
        handle, air = vessel.orbit.body, body.atmosphere
        frame, first = handle.reference_frame, Batch(connection, "reading the vessel")
        reads = [first.call(c, frame) for c in (vessel.flight, vessel.position, vessel.rotation)]
        first.run()
        flight, position, rotation = (read.value for read in reads)
        self._axis, self._side = (
            vectors.rotate(rotation, swap_handedness(each))
            for each in (axis, vectors.unit(vectors.cross(axis, (1, 0, 0)), (0.0, 1.0, 0.0)))
        )
        force = flight.simulate_aerodynamic_force_at
        torque = getattr(flight, "simulate_aerodynamic_torque_at", None)
        attitude = [rotation] if "rotation" in inspect.signature(force).parameters else []
        self._has_flux_factor = bool(attitude)

        self.batch = batch = Batch(connection, "working out the drag")
        self._flows, self._forces, self._torques = {}, {}, {}
        heights = (air.depth * index / HEIGHTS for index in range(1, HEIGHTS))
        at_mach_one = {h: air.density(h) * air.sound_speed(h) ** 2 / 2 for h in heights}
        for mach in MACHS:
            altitude = min(
                at_mach_one, key=lambda h: abs(at_mach_one[h] * mach**2 - USUAL_PRESSURE)
            )
            place = vectors.scale(vectors.unit(position), body.radius + altitude)
            speed, density = (
                mach * air.sound_speed(altitude),
                handle.atmospheric_density_at_position,
            )
            self._flows[mach] = (
                speed,
                batch.call(density, place, frame, default=air.density(altitude)),
            )
            for sense in (1, -1):
                for tilt in (0.0, TILT) if mach in TILTED_MACHS else (0.0,):
                    state = handle, place, vectors.scale(self._way(sense, tilt), speed), *attitude
                    self._forces[mach, sense, tilt] = batch.call(force, *state)
                    if torque is not None and mach in TILTED_MACHS:
                        read = batch.call(torque, *state, vectors.ZERO, default=None)
                        self._torques[mach, sense, tilt] = read

    def airframe(self, sense: int) -> Airframe:
        level, tilted = self._way(sense, 0.0), self._way(sense, TILT)
        outward = vectors.unit(vectors.reject(level, tilted))
        further = vectors.unit(vectors.cross(tilted, level))
        drags, sides, lifts, turns = [], [], [], []
        for mach in MACHS:
            speed, density = self._flows[mach]
            pressure = max(density.value * speed**2 / 2, 1e-9)
            factor = flux_factor(density.value * speed) if self._has_flux_factor else 1.0
            straight = self._forces[mach, sense, 0.0].value
            drags.append(-vectors.dot(straight, level) / pressure / factor)
            if mach not in TILTED_MACHS:
                continue
            force = self._forces[mach, sense, TILT].value
            sides.append((-vectors.dot(force, tilted) / pressure / factor - drags[-1]) / TILT)
            lift = vectors.dot(force, outward) + vectors.dot(straight, self._side)
            lifts.append(lift / pressure / TILT)
            pair = [self._torques.get((mach, sense, tilt)) for tilt in (TILT, 0.0)]
            if about := [vectors.dot(read.value, further) for read in pair if read and read.value]:
                turns.append((about[0] - about[-1]) / pressure / TILT)
        return Airframe(
            ByMach(MACHS, tuple(drags)),
            ByMach(TILTED_MACHS, tuple(sides)),
            ByMach(TILTED_MACHS, tuple(lifts)),
            ByMach(TILTED_MACHS, tuple(turns)) if len(turns) == len(lifts) else None,
        )

    def _way(self, sense: int, tilt: float) -> Vector:
        along = vectors.scale(self._axis, sense * math.cos(tilt))
        return vectors.add_scaled(along, self._side, math.sin(tilt))
