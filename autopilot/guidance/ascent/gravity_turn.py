"""Picks the turn for a craft, by flying a point mass to orbit with each of a range of kicks.

The ascent is a gravity turn: straight up, a tilt of the nose (the kick), then along the airflow.
"""

import bisect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

from autopilot.guidance.ascent import limits as laws
from autopilot.guidance.ascent.limits import AscentOrder
from autopilot.guidance.delta_v import Phase, burn_time
from autopilot.orbits.elements import conic
from autopilot.prediction.clock import hurry_at
from autopilot.prediction.heat import hypersonic_share
from autopilot.state import Body
from autopilot.state.airframe import Airframe
from autopilot.state.body import ONE_ATMOSPHERE
from autopilot.vectors import clamp

# The kick runs between these shares of orbital speed: 11 and 53 m/s at Kerbin.
KICK_SPEEDS = (0.0045, 0.022)
# In air of over this many kg/m³, the climb is so slow that the least tilt would grow into a fall.
# The kick is then tried these shares of orbital speed later.
THICK_AIR, LATE_KICKS = 2.0, (0.05, 0.09, 0.14)
KICK_RANGE = (math.radians(0.1), math.radians(80))
COARSE_KICKS, FINE_KICKS, HALVINGS = 24, 8, 2
# √density·speed³ goes with the heating of a nose; ordinary ascents at Kerbin stay under this.
# A part that stands fewer kelvin than that is allowed less once it is hypersonic.
MOST_HEATING, STURDY = 3e8, 1200.0
# The ground is cleared by this share of the way flown, up to this height. Each metre short of
# that counts as this share more delta-v.
CLEARANCE_SLOPE, CLEARANCE = 0.1, 500.0
SKIMMING_COST = 0.002
# The kick taken is this much steeper than the best, whose neighbour may be a crash. In air, the
# penalty for heat has kept it from that edge already.
CAUTION, CAUTION_IN_AIR = 0.97, 0.99
# A path that cuts off low in the air must be climbing at this angle, to be sure of leaving it.
LEAST_CLIMB_OUT = math.radians(5)
CLEARLY_DEARER = 1.02
STEPS_TO_ORBIT = 250
# The point mass pays no drag for pitching up out of the air, so such a plan is made this dearer.
PITCHING_UP = 1.01
# The drag that is left after a staging goes as this power of the share of the mass that is left.
SLIMMING_POWER = 0.6


class Site(NamedTuple):
    body: Body
    altitude: float
    ground_speed: float
    """The part of the body's turning that lies along the course."""
    airframe: Airframe
    stage: int
    """The last that has been fired, or will be on the ground."""
    start: tuple[float, float] | None = None
    """The climb rate and the level speed of an ascent that is already under way."""
    distances: Sequence[float] = ()
    heights: Sequence[float] = ()
    """Of the ground along the course, above the launch site's."""
    frail: tuple[tuple[int, float], ...] = ()
    """The stage that drops each part that is not sturdy, and the kelvin that its skin stands."""

    def frailty(self, stage: int, mach: float) -> float:
        """How many times over the heating counts."""
        share = hypersonic_share(mach)
        aboard = share and [limit for dropped, limit in self.frail if dropped < stage]
        return max(1.0, share * (STURDY / min(aboard)) ** 2) if aboard else 1.0

    def least_height(self, downrange: float) -> float:
        """Above the launch site, to clear the ground around that far out."""
        index = bisect.bisect(self.distances, downrange)
        if index >= len(self.distances):
            return 0.0
        ground = max(self.heights[max(index - 1, 0) : index + 1])
        return ground + min(CLEARANCE_SLOPE * downrange, CLEARANCE)


