"""The burn that tilts an orbit."""

import math
from collections.abc import Callable
from functools import partial

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.guidance.burns import velocity_to_gain
from autopilot.guidance.burns.apsides import TooLateError
from autopilot.guidance.burns.burn import Burn
from autopilot.guidance.burns.ignition import notice_needed
from autopilot.orbits.elements import time_to_direction
from autopilot.prediction.situation import situation_of
from autopilot.state import Telemetry
from autopilot.vectors import Vector

# On an orbit this flat, its nodes are no better than any other place for the burn.
FLAT_INCLINATION = math.radians(0.02)


def change_inclination(now: Telemetry, settings: AttitudeSettings, inclination: float) -> Burn:
    orbit = now.orbit
    if situation_of(now) != "orbiting":
        raise TooLateError("the vessel is not in a lasting orbit")
    guess = 2 * vectors.norm(now.velocity) * abs(math.sin((inclination - orbit.inclination) / 2))
    node = vectors.cross((0.0, 0.0, 1.0), now.orbit_normal)
    turn = partial(_plane_change, inclination=inclination)
    return _at_a_node(now, notice_needed(now, guess, settings), node, turn)


def into_plane(now: Telemetry, settings: AttitudeSettings, normal: Vector) -> Burn:
    def turn(then: Telemetry) -> tuple[Telemetry, Vector]:
        level = vectors.reject(then.velocity, then.up)
        wanted = vectors.scale(vectors.unit(vectors.cross(normal, then.up)), vectors.norm(level))
        return then, vectors.subtract(wanted, level)

    guess = vectors.norm(now.velocity) * math.dist(normal, now.orbit_normal)
    node = vectors.cross(normal, now.orbit_normal)
    return _at_a_node(now, notice_needed(now, guess, settings), node, turn)


def _at_a_node(
    now: Telemetry,
    soonest: float,
    node: Vector,
    turn: Callable[[Telemetry], tuple[Telemetry, Vector]],
) -> Burn:
    orbit, mu, waits = now.orbit, now.body.mu, [soonest]
    if vectors.norm(node) > FLAT_INCLINATION:
        waits = [
            soonest
            + (time_to_direction(mu, now.position, now.velocity, toward) - soonest) % orbit.period
            for toward in (node, vectors.scale(node, -1.0))
        ]
    # The slower node is the cheaper; of two that are alike, the sooner.
    then, impulse = min(
        (turn(now.coasted(wait)) for wait in waits),
        key=lambda option: (
            vectors.norm(option[1]) * (1 + 0.01 * (option[0].time - now.time) / orbit.period)
        ),
    )
    goal = velocity_to_gain.impulse_goal(now, then.time, impulse)
    return Burn(then.time, vectors.norm(impulse), goal)


def _plane_change(then: Telemetry, inclination: float) -> tuple[Telemetry, vectors.Vector]:
    north, west, up = vectors.apply(then.navball_axes, then.velocity)
    level = math.hypot(north, west)
    sense = north if math.sin(then.orbit.inclination) > FLAT_INCLINATION else 1.0
    wanted = (
        math.copysign(level * math.sin(inclination), sense),
        -level * math.cos(inclination),
        up,
    )
    return then, vectors.subtract(
        vectors.apply_transposed(then.navball_axes, wanted), then.velocity
    )
