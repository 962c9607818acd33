"""The cheapest two-burn transfer in a given time, by a search that shares no code with the product.

Both orbits are textbook conics. Every pair of times on a grid is joined by Lambert's problem, in
Lagrange's form with any number of laps, and the best are then polished.
"""

import math

import numpy as np
from scipy.optimize import minimize

STEPS_PER_LAP, MOST_STEPS, HALVINGS, POLISHED = 30, 260, 36, 12
# What the polishing is told where there is no transfer, since it needs a number.
NO_TRANSFER = 1e9


def states(mu, radius, orbit, times):
    """Positions and velocities, from a scenario's keys."""
    low, high = radius + orbit["periapsis"], radius + orbit["apoapsis"]
    axis, e = (low + high) / 2, (high - low) / (high + low)
    motion = math.sqrt(mu / axis**3)
    mean = math.radians(orbit["mean_anomaly"]) + motion * np.asarray(times)
    anomaly = mean
    for _ in range(12):
        anomaly = anomaly - (anomaly - e * np.sin(anomaly) - mean) / (1 - e * np.cos(anomaly))
    tilt, node, argument = (
        math.radians(orbit[key])
        for key in ("inclination", "ascending_node", "argument_of_periapsis")
    )
    line = np.array((math.cos(node), math.sin(node), 0))
    rising = np.array((-line[1] * math.cos(tilt), line[0] * math.cos(tilt), math.sin(tilt)))
    p = line * math.cos(argument) + rising * math.sin(argument)
    q = (rising * math.cos(argument) - line * math.sin(argument)) * math.sqrt(1 - e * e)
    cos, sin = np.cos(anomaly)[..., None], np.sin(anomaly)[..., None]
    return axis * ((cos - e) * p + sin * q), axis * motion / (1 - e * cos) * (cos * q - sin * p)


def _costs(mu, floor, start, end, seconds, laps):
    """For both branches. NaN where there is no orbit, or it dips under the floor."""
    (r1, v1), (r2, v2) = start, end
    a, b, chord = (np.linalg.norm(v, axis=-1) for v in (r1, r2, r2 - r1))
    half, normal = (a + b + chord) / 2, np.cross(r1, r2)
    side = np.sign((normal * np.cross(r1, v1)).sum(axis=-1))
    normal = normal * (side / np.linalg.norm(normal, axis=-1))[..., None]
    ratio = side * np.sqrt(1 - chord / half)

    def time(alpha):
        beta = 2 * np.arcsin(ratio * np.sin(alpha / 2))
        swept = math.tau * laps + alpha - np.sin(alpha) - beta + np.sin(beta)
        return np.sqrt((half / 2 / np.sin(alpha / 2) ** 2) ** 3 / mu) * swept

    low, high = np.full_like(a, 1e-3), np.full_like(a, math.pi)
    for _ in range(HALVINGS // 2):
        middle = (low + high) / 2
        is_falling = time(middle + 1e-7) < time(middle)
        low, high = np.where(is_falling, middle, low), np.where(is_falling, high, middle)
    quickest, costs = low, []
    for edge in (1e-3, math.tau - 1e-3):
        low, high = quickest, np.full_like(a, edge)
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            is_early = time(middle) < seconds
            low, high = np.where(is_early, middle, low), np.where(is_early, high, middle)
        scale = np.sqrt(mu / 2 / half) * np.sin(low / 2)
        first = scale / np.tan(low / 2)
        second = scale / np.tan(np.arcsin(ratio * np.sin(low / 2)))
        along, across = (second + first)[..., None], (second - first)[..., None]
        way = (r2 - r1) / chord[..., None]
        leaving, arriving = (
            along * way + s * across * r / n[..., None] for s, r, n in ((1, r1, a), (-1, r2, b))
        )
        axis = half / 2 / np.sin(low / 2) ** 2
        e = np.sqrt(np.maximum(1 - (np.cross(r1, leaving) ** 2).sum(axis=-1) / mu / axis, 0))
        cost = np.linalg.norm(leaving - v1, axis=-1) + np.linalg.norm(v2 - arriving, axis=-1)
        is_sound = (abs(time(low) - seconds) < 0.01) & (axis * (1 - e) > floor)
        costs.append(np.where(is_sound, cost, np.nan))
    return np.fmin(*costs)


def least_delta_v(mu, radius, floor, own, other, allowed):
    """NaN if it finds no transfer, so that no flight can pass for cheaper."""

    def cost(departure, arrival, laps):
        ends = states(mu, radius, own, departure), states(mu, radius, other, arrival)
        return _costs(mu, radius + floor, *ends, arrival - departure, laps)

    laps = [
        math.tau * math.sqrt((radius + (o["periapsis"] + o["apoapsis"]) / 2) ** 3 / mu)
        for o in (own, other)
    ]
    times = np.linspace(0, allowed, min(int(STEPS_PER_LAP * allowed / min(laps)), MOST_STEPS))
    departure, arrival = (times[index] for index in np.triu_indices(len(times), 1))
    starts = []
    with np.errstate(all="ignore"):
        for whole in range(int(1.1 * allowed / min(laps)) + 1):
            flight = arrival - departure
            near = (flight > 0.8 * whole * min(laps)) & (flight < 1.3 * (whole + 1) * max(laps))
            costs = np.nan_to_num(cost(departure[near], arrival[near], whole), nan=np.inf)
            starts += [
                (costs[i], departure[near][i], arrival[near][i], whole) for i in costs.argsort()[:3]
            ]
        best = math.inf
        for _, *start, whole in sorted(starts)[:POLISHED]:
            found = minimize(
                lambda t, n: float(np.nan_to_num(cost(t[:1], t[1:], n), nan=NO_TRANSFER)[0]),
                start,
                (whole,),
                "Nelder-Mead",
                bounds=[(0, allowed)] * 2,
                options={
                    "maxfev": 90,
                    "initial_simplex": start + 0.3 * times[1] * np.array(((0, 0), (1, 1), (0, -1))),
                },
            )
            best = min(best, found.fun)
    return best if best < NO_TRANSFER else math.nan