@dataclass
class AscentPlan:
    cost: float = math.inf
    """Delta-v, with penalties for heat and for skimming the ground."""
    delta_v: float = 0.0
    drag_loss: float = 0.0
    peak_pressure: float = 0.0
    seconds: float = 0.0
    angle: float = 0.0
    """Round the body, against the stars. Both are to the end of the last burn."""
    radius: float = 0.0
    """Of the orbit. A solid motor can carry it past the one that was asked for."""
    coast: float = 0.0
    """The part of the time that is above the air, where the game can warp."""
    hurried: float = 0.0
    """The part of the rest that physics warp saves."""
    air_share: float = laws.AIR_SHARES[0]
    minds_the_air: bool = False
    """Whether a lower `air_share` could have changed it."""
    speeds: list[float] = field(default_factory=list)
    angles: list[tuple[float, float]] = field(default_factory=list)

    def at(self, speed: float) -> tuple[float, float]:
        """The planned climb angle and pitch at a speed over the ground."""
        index = bisect.bisect(self.speeds, speed, 1, len(self.speeds) - 1)
        low, high = self.speeds[index - 1 : index + 1]
        share = clamp((speed - low) / (high - low), 0.0, 1.0)
        (path, pitch), (next_path, next_pitch) = self.angles[index - 1 : index + 1]
        return path + (next_path - path) * share, pitch + (next_pitch - pitch) * share


def search(site: Site, phases: Sequence[Phase], order: AscentOrder) -> AscentPlan:
    site = site._replace(distances=tuple(site.distances), heights=tuple(site.heights))
    return _search(site, tuple(phases), order)


@lru_cache(maxsize=4)
def _search(site: Site, phases: Sequence[Phase], order: AscentOrder) -> AscentPlan:
    if order.turn_end is not None:
        return _trial(site, phases, order, 0.0, laws.AIR_SHARES[0], 0.0)
    delays = LATE_KICKS if site.body.atmosphere.density(site.altitude) > THICK_AIR else (0.0,)
    shares = laws.AIR_SHARES if site.body.atmosphere.depth else laws.AIR_SHARES[:1]
    plans = (_best_kick(partial(_trial, site, phases, order, d), shares) for d in delays)
    return min(plans, key=lambda plan: plan.cost)


def _best_kick(trial: Callable[[float, float], AscentPlan], shares: Sequence[float]) -> AscentPlan:
    """By ever finer grids: the best kick lies by a cliff, where an optimiser gets lost."""
    lowest, highest = KICK_RANGE
    ratio = (highest / lowest) ** (1 / (COARSE_KICKS - 1))
    costs: dict[float, float] = {}
    needlessly_steep = 0
    for index in reversed(range(COARSE_KICKS)):
        plan = trial(shares[0], kick := lowest * ratio**index)
        costs[kick] = plan.cost
        # With no penalty left to escape, a path that is steeper still only costs more.
        needlessly_steep += plan.cost == plan.delta_v > CLEARLY_DEARER * min(costs.values())
        if needlessly_steep == 2:
            break
    best = min(costs, key=costs.__getitem__)
    kicks = [best * ratio ** (2 * (index + 0.5) / FINE_KICKS - 1) for index in range(FINE_KICKS)]
    plans = {kick: trial(shares[0], kick) for kick in kicks}
    fine = {(shares[0], kick): plan.cost for kick, plan in plans.items()}
    for share, (kick, plan) in product(shares[1:], plans.items()):
        fine[share, kick] = (trial(share, kick) if plan.minds_the_air else plan).cost
    fine[shares[0], best] = costs[best]
    share, kick = min(
        fine, key=lambda key: fine[key] * (1.0 if key[0] < shares[0] else PITCHING_UP)
    )
    if len(shares) == 1:
        return trial(share, CAUTION * kick)
    costs = {kick: fine[share, kick]}
    for halving in range(HALVINGS):
        step = ratio ** (1 / FINE_KICKS / 2**halving)
        costs |= {each: trial(share, each).cost for each in (kick / step, kick * step)}
        kick = min(costs, key=costs.__getitem__)
    return trial(share, CAUTION_IN_AIR * kick)


