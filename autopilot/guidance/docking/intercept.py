"""The next leg of a rendezvous: a burn, and the place and time at which to stop."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from autopilot import vectors
from autopilot.errors import BadTimingError
from autopilot.guidance.burns.burn import NEGLIGIBLE_BURN
from autopilot.guidance.docking.transfer_window import Seed, Window
from autopilot.guidance.planning import PLANNING_TIME
from autopilot.orbits.encounters import Coast
from autopilot.orbits.lambert import lambert
from autopilot.prediction.clock import real_seconds
from autopilot.prediction.spheres import first_meeting
from autopilot.state import Telemetry
from autopilot.vectors import Vector

# What a minute of the player's is worth here, in m/s, and what it is within a deadline of theirs.
MINUTE_PRICE, WITHIN_PRICE = 1.0, 0.2
# With no deadline, it looks this many laps of the lower orbit ahead, or of the higher.
LOWER_LAPS, HIGHER_LAPS = 30, 3
# The orbit between the burns clears the air or the peaks by this much, if both ends do by twice it.
CLEARANCE, CEILING_SHARE = 1000.0, 0.95
REFINED, SAMPLES_PER_LAP = 8, 40
# From nearer than this, it goes straight there, in this many seconds for the root of each metre.
NEAR, HOP_PACE = 1500.0, 9.0
# A correction is tried at these shares of a lap before the arrival.
CORRECTIONS = (2.25, 1.25, 0.8, 0.65, 0.4, 0.3, 0.2, 0.12, 0.06)
# The stop is aimed aside by at least this share of the way that the braking takes.
ASIDE_SHARE = 0.04
# No burn is planned to last more than this share of a lap.
LONGEST_BURN = 0.25
# A third burn is made if two would cost this many times as much.
WORTH_A_BURN = 1.15
_INFEASIBLE = 1e9


class Agility(NamedTuple):
    acceleration: float
    turn_time: float


class Leg(NamedTuple):
    departure: float
    impulse: Vector
    arrival: float
    braking: Vector
    offset: Vector = vectors.ZERO
    """Of the stop, from the other vessel."""
    laps: int = 0
    phasing: Vector | None = None
    """A second burn, where the first has led onto the other's orbit. It is planned again there."""

    @property
    def delta_v(self) -> float:
        return sum(map(vectors.norm, (self.impulse, self.braking, self.phasing or vectors.ZERO)))


