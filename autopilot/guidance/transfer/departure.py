"""Plans the burn for another planet or moon: the window, the lap, and then the whole path."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from autopilot import vectors
from autopilot.errors import BadTimingError
from autopilot.guidance.transfer.arrival import Aim
from autopilot.guidance.transfer.porkchop import ROWS, Porkchop, Window, minima, with_time
from autopilot.guidance.transfer.route import WIDE_BERTH, Wish
from autopilot.orbits import arrays
from autopilot.orbits.arrays import Array
from autopilot.orbits.elements import time_to_direction
from autopilot.orbits.encounters import Coast, time_to_radius
from autopilot.vectors import Vector

# The real seconds that a player may be kept waiting in orbit for a window.
LONGEST_WAIT = 7200.0
# What can be reached in that time is taken if it costs no more than the first share of the best
# window, or the second if it is a window itself. One stays open for this share of the time between.
NEARLY_AS_GOOD, A_WORSE_WINDOW, STILL_OPEN = 1.05, 1.35, 0.03
# The burn is tried at so many places round the orbit, for so many laps to each side of the window.
PLACES, LAPS = 48, 14
# So many laps are tried in each of so many windows. Of the first few that are clear, the cheapest.
MOST_CHANCES, MOST_WINDOWS, COMPARED = 8, 3, 2
# The solvers work in units of this many m/s. A path that misses by more metres has not been found.
UNIT, MISS_TOLERANCE, MOST_TRIES = 100.0, 2000.0, 40
_NUDGE, _NO_PATH = 1e-5, 1e3


class Shot(NamedTuple):
    window: Window
    """As it is once the path is exact."""
    impulse: Vector
    leaving: Vector | None
    """The velocity at the edge of the vessel's own sphere, if it leaves that."""
    arrival: float
    """At the edge of the next that it enters."""


def best_windows(
    porkchop: Porkchop, now: float, soonest: float, pace: float
) -> tuple[list[Window], Window]:
    """Those to try, and the best of all. `pace` is the real time that a second's wait takes."""
    latest, bearable = soonest + porkchop.synodic_period, now + LONGEST_WAIT / pace
    every = porkchop.windows(soonest, latest, pace if latest < bearable else 0.0)
    if not every:
        raise BadTimingError(f"no orbit from here reaches {porkchop.route.destination.name}")
    best = every[0]
    if not soonest < bearable < latest or not (near := porkchop.windows(soonest, bearable, pace)):
        return every, best
    opened = soonest - STILL_OPEN * porkchop.synodic_period
    is_window = any(
        opened < each.leave < bearable for each in porkchop.windows(opened, bearable, 0)[:1]
    )
    most = best.delta_v * (A_WORSE_WINDOW if is_window else NEARLY_AS_GOOD)
    return near if near[0].delta_v < most else every, best


def plan_shot(windows: list[Window], soonest: float, pace: float) -> Shot:
    """The cheapest that is exact and clear of every other body."""
    cause, tried = "no burn was found that arrives as asked", list[Window]()
    for window in windows:
        gap = (window.arrive - window.leave) / 20
        if any(math.dist(window[1:3], other[1:3]) < gap for other in tried):
            continue
        tried.append(window)
        shots, closed, chances = list[Shot](), list[tuple[float, float]](), 0
        for time, leaving in _chances(window, soonest, pace):
            if any(abs(time - middle) < span for middle, span in closed):
                continue
            chances += 1
            shot, blocker = _clear_shot(_Path(window, time, leaving, soonest))
            if blocker is not None:
                cause = f"{blocker[0]} is in the way, for as far ahead as was looked"
                closed.append((time, blocker[1]))
            shots += [shot] if shot else []
            if len(shots) == COMPARED or chances == MOST_CHANCES:
                break
        if shots:
            return min(
                shots, key=lambda s: with_time(s.window.delta_v, s.window.leave - soonest, 0, pace)
            )
        if len(tried) == MOST_WINDOWS:
            break
    raise BadTimingError(cause)