def _trial(
    site: Site,
    phases: Sequence[Phase],
    order: AscentOrder,
    delay: float,
    air_share: float,
    kick: float,
) -> AscentPlan:
    body, air = site.body, site.body.atmosphere
    mu, goal = body.mu, body.radius + order.altitude
    orbital_speed = math.sqrt(mu / body.radius)
    kick_start, kick_end = ((share + delay) * orbital_speed for share in KICK_SPEEDS)
    plan, left = AscentPlan(speeds=[0.0], angles=[(math.pi / 2, math.pi / 2)]), list(phases)
    plan.air_share = air_share
    radius, (climb, level) = body.radius + site.altitude, site.start or (0.0, site.ground_speed)
    lowest = site.altitude - 1 if site.start is None else min(site.altitude - 1, body.peak)
    downrange = heating = skimming = 0.0
    coasting = kicked = goal_is_free = False
    lit_stage, slimming = site.stage, 1.0
    sea_level, distances = body.radius, site.distances
    spin = site.ground_speed / (sea_level + site.altitude)

    for _ in range(20 * STEPS_TO_ORBIT):
        altitude, phase = radius - sea_level, left[0]
        over_ground = level - spin * radius
        speed, (density, ambient, sound_speed) = math.hypot(climb, over_ground), air.at(altitude)
        path = math.atan2(climb, over_ground) if speed > kick_start else math.pi / 2
        pressure = 0.5 * density * speed * speed
        mach, start_mass, is_solid = speed / sound_speed, phase.start_mass, phase.is_solid
        area = site.airframe.drag_area(mach, density * speed) * slimming if density else 0.0
        drag = pressure * area / start_mass
        if pressure > plan.peak_pressure:
            plan.peak_pressure = pressure
        frailty = site.frailty(phase.stage, mach) if site.frail else 1.0
        if (heat := math.sqrt(density) * speed**3 * frailty) > heating:
            heating = heat
        least_height = site.least_height(downrange) if distances else 0.0
        if (too_low := least_height - altitude + site.altitude) > skimming:
            skimming = too_low
        if not coasting and laws.passes(body, radius, climb if climb > 0.0 else 0.0, level, goal):
            plan.minds_the_air |= path < LEAST_CLIMB_OUT
            if air_share < laws.AIR_SHARES[0] and path < LEAST_CLIMB_OUT:
                return plan
            coasting, goal_is_free = True, is_solid or not plan.seconds
        if is_solid and phase.stage < lit_stage and not coasting:
            if len(left) == 1:  # the last one is kept for the apoapsis, wherever that is
                coasting = goal_is_free = True
            elif laws.may_light_solid(body, pressure, climb):
                lit_stage = phase.stage
        is_driven = is_solid and phase.stage >= lit_stage
        over_known_ground = distances and downrange < distances[-1]
        if coasting and not is_driven and (climb < 0 or not (density or over_known_ground)):
            break
        if altitude < lowest or (climb < 0.0 and pressure > laws.REFERENCE_PRESSURE / 2):
            return plan

        full = phase.thrust_at(ambient / ONE_ATMOSPHERE) / start_mass
        pitch = path
        if not kicked:
            kicking = clamp((speed - kick_start) / (kick_end - kick_start), 0.0, 1.0)
            pitch = math.pi / 2 - kick * kicking
            kicked = speed > kick_end and path <= pitch
        if is_solid and not is_driven:
            pitch, throttle = path, 0.0
        elif coasting and not is_driven:  # just enough thrust to make up for the drag
            pitch, throttle = path, min(1.0, drag / max(full, 1e-9))
        else:
            throttle = laws.throttle_limit(order, body, pressure, full)
            throttle = phase.solid_share + (1.0 - phase.solid_share) * throttle
            pitch = path if kicked else pitch
            if order.turn_end is not None:
                start = site.altitude * (site.start is None)
                pitch = laws.programmed_pitch(order.turn_end, start, altitude)
            if (least := laws.least_pitch(body, radius, climb, level, left, air_share)) > pitch:
                pitch, plan.minds_the_air = least, True
            if is_driven and speed > kick_end:
                pitch = min(pitch, laws.solid_pitch(body, radius, climb, level, phase, goal))
            limit = laws.angle_of_attack_limit(order, pressure)
            pitch = clamp(pitch, path - limit, path + limit)
            if speed > plan.speeds[-1]:
                plan.speeds.append(speed)
                plan.angles.append((path, pitch))

        # Short steps through the kick, on which everything after it hangs.
        dt = orbital_speed / STEPS_TO_ORBIT / max(full * throttle, mu / (radius * radius))
        dt *= 0.3 if speed < 2.0 * kick_end else 1.0
        flow = throttle * phase.thrust / phase.exhaust_speed
        spent = flow > 0.0 and flow * dt >= start_mass - phase.end_mass
        if spent and is_solid and len(left) == 1:
            return plan
        if spent := spent and len(left) > 1:
            dt = (start_mass - phase.end_mass) / flow
            slimming *= (left[1].start_mass / phase.end_mass) ** SLIMMING_POWER
        # Past the last of the fuel it flies on, so as to say how much more would be needed.
        mass = clamp(phase.end_mass, start_mass - flow * dt, start_mass)
        left[:1] = [] if spent else [phase.starting_at(mass)]
        push = full * throttle * 2.0 * start_mass / (start_mass + mass)
        plan.delta_v += flow * dt * phase.exhaust_speed * 2.0 / (start_mass + mass)
        plan.drag_loss += drag * dt
        upward = (
            push * math.sin(pitch) - drag * math.sin(path) + (level * level - mu / radius) / radius
        )
        level += (push * math.cos(pitch) - drag * math.cos(path) - climb * level / radius) * dt
        radius += (climb + upward * dt / 2.0) * dt
        climb += upward * dt
        downrange += over_ground * dt
        plan.seconds, plan.angle = plan.seconds + dt, plan.angle + level / radius * dt
        plan.coast += dt * (not throttle and not density)
        if throttle or density:
            plan.hurried += dt * (1 - 1 / hurry_at(push, pressure))
    else:
        return plan

    penalty = max(0.0, heating / MOST_HEATING - 1) + SKIMMING_COST * skimming
    return _inserted(plan, body, left, (radius, climb, level), goal, goal_is_free, penalty)


