"""Picks the turn for a craft, by flying a point mass to orbit with each of a range of kicks.

The ascent is a gravity turn: straight up, a tilt of the nose (the kick), then along the airflow.
"""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from autopilot.guidance.ascent import limits as laws
from autopilot.guidance.ascent.limits import AscentOrder
from autopilot.guidance.delta_v import Phase, burn_time
from autopilot.orbits.elements import conic
from autopilot.state import Body
from autopilot.state.body import ONE_ATMOSPHERE

# The game does not tell a craft's drag before it flies. This is Cd·A per (kg)^⅔ for a slender
# stack with fins: 0.8 m² at 12 t. A craft that proves draggier is planned for again in flight.
DRAG_AREA_SCALE = 0.0015
# The kick runs between these shares of orbital speed: 11 and 53 m/s at Kerbin.
KICK_SPEEDS = (0.0045, 0.022)
KICK_RANGE = (math.radians(0.1), math.radians(80))
COARSE_KICKS, FINE_KICKS = 24, 8
# √density·speed³ goes with the heating of a nose; ordinary ascents at Kerbin stay under this.
MOST_HEATING = 3e8
# The ground is cleared by this share of the way flown, up to this height. Each metre short of
# that counts as this share more delta-v.
CLEARANCE_SLOPE, CLEARANCE = 0.1, 500.0
SKIMMING_COST = 0.002
# The kick taken is this much steeper than the best, whose neighbour may be a fall into the air.
CAUTION = 0.97
CLEARLY_DEARER = 1.02
STEPS_TO_ORBIT = 250


class Site(NamedTuple):
    body: Body
    altitude: float
    ground_speed: float
    """The part of the body's turning that lies along the course."""
    drag_scale: float = DRAG_AREA_SCALE
    distances: Sequence[float] = ()
    heights: Sequence[float] = ()
    """Of the ground along the course, above the launch site's."""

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
    speeds: list[float] = field(default_factory=list)
    angles: list[tuple[float, float]] = field(default_factory=list)

    def at(self, speed: float) -> tuple[float, float]:
        """The planned climb angle and pitch at a speed over the ground."""
        index = min(max(bisect.bisect(self.speeds, speed), 1), len(self.speeds) - 1)
        low, high = self.speeds[index - 1 : index + 1]
        share = min(1.0, max(0.0, (speed - low) / (high - low)))
        (path, pitch), (next_path, next_pitch) = self.angles[index - 1 : index + 1]
        return path + (next_path - path) * share, pitch + (next_pitch - pitch) * share


def search(site: Site, phases: Sequence[Phase], order: AscentOrder) -> AscentPlan:
    """By two grids: the best kick lies at the edge of a cliff, where an optimiser gets lost."""
    lowest, highest = KICK_RANGE
    ratio = (highest / lowest) ** (1 / (COARSE_KICKS - 1))
    costs: dict[float, float] = {}
    needlessly_steep = 0
    for index in reversed(range(COARSE_KICKS)):
        plan = _trial(site, phases, order, kick := lowest * ratio**index)
        costs[kick] = plan.cost
        # With no penalty left to escape, a path that is steeper still only costs more.
        needlessly_steep += plan.cost == plan.delta_v > CLEARLY_DEARER * min(costs.values())
        if needlessly_steep == 2:
            break
    best = min(costs, key=costs.__getitem__)
    for index in range(FINE_KICKS):
        kick = best * ratio ** (2 * (index + 0.5) / FINE_KICKS - 1)
        costs[kick] = _trial(site, phases, order, kick).cost
    return _trial(site, phases, order, CAUTION * min(costs, key=costs.__getitem__))


