"""The lift, and the braking, that would bring a fall down on its site."""

import math
from itertools import pairwise
from typing import NamedTuple

from autopilot import vectors
from autopilot.guidance.landing.landfall import landfall, offset
from autopilot.guidance.landing.sites import Site
from autopilot.prediction import air
from autopilot.prediction.capsule import Capsule
from autopilot.prediction.flow import STRAIGHT, State, Steer
from autopilot.prediction.touchdown import Touchdown, descent, touchdown
from autopilot.state import Telemetry
from autopilot.vectors import Vector

# It lifts this many times as hard as would just do, so as to have done before the air runs out.
URGENCY = 1.6
# The effect of lift is taken from this share of it, and that of braking from this many m/s.
TRIAL_LIFT, TRIAL_BRAKING = 0.6, 5.0
# The engine takes what this share of the lift and this share of the landing burn's length cannot.
LIFT_SHARE, DIVERT_SHARE, LEAST_DIVERT = 0.8, 0.03, 40.0
# The ground is looked at under so many points of the path, up to this height.
PATH_POINTS, PATH_HEIGHT = 12, 4000.0


class LiftPlan(NamedTuple):
    steer: Steer
    down: Touchdown | None = None
    """With no more steering. None if it would skip out of the air."""
    left_over: float = 0.0
    """Of the miss, what the lift cannot mend."""
    braking: float = 0.0
    """The delta-v that would take out an overshoot."""
    path: tuple[State, ...] = ()
    """The low part, before the vessel is slowed."""


def plan_lift(
    now: Telemetry, capsule: Capsule, ground: float, site: Site | None, across: Vector
) -> LiftPlan:
    coming = air.fall(now, capsule, 1)
    if not coming.is_down:
        return LiftPlan(Steer(-1.0, 0.0, across) if site else STRAIGHT)
    down = touchdown(coming, capsule, ground)
    plan = LiftPlan(STRAIGHT, down, path=_low_path(coming, capsule, ground, down))
    if site is None:
        return plan
    past, left = offset(down.end, site, across)

    def shift(further: float, leftward: float, start: Telemetry = now) -> tuple[float, float]:
        found = landfall(start, capsule, ground, Steer(further, leftward, across))
        moved = offset(found.end, site, across) if found else (math.inf, left)
        return moved[0] - past, moved[1] - left

    # An angle of attack adds drag whichever way it lifts, so each way is tried for itself.
    sense, side = -math.copysign(1.0, past), -math.copysign(1.0, left)
    reach = min(max(sense * shift(sense * TRIAL_LIFT, 0.0)[0] / TRIAL_LIFT, 0.0), site.radius)
    width = max(side * shift(0.0, side * TRIAL_LIFT)[1] / TRIAL_LIFT, 0.0)
    further, leftward = (
        min(URGENCY * abs(miss) / most, 1.0) if most else 0.0
        for miss, most in ((past, reach), (left, width))
    )
    size = max(math.hypot(further, leftward), 1.0)
    steer = Steer(sense * further / size, side * leftward / size, across)
    left_over = math.hypot(max(abs(past) - reach, 0.0), max(abs(left) - width, 0.0))

    length = math.dist(down.slowing.position, down.end.position) if down.slowing else 0.0
    excess, braking = past - LIFT_SHARE * reach - max(DIVERT_SHARE * length, LEAST_DIVERT), 0.0
    if excess > 0 and capsule.thrust:
        way = vectors.unit(now.surface_velocity)
        slower = now._replace(velocity=vectors.add_scaled(now.velocity, way, -TRIAL_BRAKING))
        braking = TRIAL_BRAKING * excess / max(-shift(0.0, 0.0, slower)[0], 1e-9)
    return plan._replace(steer=steer, left_over=left_over, braking=braking)


def _low_path(
    coming: air.Fall, capsule: Capsule, ground: float, down: Touchdown
) -> tuple[State, ...]:
    """Points on straight lines between the states. A landing burn flies above its line."""
    top = coming.entry.body.radius + ground + PATH_HEIGHT
    if capsule.parachutes or down.slowing is None:
        states = [step.end for step in descent(coming, capsule, ground)]
    else:
        states = [s for s in coming.states if s.time < down.slowing.time] + [down.slowing, down.end]
    lines = pairwise(states)
    points = [a.toward(b, n / 8) for a, b in lines if b.radius < top for n in range(8)]
    reach = [math.dist(point.position, down.end.position) for point in points]
    wanted = [max(reach, default=0.0) * (n / PATH_POINTS) ** 1.5 for n in range(1, PATH_POINTS + 1)]
    nearest = {min(range(len(points)), key=lambda i: abs(reach[i] - d)) for d in wanted if points}
    return tuple(points[index] for index in sorted(nearest))