def _inserted(
    plan: AscentPlan,
    body: Body,
    left: Sequence[Phase],
    state: tuple[float, float, float],
    goal: float,
    goal_is_free: bool,
    penalty: float,
) -> AscentPlan:
    """With the last burn, from the radius, the climb rate and the level speed of the coast.

    Only a throttle puts the apoapsis just at the goal. Otherwise `goal_is_free`.
    """
    (radius, climb, level), mu = state, body.mu
    orbit = conic(mu, (radius, 0.0, 0.0), (climb, level, 0.0))
    top = plan.radius = orbit.apoapsis if goal_is_free else goal
    is_last_chance = len(left) == 1 and left[0].is_solid
    if not body.floor + laws.SOLID_CLEARANCE * is_last_chance < top < body.sphere_of_influence:
        return plan
    across = level * radius / top
    insertion = math.sqrt(mu / top) - across
    timing, wait = burn_time(left, max(insertion, 0.0)), orbit.time_to_apoapsis * (climb > 0)
    # A burn that starts late must hold the vessel up for the rest.
    holding = (max(0.0, timing.lead - wait) * (mu / top - across**2) / top) + max(-climb, 0.0) / 2
    plan.delta_v += math.hypot(insertion, 2 * holding)
    coast = max(wait - timing.lead, 0.0)
    plan.coast, plan.seconds = plan.coast + coast, plan.seconds + coast + timing.duration
    plan.angle += (level / radius + across / top) / 2 * (coast + timing.duration)
    # Two more burns would take about this much, to get to the orbit that was asked for.
    mending = abs(math.sqrt(mu / top) - math.sqrt(mu / goal))
    plan.cost = (plan.delta_v + mending) * (1 + penalty)
    return plan