class Planner:
    def __init__(
        self, now: Telemetry, other: Coast, able: Agility, distance: float, deadline: float
    ) -> None:
        self._now, self._own, self._other = now, now.coast, other.at(now.time)
        self._distance, body, self._terms = distance, now.body, (able, distance, deadline)
        laps = sorted(coast.orbit.period for coast in (self._own, other))
        span = max(LOWER_LAPS * laps[0], HIGHER_LAPS * laps[1])
        lowest = min(now.orbit.periapsis, other.orbit.periapsis)
        self._lap, minute = laps[0], MINUTE_PRICE if deadline == math.inf else WITHIN_PRICE
        self._window = Window(
            now.time + PLANNING_TIME + able.turn_time,
            now.time + span if deadline == math.inf else deadline,
            body.floor + min(CLEARANCE, (lowest - body.floor) / 2),
            max(CEILING_SHARE * body.sphere_of_influence, now.orbit.apoapsis, other.orbit.apoapsis),
            minute / 60 * real_seconds(now, span) / span,
            *able,
        )

    def first(self, stopped_at: float = 0.0) -> Leg:
        """From anywhere, on the way to a meeting included. `stopped_at` is how far aside the last
        leg was aimed, and from there it goes straight."""
        if (hop := self._hop(NEAR + self._distance + 2 * stopped_at)) is not None:
            return hop
        direct = self._direct()
        phased = self._phased(direct.delta_v if direct else math.inf)
        if phased and (direct is None or WORTH_A_BURN * phased.delta_v + 1 < direct.delta_v):
            return phased
        if direct is None:
            cause = "in the time allowed, clear of the ground and the moons"
            raise BadTimingError(f"no transfer reaches it {cause}")
        return direct

    def _phased(self, dearest: float) -> Leg | None:
        """Onto the other's orbit at once, and then round a longer or a shorter one to meet it."""
        from autopilot.guidance.docking.transfer_grid import onto_orbit

        cost, time, velocity = onto_orbit(self._own, self._other, self._window)
        if not WORTH_A_BURN * cost + 1 < dearest or time > self._window.latest:
            return None
        then = self._now.coasted(time - self._now.time)
        later = Planner(then._replace(velocity=velocity), self._other, *self._terms)._direct()
        impulse = vectors.subtract(velocity, then.velocity)
        if vectors.norm(impulse) <= NEGLIGIBLE_BURN:  # not flown, so it would be planned for ever
            return later
        return later and later._replace(departure=time, impulse=impulse, phasing=later.impulse)

    def _direct(self) -> Leg | None:
        from autopilot.guidance.docking import transfer_grid

        seeds = transfer_grid.seeds(self._own, self._other, self._window)[:REFINED]
        soon = self._window.soonest + 1
        for laps in (0.3, 0.9, 1.9):  # the grid is too coarse for a vessel that is close by
            seeds.append(Seed(0.0, soon, soon + laps * self._lap, int(laps)))
        legs = [self._aimed_aside(self._refined(seed)) for seed in seeds]
        passes = (Leg(0.0, vectors.ZERO, time, vectors.ZERO) for time in self._close_passes())
        legs += [self._aimed_aside(self.correction(each)) for each in passes]
        for leg in sorted(filter(None, legs), key=self._cost):
            after = self._own.at(leg.departure).pushed(leg.impulse)
            if not first_meeting(after, self._now.moons, leg.arrival):
                return leg
        return None

    def correction(self, leg: Leg) -> Leg | None:
        """The cheapest that still leads to that stop, if there is time for one."""
        from scipy.optimize import minimize_scalar

        soon, found = self._window.soonest + 1, []
        times = [leg.arrival - share * self._lap for share in CORRECTIONS]
        for time in (soon + 5, *(time for time in times if time > soon)):
            laps = (leg.arrival - time) / self._own.orbit.period
            slack = min(0.05 * (leg.arrival - time), self._lap / SAMPLES_PER_LAP)
            for whole in {max(int(laps + shift), 0) for shift in (-0.1, 0.1)} if slack > 0 else ():
                best = minimize_scalar(
                    lambda t, *fixed: self._cost(self._leg(fixed[0], t, *fixed[1:])),
                    bounds=(leg.arrival - slack, leg.arrival + slack),
                    args=(time, whole, leg.offset),
                    options={"xatol": 0.05},
                )
                tried = (self._leg(time, t, whole, leg.offset) for t in (best.x, leg.arrival))
                found += [each for each in tried if each and self._cost(each) < _INFEASIBLE]
        # A burn errs by some of itself, so a small one is worth a little more.
        return min(
            found,
            key=lambda each: self._cost(each) + 0.3 * vectors.norm(each.impulse),
            default=None,
        )

    def _hop(self, furthest: float) -> Leg | None:
        window = self._window
        drift = math.dist(self._own.velocity, self._other.velocity)
        start = window.soonest + drift / window.acceleration
        apart = vectors.subtract(self._own.at(start).position, self._other.at(start).position)
        if (distance := vectors.norm(apart)) > furthest:
            return None
        way = abs(distance - self._distance)
        seconds = max(
            HOP_PACE * math.sqrt(way), window.turn_time + 4 * math.sqrt(way / window.acceleration)
        )
        start += way / seconds / window.acceleration
        offset = vectors.scale(vectors.unit(apart), self._distance)
        leg = self._leg(start, start + seconds, 0, offset)
        return self._aimed_aside(leg) if distance > 3 * self._distance else leg

    def _close_passes(self) -> Iterator[float]:
        window, step = self._window, self._lap / SAMPLES_PER_LAP
        count = min(int((window.latest - window.soonest) / step), LOWER_LAPS * SAMPLES_PER_LAP)
        times = [window.soonest + step * index for index in range(count + 1)]
        passes = []
        for time in times[::2]:
            own, other = self._own.at(time), self._other.at(time)
            wait, miss = time_to_pass(own, other)
            passes += [(miss, time + wait)] * (abs(wait) <= step)
        return (time for _, time in sorted(passes)[:2])

    def _refined(self, seed: Seed) -> Leg | None:
        from scipy.optimize import minimize

        def cost(times: Sequence[float]) -> float:
            return self._cost(self._leg(times[0], times[1], seed.laps))

        start, step = (seed.departure, seed.arrival), self._lap / 100
        simplex = [start, (start[0] + step, start[1] + step), (start[0], start[1] + step / 5)]
        options = {"initial_simplex": simplex, "xatol": 0.5, "fatol": 0.02, "maxfev": 150}
        departure, arrival = minimize(cost, start, method="Nelder-Mead", options=options).x
        leg = self._leg(float(departure), float(arrival), seed.laps)
        return leg if self._cost(leg) < _INFEASIBLE else None

    def _aimed_aside(self, leg: Leg | None) -> Leg | None:
        """So that a stop that comes late, or never, still misses the other vessel."""
        if leg is None:
            return None
        there, after = self._other.at(leg.arrival), self._own.at(leg.departure).pushed(leg.impulse)
        normal = vectors.cross(after.position, after.velocity)
        aside = vectors.unit(vectors.cross(normal, leg.braking), vectors.unit(there.position))
        offset = vectors.scale(aside, self._room_for(leg))
        sides = (
            self._leg(leg.departure, leg.arrival, leg.laps, vectors.scale(offset, s))
            for s in (1, -1)
        )
        return min(filter(None, sides), key=lambda each: each.delta_v, default=None)

    def _room_for(self, leg: Leg) -> float:
        braking_way = vectors.dot(leg.braking, leg.braking) / self._window.acceleration / 2
        return max(self._distance, ASIDE_SHARE * braking_way)

    def _leg(
        self, departure: float, arrival: float, laps: int, offset: Vector = vectors.ZERO
    ) -> Leg | None:
        own, other = self._own.at(departure), self._other.at(arrival)
        end, side = vectors.add(other.position, offset), vectors.ZERO
        for coast in (own, other):
            side = vectors.add(side, vectors.unit(vectors.cross(coast.position, coast.velocity)))
        legs = (
            Leg(
                departure,
                vectors.subtract(first, own.velocity),
                arrival,
                vectors.subtract(other.velocity, last),
                offset,
                laps,
            )
            for first, last in lambert(own.mu, own.position, end, arrival - departure, side, laps)
        )
        return min(legs, key=lambda leg: leg.delta_v, default=None)

    def _cost(self, leg: Leg | None) -> float:
        """In m/s. One that breaks a limit costs more than any that does not."""
        if leg is None:
            return 2 * _INFEASIBLE
        window, orbit = self._window, self._own.at(leg.departure).pushed(leg.impulse).orbit
        longest = max(vectors.norm(leg.impulse), vectors.norm(leg.braking)) / window.acceleration
        last_hop = HOP_PACE * math.sqrt(self._room_for(leg) - self._distance)
        margin = min(
            window.latest - leg.arrival - longest / 2 - last_hop,
            *map(float, window.margins(leg.departure, leg.arrival, leg.delta_v)),
            LONGEST_BURN * self._lap - longest,
            (orbit.periapsis - window.lowest) / 100,
            max(window.highest - orbit.apoapsis, -1e7) / 100,
        )
        cost = leg.delta_v + window.price * (leg.arrival - self._now.time)
        return cost if margin >= 0 else _INFEASIBLE + cost - margin


def time_to_pass(own: Coast, other: Coast, offset: Vector = vectors.ZERO) -> tuple[float, float]:
    """Along straight lines: how soon it is nearest that place beside the other, and how near."""
    way = vectors.subtract(vectors.add(other.position, offset), own.position)
    motion = vectors.subtract(own.velocity, other.velocity)
    wait = vectors.dot(way, motion) / max(vectors.dot(motion, motion), 1e-12)
    return wait, vectors.norm(vectors.add_scaled(way, motion, -wait))
