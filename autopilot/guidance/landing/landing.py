"""Landing on the engine, as a move: tried on a point mass first, and then flown."""

import math
from functools import partial
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.guidance import paper, terrain
from autopilot.guidance.burns.burn import Burn
from autopilot.guidance.delta_v import delta_v_left, efficiency, phases_here
from autopilot.guidance.landing import deorbit, descent_law, powered_descent, sites
from autopilot.guidance.landing.descent_law import Ability
from autopilot.guidance.landing.sites import Site
from autopilot.guidance.landing.terrain_scan import TerrainScan
from autopilot.guidance.moves import Forecast, commit
from autopilot.guidance.planning import await_plan
from autopilot.guidance.staging import with_staging
from autopilot.orbits.encounters import time_to_radius
from autopilot.prediction.clock import HURRY_MARGIN, hurry_at, real_seconds
from autopilot.prediction.situation import is_low_and_slow, situation_of
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# On paper the descent takes steps of this many seconds, which the law's own responses must exceed.
STEP = 0.5
# Hills make the flight's delta-v differ from the paper's by up to this share, and this many m/s.
DOUBT_SHARE, LEAST_DOUBT = 0.03, 8.0
# On a small moon, one m/s moves the far end of the coast by a kilometre.
DEORBIT_TOLERANCE = 0.2
# The real seconds that a landing spends at 1× before it brakes, and at rest.
READYING_TIME = 35.0


class Landing(NamedTuple):
    place: Vector | None = None
    """A direction in planet-fixed axes, or None for wherever is handy."""

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        (able, objection), site = powered_descent.ability(telemetry, settings), None
        if objection:
            telemetry = yield Setpoint(objection=objection)
        if situation_of(telemetry) == "orbiting":
            telemetry, burn, site = yield from deorbit.plan_deorbit(
                telemetry, self.place, able, settings
            )
            planner = partial(_from_orbit, telemetry, burn, site, able, settings)
            telemetry, forecast = yield from await_plan(telemetry, planner, "the descent")
            telemetry = yield from commit(telemetry, forecast, "the landing")
            latitude, longitude = map(math.degrees, terrain.latitude_and_longitude(site.direction))
            note = f"landing at latitude {latitude:.3f}, longitude {longitude:.3f}"
            telemetry = yield Setpoint(note=f"{note}, for about {forecast.delta_v:.0f} m/s")
            telemetry = yield from burn.fly(telemetry, settings)
            telemetry = yield from burn.trim(telemetry, settings, DEORBIT_TOLERANCE)
        elif self.place is not None:
            telemetry, (radius,) = yield from terrain.ground_radii(telemetry, [self.place])
            site = Site(self.place, radius)
        elif is_low_and_slow(telemetry) and telemetry.thrust:
            telemetry, site = yield from sites.off_a_slope(telemetry)
            site = powered_descent.if_in_reach(telemetry, site, able)
        telemetry = yield Setpoint(switches=(("gear", True),))
        run = powered_descent.descend(telemetry, site, able, settings, self.place is not None)
        return (yield from with_staging(run, telemetry))

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        able, objection = powered_descent.ability(now, settings)
        if situation_of(now) == "orbiting":
            if objection:  # what it would burn in the attempt is not the cause
                return Forecast(paper.landed(now), objection=objection)
            burn, site = deorbit.usual_deorbit(now, self.place, able, settings)
            forecast = _from_orbit(now, burn, site, able, settings)
        else:
            below = vectors.norm(now.position) - now.radar_altitude
            usual = now.body.radius + now.body.usual_ground
            ground = below if now.radar_altitude < now.body.peak else usual
            forecast = _descent(now, self.place and Site(self.place, ground), ground, able)
        return forecast._replace(objection=objection or forecast.objection)


def _from_orbit(
    now: Telemetry, burn: Burn, site: Site, able: Ability, settings: AttitudeSettings
) -> Forecast:
    first = burn.foresee(now, settings)
    return first.then(_descent(first.after, site, site.radius, able))


def _descent(now: Telemetry, site: Site | None, ground: float, able: Ability) -> Forecast:
    """The flight's own law, over level ground of that radius."""
    watch, now = TerrainScan(site), paper.adrift(now)
    start = state = _start_of_braking(now, watch, ground, able)
    delta_v = discarded = seconds = 0.0
    while state.time < start.time + powered_descent.LONGEST_DESCENT:
        seen = watch.situation(state, ground)
        if seen.height <= 0:
            break
        if (stage := powered_descent.stage_to_drop(state, seen.height)) is not None:
            before, state = delta_v_left(state), paper.staged(state, stage)
            discarded += before - delta_v_left(state)
        full = next((phase.thrust / phase.start_mass for phase in phases_here(state)), 0.0)
        sideways, upward = descent_law.acceleration(seen, able, full)
        push = vectors.scale(vectors.add_scaled(sideways, seen.up, upward), STEP)
        is_hurried = now.may_hurry and powered_descent.seconds_to_ease(seen, able) > HURRY_MARGIN
        seconds += STEP / (hurry_at(vectors.norm(push) / STEP) if is_hurried else 1)
        middle = state.coasted(STEP / 2)
        middle = middle._replace(velocity=vectors.add(middle.velocity, push))
        gain = vectors.norm(push) / efficiency(state)
        state, delta_v = paper.spent(middle.coasted(STEP / 2), gain), delta_v + gain
    speed = vectors.norm(state.surface_velocity)
    return Forecast(
        paper.landed(state),
        delta_v,
        real_seconds(now, start.time - now.time) + READYING_TIME + seconds,
        start.time,
        LEAST_DOUBT + DOUBT_SHARE * delta_v,
        True,
        discarded,
        f"it would hit the ground at {speed:.0f} m/s"
        if speed > powered_descent.HARD_LANDING
        else "",
    )


def _start_of_braking(
    now: Telemetry, watch: TerrainScan, ground: float, able: Ability
) -> Telemetry:
    span = min(time_to_radius(now.coast, ground, rising=False), abs(now.orbit.time_to_periapsis))
    state, step = now, span / powered_descent.LOOKAHEAD_SAMPLES
    while step > STEP and state.time < now.time + span:
        later = state.coasted(step)
        if powered_descent.must_brake(later, watch.situation(later, ground), able):
            step /= 4
        else:
            state = later
    return state