def shot_in_passing(porkchop: Porkchop, soonest: float) -> Shot | None:
    """From a path that is leaving the body already, if there is still time."""
    vessel, sphere = porkchop.parking.at(soonest), porkchop.route.leaves[0].body.sphere_of_influence
    if not 0 < time_to_radius(vessel, sphere / 2, rising=True) < math.inf:
        return None
    time = soonest + max(vessel.orbit.time_to_periapsis, 0.0) * (vectors.dot(*vessel[2:]) < 0)
    arrivals = time + np.linspace(*porkchop.flight_times, 4 * ROWS)
    costs, leaving = porkchop.cost_at(np.full_like(arrivals, time), arrivals)
    if not np.isfinite(costs[best := costs.argmin()]):
        return None
    window = Window(porkchop, time, float(arrivals[best]), float(costs[best]))
    return _clear_shot(_Path(window, time, leaving[:, best], soonest, slack=0.0))[0]


def _chances(window: Window, soonest: float, pace: float) -> Iterator[tuple[float, Array]]:
    """Times for the burn, the best first, each with what `Porkchop.cost_at` gives for it."""
    porkchop, times = window.porkchop, np.array([window.leave])
    if leaves := porkchop.route.leaves:
        vessel = porkchop.parking.at(window.leave)
        period, up = vessel.orbit.period, vectors.unit(vessel.position)
        ahead = vectors.cross(vessel.normal, up)
        places = (
            vectors.add_scaled(vectors.scale(up, math.cos(angle)), ahead, math.sin(angle))
            for angle in np.linspace(0, math.tau, PLACES, endpoint=False) + 1e-3
        )
        waits = sorted(time_to_direction(vessel.mu, *vessel[2:], place) for place in places)
        month = max((each.orbit.orbit.period for each in leaves[:-1]), default=0.0)
        laps = max(LAPS, math.ceil(month / period))
        times = window.leave + np.add.outer(period * np.arange(-laps, laps), waits).ravel()
        times = times[times >= soonest]
    costs, leaving = porkchop.cost_at(times, np.full_like(times, window.arrive))
    for index in minima(with_time(costs, times - soonest, 0.0, pace))[0]:
        yield float(times[index]), leaving[:, index]


class _Path:
    """The whole of it, through the spheres. It is given by four numbers: the time of the burn, and
    the velocity at the edge of the first sphere."""

    def __init__(
        self, window: Window, time: float, leaving: Array, soonest: float, slack: float = 0.25
    ) -> None:
        """`slack` is the share of a lap that the burn may be moved by."""
        self.window, self.porkchop, self._time = window, window.porkchop, time
        self.start = np.array([0.0, *(leaving / UNIT)])
        self.seconds = window.arrive - time
        vessel = self.porkchop.parking.at(time)
        # A unit of time turns the velocity by about a unit of speed.
        self._time_unit = UNIT * vectors.norm(vessel.position) / vectors.norm(vessel.velocity) ** 2
        most = slack * math.tau * vectors.norm(vessel.velocity) / UNIT
        self.bounds = [
            (max(-most, min((soonest - time) / self._time_unit, 0.0)), most),
            *[(None, None)] * 3,
        ]

    def burn(self, numbers: Array) -> tuple[Coast, Vector]:
        """The vessel just before it, and the impulse."""
        vessel = self.porkchop.parking.at(self._time + self._time_unit * float(numbers[0]))
        needed = numbers[1:] * UNIT
        if leaves := self.porkchop.route.leaves:
            sphere, place = leaves[0].body.sphere_of_influence, np.array(vessel.position)
            needed = arrays.escape_velocity(
                vessel.mu, sphere, place, needed, np.array(vessel.normal)
            )
            needed -= vessel.velocity
        x, y, z = needed.tolist()
        return vessel, (x, y, z)

    def patches(self, numbers: Array) -> list[Coast] | None:
        vessel, impulse = self.burn(numbers)
        return self.porkchop.route.patches(vessel.pushed(impulse))

    def judged(self, aim: Aim, numbers: Array) -> Array:
        """The delta-v, and then each part of the miss as the speed that would make it up."""
        vessel, impulse = self.burn(numbers)
        if (patches := self.porkchop.route.patches(vessel.pushed(impulse))) is None:
            return np.full(3 + (aim.entry is not None or aim.meeting is not None), _NO_PATH)
        state = aim.state(patches[-1])
        cost = vectors.norm(impulse) + self.porkchop.capture(np.array(state.velocity))
        misses = (each / self.seconds / UNIT for each in aim.miss(state))
        return np.array([cost / UNIT, *misses])

    def solved(self, aim: Aim, numbers: Array) -> Array | None:
        """The cheapest that has no miss."""
        from scipy.optimize import minimize

        value, slopes = _cached_with_slopes(lambda x: self.judged(aim, x))
        if (first := self._on_target(value, slopes, numbers)) is None:
            return None
        rule = {"type": "eq", "fun": lambda x: value(x)[1:], "jac": lambda x: slopes(x)[1:]}
        found = minimize(
            lambda x: value(x)[0],
            first,
            jac=lambda x: slopes(x)[0].copy(),
            method="SLSQP",
            bounds=self.bounds,
            constraints=rule,
            options={"maxiter": MOST_TRIES, "ftol": 1e-5},
        )
        better = self._on_target(value, slopes, found.x) if np.isfinite(found.x).all() else None
        return better if better is not None and value(better)[0] < value(first)[0] else first

    def _on_target(self, value: "_Of", slopes: "_Of", numbers: Array) -> Array | None:
        """By Newton's method, with the least change of the velocity."""
        for _ in range(MOST_TRIES):
            miss = float(np.linalg.norm(value(numbers)[1:]))
            if miss * UNIT * self.seconds < MISS_TOLERANCE:
                return numbers
            step = np.array(
                [0.0, *np.linalg.lstsq(slopes(numbers)[1:, 1:], value(numbers)[1:], rcond=None)[0]]
            )
            step *= min(
                1.0, 0.3 * np.linalg.norm(numbers[1:]) / max(np.linalg.norm(step), 1e-12) + 0.01
            )
            tries = (numbers - step / 3**n for n in range(6))
            nearer = next((x for x in tries if np.linalg.norm(value(x)[1:]) < miss), None)
            if nearer is None:
                return None
            numbers = nearer
        return None


