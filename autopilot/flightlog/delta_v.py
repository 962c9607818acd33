"""Where a flight's delta-v went, step by step. docs/logs.md defines each figure."""

import math
from typing import NamedTuple

import numpy as np

from autopilot.flightlog import layout
from autopilot.flightlog.reader import Array, Log, LoggedBody

# In the air, or below this share of the body's radius, motion is measured over the ground.
NEAR_GROUND = 0.02
# Slower than this, in m/s, the vessel is hovering and its path is taken to be straight up.
HOVERING = 0.5
# A longer interval is warp or a gap in the log, so one end's thrust says little about it.
LONGEST_TICK = 1.0


class Budget(NamedTuple):
    """In m/s. Drag is NaN if the flight did not read the air."""

    spent: float
    gravity: float
    drag: float
    steering: float
    pressure: float


def budgets(log: Log) -> dict[int, Budget]:
    """By step number. An interval belongs to the step whose command was in force during it."""
    steps = log.ticks["step"]
    shares = np.zeros((len(Budget._fields), len(steps)))
    for number, rows in log.stretches("body"):
        shares[:, rows.start : rows.stop - 1] = _intervals(log, rows, log.bodies[number])
    if np.isnan(log.ticks["dynamic_pressure_pa"]).all():
        shares[Budget._fields.index("drag")] = np.nan
    return {number: Budget(*shares[:, rows].sum(axis=1)) for number, rows in log.stretches("step")}


def over_ground(position: Array, velocity: Array, body: LoggedBody) -> Array:
    return np.asarray(velocity - np.cross(_spin(body), position))


def _intervals(log: Log, rows: slice, body: LoggedBody) -> Array:
    """A Budget's figures for each interval between two ticks."""
    ticks = {name: column[rows] for name, column in log.ticks.items()}
    dt = np.maximum(np.diff(ticks["time_s"]), 0)
    velocities = log.vectors(layout.VELOCITY, rows)
    position, velocity = _middle(log.vectors(layout.POSITION, rows)), _middle(velocities)
    nose = _middle(log.vectors(layout.NOSE, rows))
    grounded = _middle(ticks["grounded"]) > 0

    def impulse(thrust: Array) -> Array:
        # A tick reports the thrust of the interval that led to it.
        force = np.where(dt > LONGEST_TICK, np.minimum(thrust[:-1], thrust[1:]), thrust[1:])
        return np.asarray(np.nan_to_num(force / _middle(ticks["mass_kg"])) * dt)

    spent, push = impulse(ticks["vacuum_thrust_n"]), impulse(ticks["thrust_n"])
    radius = np.linalg.norm(position, axis=1, keepdims=True)
    altitude, up = radius[:, 0] - body.radius_m, position / radius
    gravity = -body.mu_m3_s2 / radius**2 * up
    in_air = (altitude < body.atmosphere_depth_m) & (body.atmosphere_depth_m > 0)
    low = (in_air | grounded | (altitude < NEAR_GROUND * body.radius_m))[:, None]

    travel = np.where(low, over_ground(position, velocity, body), velocity)
    speed = np.linalg.norm(travel, axis=1, keepdims=True)
    path = np.where(speed > HOVERING, travel / np.maximum(speed, HOVERING), up)
    weight = gravity - low * np.cross(_spin(body), np.cross(_spin(body), position))
    along = _dot(nose, path)
    # Braking, the burn works against the path, and it is a fall that costs.
    against_gravity = -np.sign(along) * _dot(weight, path) * dt * (push > 0)
    # The game's drag is not streamed: it is what gravity and thrust leave unexplained.
    by_air = np.diff(velocities, axis=0) - gravity * dt[:, None] - nose * push[:, None]
    figures = (
        spent,
        np.where(grounded, push, against_gravity),
        np.where(in_air & ~grounded & (dt <= LONGEST_TICK), -_dot(by_air, path), 0),
        np.where(grounded, 0, push * (1 - np.abs(along))),
        spent - push,
    )
    return np.asarray(np.nan_to_num(figures))


def _spin(body: LoggedBody) -> Array:
    return np.array([0, 0, math.radians(body.spin_rate_deg_s)])


def _middle(values: Array) -> Array:
    return np.asarray((values[:-1] + values[1:]) / 2)


def _dot(a: Array, b: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", a, b))
