"""The burns that put a fall through the air down on a site."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from autopilot import vectors
from autopilot.guidance import paper, terrain
from autopilot.guidance.burns.velocity_to_gain import level_burn_goal
from autopilot.guidance.landing.deorbit import best_pass
from autopilot.guidance.landing.landfall import Brief, landfall, offset
from autopilot.guidance.landing.sites import Site
from autopilot.prediction.flow import State
from autopilot.state import Telemetry
from autopilot.vectors import Vector

# A search ends within this many metres of the site, or this share of the way there.
TOLERANCE, TOLERANCE_SHARE = 10.0, 1e-4
MOST_TRIES, MOST_HALVINGS = 14, 5
# Slopes are taken over this many m/s and seconds, and this many radians.
NUDGE, ANGLE_NUDGE = 0.2, 2e-4
# From an orbit more eccentric than the first, a burn at an apoapsis is tried too, at the best few
# of so many. From one more eccentric than the second, only that is.
ECCENTRIC, VERY_ECCENTRIC = 0.05, 0.4
APOAPSES, BEST_APOAPSES = 8, 2

Miss = Callable[[Sequence[float]], tuple[float, float] | None]


class Push(NamedTuple):
    time: float
    impulse: Vector

    def applied(self, now: Telemetry) -> Telemetry:
        then = now.coasted(self.time - now.time)
        after = paper.spent(then, vectors.norm(self.impulse))
        return paper.adrift(after._replace(velocity=vectors.add(then.velocity, self.impulse)))


class Aim(NamedTuple):
    brief: Brief
    site: Site
    beyond: float = 0.0
    """How far past the site to aim, for a vessel that can more easily shorten its way."""

    def end(self, after: Telemetry) -> State | None:
        found = landfall(after, self.brief.capsule(after), self.brief.ground(after.body))
        return found and found.end

    def miss(self, after: Telemetry) -> tuple[float, float] | None:
        """Past the aim, and to its left."""
        if (end := self.end(after)) is None:
            return None
        across = after.body.fixed_from_inertial(after.orbit_normal, end.time)
        past, left = offset(end, self.site, across)
        return past - self.beyond, left


def least_push(
    now: Telemetry, aim: Aim, time: float, guess: Vector | None = None, tries: int = MOST_TRIES
) -> Push | None:
    """For a path that already falls. With few `tries`, it only improves on the `guess`."""
    then, up = now.coasted(time - now.time), aim.site.direction
    if (end := aim.end(paper.adrift(then))) is None:
        return None
    here = then.body.fixed_from_inertial(then.up, time)
    east = vectors.unit(vectors.cross((0.0, 0.0, 1.0), up), (0.0, 1.0, 0.0))
    along = vectors.unit(vectors.reject(vectors.subtract(up, here), up), east)
    across = vectors.cross(up, along)
    distance = vectors.angle_between(here, up) * aim.site.radius
    if guess is None and math.hypot(*offset(end, aim.site, across)) > distance / 2:
        there = then.body.inertial_from_fixed(up, time)
        level = vectors.scale(vectors.unit(vectors.reject(there, then.up)), distance)
        guess = vectors.subtract(
            vectors.scale(level, 1 / max(end.time - time, 1.0)),
            vectors.reject(then.surface_velocity, then.up),
        )
    if then.orbit.periapsis > 0.5 * then.body.radius:  # it may come round the far way
        across, guess = then.body.fixed_from_inertial(then.orbit_normal, end.time), None

    def miss(impulse: Sequence[float]) -> tuple[float, float] | None:
        found = aim.end(Push(time, (impulse[0], impulse[1], impulse[2])).applied(then))
        past, left = offset(found, aim.site, across) if found else (math.nan, math.nan)
        return (past - aim.beyond, left) if found else None

    solved = _solved(miss, guess or vectors.ZERO, (NUDGE,) * 3, distance, tries)
    return Push(time, (solved[0], solved[1], solved[2])) if solved else None


def pushes(now: Telemetry, aim: Aim, periapsis: float, soonest: float) -> Iterator[Push]:
    """Each gives that periapsis. The site is met by the burn's time, or by the length of the fall,
    and by a turn of the plane."""
    orbit, first = now.orbit, now.time + soonest
    lasts = orbit.periapsis > now.body.floor and orbit.apoapsis < now.body.sphere_of_influence

    def push(time: float, climb: float, turn: float) -> Push:
        then = now.coasted(time - now.time)
        lifted = then._replace(velocity=vectors.add_scaled(then.velocity, then.up, climb))
        level = vectors.reject(
            vectors.add(lifted.velocity, level_burn_goal(periapsis)(lifted)), then.up
        )
        turned = terrain.ahead(level, vectors.cross(then.up, level), turn)
        wanted = vectors.add_scaled(turned, then.up, lifted.vertical_speed)
        return Push(time, vectors.subtract(wanted, then.velocity))

    def solved(make: Callable[[float, float], Push], start: float) -> Iterator[Push]:
        def miss(values: Sequence[float]) -> tuple[float, float] | None:
            return aim.miss(make(*values).applied(now))

        values = _solved(miss, (start, 0.0), (NUDGE, ANGLE_NUDGE), now.body.radius, MOST_TRIES)
        if values is not None and (found := make(*values)).time >= first:
            yield found

    def by_climb(time: float) -> Iterator[Push]:
        return solved(lambda climb, turn: push(time, climb, turn), 0.0)

    if not lasts:
        yield from by_climb(first)
        return
    if orbit.eccentricity < VERY_ECCENTRIC:
        after = push(first, 0.0, 0.0).applied(now)
        if (end := aim.end(after)) is not None:
            down = now.body.inertial_from_fixed(end.position, end.time)
            ahead = vectors.dot(vectors.cross(after.up, down), after.orbit_normal)
            lead = math.atan2(ahead, vectors.dot(after.up, down)) % math.tau
            for notice in (soonest, soonest + orbit.period / 4):  # the first may just be missed
                time = best_pass(now, aim.site.direction, notice, lead).time
                if found := list(solved(lambda t, turn: push(t, 0.0, turn), time)):
                    yield from found
                    break
    if orbit.eccentricity > ECCENTRIC:
        top = first + (orbit.time_to_apoapsis - soonest) % orbit.period

        def off(time: float) -> float:
            return math.hypot(*(aim.miss(push(time, 0.0, 0.0).applied(now)) or (math.inf,)))

        times = sorted((top + lap * orbit.period for lap in range(APOAPSES)), key=off)
        for time in times[:BEST_APOAPSES]:
            yield from by_climb(time)


def _solved(
    miss: Miss, start: Sequence[float], nudges: Sequence[float], way: float, tries: int
) -> tuple[float, ...] | None:
    """Gauss-Newton, to the root that is nearest zero if there are many. SciPy's solvers cannot
    step back from a trial that has no answer, as one that skips out of the air."""
    import numpy as np

    values, tolerance = np.array(start, float), max(TOLERANCE, TOLERANCE_SHARE * way)
    is_free, left = len(start) > 2, miss(start)
    for _ in range(tries):
        nudged = [miss((values + nudge).tolist()) for nudge in np.diag(nudges)]
        if left is None or None in nudged:
            return None
        slopes = (np.array(nudged) - left).T / nudges
        step = -np.linalg.pinv(slopes) @ left
        if is_free:
            step -= values - np.linalg.pinv(slopes) @ slopes @ values
        size = math.hypot(*left)
        if size < tolerance and (not is_free or math.hypot(*step) < 1 + 0.05 * math.hypot(*values)):
            break
        for _ in range(MOST_HALVINGS):
            tried = miss((values + step).tolist())
            if tried is not None and math.hypot(*tried) < max(size, 0.02 * way * is_free):
                break
            step /= 2
        else:
            break
        values, left = values + step, tried
    is_found = left is not None and (tries < MOST_TRIES or math.hypot(*left) < 10 * tolerance)
    return tuple(values.tolist()) if is_found else None
