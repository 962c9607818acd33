"""Reads the bodies from the game, so that a planet pack or a rescaled system is flown as it is."""

import math
from collections.abc import Collection
from typing import Any

from autopilot.ksp.relief import survey_ground, usual_ground
from autopilot.ksp.rpc.batch import Batch, Read, optional
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.telemetry.decoding import swap_handedness
from autopilot.orbits import kepler
from autopilot.orbits.encounters import Coast
from autopilot.state.body import Atmosphere, Body, Moon, System

AIR_SAMPLES = 28
_ELEMENTS = (
    "semi_major_axis",
    "eccentricity",
    "inclination",
    "longitude_of_ascending_node",
    "argument_of_periapsis",
    "mean_anomaly_at_epoch",
)
# A body's elements are believed if they put it within this share of its distance of where it is.
SAME_PLACE = 1e-4


def read_body(connection: Connection, body: Any) -> Body:
    """Without its air and its ground, which take many calls."""
    batch = Batch(connection, "reading the body")
    reads = _body_reads(batch, body)
    batch.run()
    return _body(reads)


def system_at(connection: Connection, known: System | None, vessel: Any, name: str) -> System:
    """Surveyed for that body, where the vessel is, and for the planet and the moons round it."""
    system = known or _read_system(connection, vessel)
    # The planet that the body is or goes round, or else the star itself.
    planet = (system.star, *(each.body for each in reversed(system.lineage(name))))[:2][-1]
    moons = system.moons_of(planet.name) if planet is not system.star else ()
    near = {planet.name, name, *(moon.body.name for moon in moons)}
    new = [
        body.name for body in system.bodies.values() if body.name in near and not body.is_surveyed
    ]
    return system.updated(survey_bodies(connection, new, vessel)) if new else system


def survey_bodies(connection: Connection, names: Collection[str], vessel: Any) -> tuple[Body, ...]:
    with connection.calls("reading the bodies"):
        handles, here = connection.client.space_center.bodies, vessel.orbit.body
    return tuple(
        _with_air_or_ground(connection, handles[name], vessel if handles[name] == here else None)
        for name in names
    )


def _body_reads(batch: Batch, body: Any) -> list[Read]:
    names = ("name", "gravitational_parameter", "equatorial_radius", "rotational_speed")
    usual = {"sphere_of_influence": math.inf, "atmosphere_depth": 0.0, "has_solid_surface": True}
    reads = [batch.get(body, name) for name in names]
    return reads + [batch.get(body, name, default) for name, default in usual.items()]


def _body(reads: list[Read]) -> Body:
    name, mu, radius, spin_rate, sphere, depth, has_ground = (read.value for read in reads)
    return Body(name, mu, radius, spin_rate, 0.0, sphere, Atmosphere(depth), has_ground=has_ground)


def _read_system(connection: Connection, vessel: Any) -> System:
    with connection.calls("reading the bodies"):
        star = vessel.orbit.body
        while (orbit := optional(lambda: star.orbit, None)) is not None and orbit.body != star:  # noqa: B023
            star = orbit.body
    body = read_body(connection, star)
    return System(body, tuple(_read_satellites(connection, star, body)))


def _read_satellites(connection: Connection, handle: Any, parent: Body) -> list[Moon]:
    batch = Batch(connection, "reading the bodies' orbits")
    listed, frame = (
        batch.get(handle, "satellites", []),
        batch.get(handle, "non_rotating_reference_frame"),
    )
    batch.run()
    found: list[Moon] = []
    for each in listed.value:
        batch = Batch(connection, "reading the bodies' orbits")  # so that all are of one tick
        of_body, orbit = _body_reads(batch, each), batch.get(each, "orbit", None)
        time = batch.get(connection.client.space_center, "ut")
        state = [batch.call(read, frame.value) for read in (each.position, each.velocity)]
        batch.run()
        position, velocity = (swap_handedness(read.value) for read in state)
        seen, body = Coast(parent.mu, time.value, position, velocity), _body(of_body)
        path = _by_elements(connection, orbit.value, seen) if orbit.value else seen
        found += Moon(body, path, parent.name), *_read_satellites(connection, each, body)
    return found


def _by_elements(connection: Connection, orbit: Any, seen: Coast) -> Coast:
    """The game moves a body by these exactly. A state may be a frame old, and that adds up."""
    batch = Batch(connection, "reading the bodies' orbits")
    reads = [batch.get(orbit, name, math.nan) for name in ("epoch", *_ELEMENTS)]
    batch.run()
    epoch, *elements = (read.value for read in reads)
    if not math.isfinite(epoch + sum(elements)):
        return seen
    now = kepler.advanced(seen.mu, kepler.Elements(*elements), seen.time - epoch)
    path = Coast(seen.mu, seen.time, *kepler.state_from_elements(seen.mu, now))
    return path if math.dist(path.position, seen.position) < SAME_PLACE * elements[0] else seen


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
        is_surveyed=True,
    )
    if not body.has_ground:
        return body
    if depth:  # its peaks are under the air, so an orbit need not know them
        return body._replace(usual_ground=usual_ground(connection, handle, visitor))
    peak, usual = survey_ground(connection, handle, visitor)
    return body._replace(peak=peak, usual_ground=usual)