_Of = Callable[[Array], Array]


def _cached_with_slopes(function: _Of) -> tuple[_Of, _Of]:
    """Its value and its slopes. A solver asks for each several times at one point."""
    known: dict[bytes, Any] = {}

    def value(x: Array) -> Array:
        if (key := x.tobytes()) not in known:
            known[key] = np.nan_to_num(function(x), nan=_NO_PATH)
        found: Array = known[key]
        return found

    def slopes(x: Array) -> Array:
        return (
            np.array([value(x + nudge) - value(x) for nudge in _NUDGE * np.eye(len(x))]).T / _NUDGE
        )

    return value, slopes


def _clear_shot(path: _Path) -> tuple[Shot | None, tuple[str, float] | None]:
    """Or else any body that is in the way, and about how long it will be."""
    route = path.porkchop.route
    aim, numbers = Aim(route, path.porkchop.wish, path.window.arrive), path.start
    if len(route.enters) > 1:  # first to the planet, to see when the moon can be met
        distance = vectors.norm(route.enters[1].orbit.position)
        to_planet = Aim(route._replace(enters=route.enters[:1]), Wish(distance), aim.near)
        numbers = found if (found := path.solved(to_planet, numbers)) is not None else numbers
    if (patches := path.patches(numbers)) is None:
        return None, None
    aim = aim.settled(aim.state(patches[-1]), path.seconds)
    aims, blocker = iter([aim]), None
    while (each := next(aims, None)) is not None:
        found = path.solved(each, numbers)
        if found is None or (patches := path.patches(found)) is None or _dips(path, each, patches):
            continue
        state, (vessel, impulse) = each.state(patches[-1]), path.burn(found)
        if not each.is_inside(state):
            continue
        if (meeting := each.in_the_way(patches, WIDE_BERTH)) is None:
            cost = UNIT * float(path.judged(each, found)[0])
            arrive = each.meeting or state.time + state.orbit.time_to_periapsis
            leaving = patches[0].at(patches[1].time).velocity if route.leaves else None
            return Shot(
                Window(path.porkchop, vessel.time, arrive, cost), impulse, leaving, state.time
            ), None
        moon, is_first = meeting.moon, blocker is None
        blocker = moon.body.name, moon.body.sphere_of_influence / vectors.norm(moon.orbit.velocity)
        if meeting.time < state.time:
            break
        if is_first:
            aims, numbers = each.later_or_sooner(state, moon, WIDE_BERTH), found
    return None, blocker


def _dips(path: _Path, aim: Aim, patches: list[Coast]) -> bool:
    route = path.porkchop.route
    floors = [*(each.body.floor for each in route.leaves), route.centre.floor]
    ends = [*(patch.time for patch in patches[1:]), aim.state(patches[-1]).time]
    return any(
        patch.time + time_to_radius(patch, floor, rising=False) < end
        for patch, floor, end in zip(patches, floors, ends, strict=True)
    )