def _trial(site: Site, phases: Sequence[Phase], order: AscentOrder, kick: float) -> AscentPlan:
    body, air = site.body, site.body.atmosphere
    mu, goal = body.mu, body.radius + order.altitude
    orbital_speed = math.sqrt(mu / body.radius)
    kick_start, kick_end = (share * orbital_speed for share in KICK_SPEEDS)
    plan, left = AscentPlan(speeds=[0.0], angles=[(math.pi / 2, math.pi / 2)]), list(phases)
    radius, climb, level = body.radius + site.altitude, 0.0, site.ground_speed
    downrange = heating = skimming = 0.0
    coasting, kicked = False, False

    for _ in range(20 * STEPS_TO_ORBIT):
        altitude, phase = radius - body.radius, left[0]
        over_ground = level - site.ground_speed * radius / (body.radius + site.altitude)
        speed, density = math.hypot(climb, over_ground), air.density(altitude)
        path = math.atan2(climb, over_ground) if speed > kick_start else math.pi / 2
        pressure = density * speed**2 / 2
        drag = pressure * site.drag_scale / phase.start_mass ** (1 / 3)
        heating = max(heating, math.sqrt(density) * speed**3)
        skimming = max(skimming, site.least_height(downrange) - altitude + site.altitude)
        # The apoapsis is at the goal once a coast would still be climbing there.
        spare = climb**2 + level**2 * (1 - (radius / goal) ** 2) - 2 * mu * (1 / radius - 1 / goal)
        coasting = coasting or radius >= goal or spare >= 0
        over_known_ground = site.distances and downrange < site.distances[-1]
        if coasting and (climb < 0 or not (density or over_known_ground)):
            break
        if altitude < site.altitude - 1:
            return plan

        full = phase.thrust_at(air.pressure(altitude) / ONE_ATMOSPHERE) / phase.start_mass
        throttle = laws.throttle_limit(order, body, pressure, full)
        throttle = phase.solid_share + (1 - phase.solid_share) * throttle
        pitch = math.pi / 2 - kick * min(
            1.0, max(0.0, (speed - kick_start) / (kick_end - kick_start))
        )
        kicked = kicked or (speed > kick_end and path <= pitch)
        if coasting:  # just enough thrust to make up for the drag
            pitch, throttle = path, min(1.0, drag / max(full, 1e-9))
        else:
            pitch = max(
                path if kicked else pitch, laws.least_pitch(body, radius, climb, level, left)
            )
            limit = laws.angle_of_attack_limit(order, pressure)
            pitch = max(path - limit, min(pitch, path + limit))
            if speed > plan.speeds[-1]:
                plan.speeds.append(speed)
                plan.angles.append((path, pitch))

        # Short steps through the kick, on which everything after it hangs.
        dt = orbital_speed / STEPS_TO_ORBIT / max(full * throttle, mu / radius**2)
        dt *= 0.3 if speed < 2 * kick_end else 1.0
        flow = throttle * phase.thrust / phase.exhaust_speed
        spent = flow * dt >= phase.start_mass - phase.end_mass and len(left) > 1
        if spent:
            dt = (phase.start_mass - phase.end_mass) / flow
        # Past the last of the fuel it flies on, so as to say how much more would be needed.
        mass = max(phase.start_mass - flow * dt, min(phase.end_mass, phase.start_mass))
        left[:1] = [] if spent else [phase._replace(start_mass=mass)]
        push = full * throttle * 2 * phase.start_mass / (phase.start_mass + mass)
        plan.delta_v += flow * dt * phase.exhaust_speed * 2 / (phase.start_mass + mass)
        plan.drag_loss += drag * dt
        upward = push * math.sin(pitch) - drag * math.sin(path) + (level**2 - mu / radius) / radius
        level += (push * math.cos(pitch) - drag * math.cos(path) - climb * level / radius) * dt
        radius += (climb + upward * dt / 2) * dt
        climb += upward * dt
        downrange += over_ground * dt
    else:
        return plan

    insertion = math.sqrt(mu / goal) - level * radius / goal
    timing = burn_time(left, max(insertion, 0.0))
    # A burn that starts late must hold the vessel up for the rest.
    orbit = conic(mu, (radius, 0.0, 0.0), (climb, level, 0.0))
    late = max(0.0, timing.lead - orbit.time_to_apoapsis)
    holding = late * (mu / goal - (level * radius / goal) ** 2) / goal
    plan.delta_v += math.hypot(insertion, 2 * holding)
    penalty = max(0.0, heating / MOST_HEATING - 1) + SKIMMING_COST * skimming
    plan.cost = plan.delta_v * (1 + penalty)
    return plan
