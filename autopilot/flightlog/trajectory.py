"""The path around each body, and the climbs and descents seen from the side."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from autopilot.flightlog import layout
from autopilot.flightlog.delta_v import over_ground
from autopilot.flightlog.drawing import COLOURS
from autopilot.flightlog.reader import Array, Log, LoggedBody
from autopilot.orbits.elements import conic
from autopilot.orbits.propagation import propagate

_POINTS = 1500
_MOST_VIEWS = 12
# Radians around the body that may be drawn as a straight line.
_ARC = 0.05
_AIR = "#dcecfa"
# A step that touches the ground is worth a side view if its height changes by this many metres.
_LEAST_CLIMB = 100.0


class Leg(NamedTuple):
    """Part of one flight, all at one body."""

    log: Log
    rows: slice
    body: LoggedBody
    colour: str


def views(logs: Sequence[Log]) -> Iterator[tuple[str, Figure]]:
    """Figures with their captions. Two flights share one for the same part of a journey."""
    shared: dict[tuple[str, str, int], list[Leg]] = {}
    for log, colour in zip(logs, COLOURS, strict=False):
        seen: Counter[tuple[str, str]] = Counter()
        for kind, leg in legs(log, colour):
            seen[kind, leg.body.name] += 1
            shared.setdefault((kind, leg.body.name, seen[kind, leg.body.name]), []).append(leg)
    for (kind, name, count), together in list(shared.items())[:_MOST_VIEWS]:
        figure = Figure(figsize=(4.8, 3.7), layout="constrained")
        (draw_orbit if kind == "Around" else draw_profile)(figure.add_subplot(), together)
        yield f"{kind} {name}" + (f" ({count})" if count > 1 else ""), figure


def legs(log: Log, colour: str) -> Iterator[tuple[str, Leg]]:
    for number, visit in log.stretches("body"):
        body = log.bodies[number]
        for _, step in log.stretches("step"):
            # One tick more, since a landing's step may end on the tick that touches down.
            rows = slice(max(visit.start, step.start), min(visit.stop, step.stop + 1))
            heights = log.ticks["altitude_m"][rows]
            if len(heights) < 2 or not np.ptp(heights) > _LEAST_CLIMB:
                continue
            if log.ticks["grounded"][rows].any() or heights.min() < body.atmosphere_depth_m:
                kind = "Climb from" if heights[-1] > heights[0] else "Descent to"
                yield kind, Leg(log, _near_ground(rows, heights, body), body, colour)
        yield "Around", Leg(log, visit, body, colour)


def draw_orbit(axes: Axes, together: Sequence[Leg]) -> None:
    """Each flight in its own mean plane, starting at the top and going clockwise."""
    body = together[0].body
    for height, colour in ((body.atmosphere_depth_m, _AIR), (0, "#aab6c3")):
        axes.add_patch(Circle((0, 0), (body.radius_m + height) / 1e3, color=colour, linewidth=0))
    for log, rows, _, colour in together:
        position, velocity = log.vectors(layout.POSITION, rows), log.vectors(layout.VELOCITY, rows)
        plane = _plane(position, velocity) / 1e3
        path = _filled(log.ticks["time_s"][rows], position, velocity, body) @ plane
        axes.plot(*path[_evenly(path)].T, color=colour)
        burning = np.where(_burning(log, rows), position @ plane, np.nan)
        axes.plot(*burning[_evenly(position, burning)].T, color=colour, linewidth=3)
        axes.plot(*path[0], "o", color=colour, markerfacecolor="white", markersize=5)
        axes.plot(*path[-1], "o", color=colour, markersize=5)
        if rows.stop == len(log.ticks["body"]):
            orbit = _lap(position[-1], velocity[-1], body) @ plane
            axes.plot(*orbit.T, color=colour, linewidth=0.8, linestyle="--")
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_xlabel("km")
    axes.locator_params(nbins=5)
    axes.grid(False)


def draw_profile(axes: Axes, together: Sequence[Leg]) -> None:
    for log, rows, body, colour in together:
        position, velocity = log.vectors(layout.POSITION, rows), log.vectors(layout.VELOCITY, rows)
        turning = np.cross(position, over_ground(position, velocity, body))
        speed = body.radius_m * np.linalg.norm(turning, axis=1) / (position**2).sum(axis=1)
        times = log.ticks["time_s"][rows]
        distance = np.cumsum(speed * np.diff(times, prepend=times[0]))
        path = np.column_stack([distance, log.ticks["altitude_m"][rows]]) / 1e3
        burning = np.where(_burning(log, rows), path, np.nan)
        kept = _evenly(path, burning)
        axes.plot(*path[kept].T, color=colour)
        axes.plot(*burning[kept].T, color=colour, linewidth=3)
        ground = path[log.ticks["grounded"][rows] == 1][-1:]
        axes.plot(*ground.T, "^", color=colour, markersize=8, clip_on=False)
    bottom, top = axes.get_ylim()
    if depth := together[0].body.atmosphere_depth_m:
        axes.axhspan(0, depth / 1e3, color=_AIR, alpha=0.6, linewidth=0, zorder=0)
    axes.set_ylim(max(bottom, 0) if depth else bottom, top)
    axes.set(xlabel="Distance over the ground, km", ylabel="Altitude, km")


def _burning(log: Log, rows: slice) -> Array:
    """Without the trickle that holds an apoapsis against drag. Boosters ignore the throttle."""
    thrust, mass, throttle = (log.ticks[n][rows, None] for n in ("thrust_n", "mass_kg", "throttle"))
    return np.asarray((thrust > 0) & ~((throttle < 0.02) & (thrust / mass < 1)))


def _near_ground(rows: slice, heights: Array, body: LoggedBody) -> slice:
    """Without the long fall from a high orbit, which would flatten the rest."""
    low = np.flatnonzero(heights < max(2 * body.atmosphere_depth_m, body.radius_m / 4))
    return slice(rows.start + low[0], rows.start + low[-1] + 1) if len(low) else rows


def _plane(position: Array, velocity: Array) -> Array:
    """Right and up on the page, as columns."""
    up = position[0] / np.linalg.norm(position[0])
    right = np.cross(np.cross(position, velocity).sum(axis=0), up)
    return np.column_stack([right / (np.linalg.norm(right) or 1), up])


def _filled(times: Array, position: Array, velocity: Array, body: LoggedBody) -> Array:
    """With the arcs that high warp jumps over, whose chords would cut through the body."""
    dt = np.diff(times)
    speed, radius = (np.linalg.norm(vectors[:-1], axis=1) for vectors in (velocity, position))
    turns = speed * dt / radius
    # Far below orbital speed, a vessel that stays up through a long interval is on the ground.
    coasting = speed**2 > 0.05 * body.mu_m3_s2 / radius
    rows = np.flatnonzero((turns > _ARC) & coasting)[:_POINTS]
    places, points = [], []
    for row in rows:
        for share in np.linspace(0, 1, min(math.ceil(turns[row] / _ARC), 30) + 1)[1:-1]:
            places.append(row + 1)
            points.append(_coast(position[row], velocity[row], body, share * dt[row]))
    return np.insert(position, places, points, axis=0) if places else position


def _lap(position: Array, velocity: Array, body: LoggedBody) -> Array:
    """The orbit that the flight ended in, if it is closed and clear of the ground."""
    orbit = conic(body.mu_m3_s2, tuple(position), tuple(velocity))
    if orbit.eccentricity >= 1 or orbit.periapsis < body.radius_m:
        return np.empty((0, 3))
    period = math.tau * math.sqrt(((orbit.apoapsis + orbit.periapsis) / 2) ** 3 / body.mu_m3_s2)
    return np.array([_coast(position, velocity, body, t) for t in np.linspace(0, period, 720)])


def _coast(position: Array, velocity: Array, body: LoggedBody, seconds: float) -> Array:
    return np.array(propagate(body.mu_m3_s2, tuple(position), tuple(velocity), seconds)[0])


def _evenly(path: Array, burning: Array | None = None) -> Array:
    """Rows at even distances along a path, and those where a burn starts or ends."""
    distance = np.cumsum(np.linalg.norm(np.diff(path, axis=0, prepend=path[:1]), axis=1))
    rows = np.searchsorted(distance, np.linspace(0, distance[-1], _POINTS)).clip(0, len(path) - 1)
    if burning is None:
        return np.unique(rows)
    changes = np.flatnonzero(np.diff(np.isnan(burning[:, 0])))[:_POINTS]
    return np.unique(np.concatenate([rows, changes, changes + 1]))
