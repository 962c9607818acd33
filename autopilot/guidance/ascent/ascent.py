"""From the ground, or from part way up, to an orbit, as a move."""

import math
from collections.abc import Generator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import paper, terrain
from autopilot.guidance.ascent import liftoff, stability
from autopilot.guidance.ascent.azimuth import LaunchCourse
from autopilot.guidance.ascent.gravity_turn import STURDY, AscentPlan, Site, search
from autopilot.guidance.ascent.limits import AscentOrder, throttle_limit
from autopilot.guidance.ascent.pitch_program import PitchProgram
from autopilot.guidance.ascent.to_orbit import to_orbit
from autopilot.guidance.delta_v import delta_v_left, phases_left, solid_surplus
from autopilot.guidance.moves import Forecast, commit
from autopilot.guidance.planning import await_plan
from autopilot.prediction.clock import real_seconds
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.airframe import Airframe, ByMach
from autopilot.vectors import Vector

# Where the game does not tell a craft's drag, this is Cd·A per (kg)^⅔ for a slender stack with
# fins: 0.8 m² at 12 t. A craft that proves draggier is planned for again in flight.
DRAG_AREA_SCALE = 0.0015
# The flight's delta-v is within this share of the plan's, and this share of the drag's part in it.
DOUBT_SHARE, DRAG_DOUBT = 0.015, 0.2
# A resumed ascent is level at this share of the air's depth, or with none, of the orbit's height
# at most; so many lower ones are tried.
LEVEL_AT_SHARE, LEVEL_TRIES = 0.7, 6
# The ground is sampled out to this share of the body's radius, closer together near by.
TERRAIN_REACH, TERRAIN_SAMPLES = 1.6, 300
# Ground that has not been read is taken to rise at this slope, to this share of the way from the
# usual height to the peaks.
USUAL_SLOPE, USUAL_RISE = 0.04, 0.6
# A launch this far before its plane drifts into it.
DRIFTED = math.radians(3)


class Ascent(NamedTuple):
    order: AscentOrder
    plane: Vector | None = None
    """The normal of the orbit to fly alongside."""

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        course = LaunchCourse(telemetry, self.order.inclination, self.plane)
        site, plan = _site(telemetry, course(telemetry)), AscentPlan()
        if not telemetry.body.atmosphere.depth:  # only there does a good ascent hug the ground
            telemetry, site = yield from _with_terrain(telemetry, site, course(telemetry))
        order = self._order(telemetry, site)
        if telemetry.grounded:
            planner = partial(search, site, phases_left(telemetry), order)
            telemetry, plan = yield from await_plan(telemetry, planner, "the ascent")
            forecast = _forecast(telemetry, plan, course(telemetry))
            telemetry = yield from commit(telemetry, forecast, "the orbit")
            aboard = delta_v_left(telemetry)
            note = f"ascent planned: about {plan.delta_v:.0f} m/s of the {aboard:.0f} aboard"
            telemetry = yield Setpoint(note=note)
        turn = PitchProgram(telemetry, order, site, plan)
        if telemetry.grounded:
            first = phases_left(telemetry)[0]
            throttle = throttle_limit(order, telemetry.body, 0.0, first.thrust / first.start_mass)
            telemetry = yield from liftoff.lift_off(telemetry, throttle)
        return (yield from to_orbit(telemetry, order, turn, course, settings))

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        body, ahead = now.body, LaunchCourse(now, self.order.inclination, self.plane)(now)
        site = _site(now, ahead)
        if not body.atmosphere.depth:
            top = body.usual_ground + USUAL_RISE * (body.peak - body.usual_ground) - now.altitude
            distances = _distances(now)
            below = min(now.radar_altitude, now.altitude - body.usual_ground) * (not now.grounded)
            heights = [min(USUAL_SLOPE * distance - max(below, 0.0), top) for distance in distances]
            site = site._replace(distances=distances, heights=heights)
        forecast = _forecast(now, search(site, phases_left(now), self._order(now, site)), ahead)
        after, plane = forecast.after, self.plane
        if plane is None or vectors.angle_between(after.orbit_normal, plane) > DRIFTED:
            return forecast
        position, velocity = (
            vectors.scale(vectors.unit(vectors.reject(each, plane)), vectors.norm(each))
            for each in (after.position, after.velocity)
        )
        return forecast._replace(after=after.placed(after.time, position, velocity))

    def _order(self, now: Telemetry, site: Site) -> AscentOrder:
        """On the way up, a plan from the ground is no use. With no air, it levels out as soon as
        the ground ahead allows."""
        if now.grounded or self.order.turn_end:
            return self.order
        if depth := now.body.atmosphere.depth:
            return replace(self.order, turn_end=LEVEL_AT_SHARE * depth)
        rise = max(LEVEL_AT_SHARE * self.order.altitude - now.altitude, 1.0)
        ends = (max(now.altitude, 0.0) + rise / 2**halvings for halvings in range(LEVEL_TRIES))
        orders = (replace(self.order, turn_end=end) for end in ends)
        return min(orders, key=lambda order: search(site, phases_left(now), order).cost)


def _site(now: Telemetry, course: Vector) -> Site:
    phases = phases_left(now)
    if not phases:
        raise MissionError("no stage has an engine with fuel")
    guess = Airframe(ByMach((0.0,), (DRAG_AREA_SCALE * phases[0].start_mass ** (2 / 3),)))
    turning = vectors.dot(vectors.subtract(now.velocity, now.surface_velocity), course)
    # Rounded, so that the budget's search on the pad serves the launch too.
    altitude, turning = round(now.altitude, 2), round(turning, 2)
    site = Site(now.body, altitude, turning, (now.craft.airframe or [guess])[0], now.stage)
    skins = {(part.drop_stage, part.skin_limit) for part in now.craft.parts}
    site = site._replace(frail=tuple(sorted(skin for skin in skins if 0 < skin[1] < STURDY)))
    if not now.grounded:
        return site._replace(start=(now.vertical_speed, vectors.dot(now.velocity, course)))
    liftoff.check_thrust(now)
    return site._replace(stage=phases[0].stage)


def _distances(now: Telemetry) -> list[float]:
    reach = TERRAIN_REACH * now.body.radius
    return [reach * (index / TERRAIN_SAMPLES) ** 2 for index in range(TERRAIN_SAMPLES)]


def _with_terrain(
    telemetry: Telemetry, site: Site, course: Vector
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Site]]:
    distances = _distances(telemetry)
    places = terrain.places_ahead(telemetry, course, distances)
    telemetry, radii = yield from terrain.ground_radii(telemetry, places)
    base = radii[0] if telemetry.grounded else telemetry.body.radius + site.altitude
    return telemetry, site._replace(distances=distances, heights=[r - base for r in radii])


def _forecast(now: Telemetry, plan: AscentPlan, course: Vector) -> Forecast:
    body, phases = now.body, phases_left(now)
    if plan.cost == math.inf:
        cause = (
            "its solid motors cannot be timed for it"
            if phases[-1].is_solid
            else "too little thrust"
        )
        raise MissionError(
            f"no turn gets it to orbit: it has {delta_v_left(now):.0f} m/s, but {cause}"
        )
    speed = math.sqrt(body.mu / plan.radius)
    drift = vectors.norm(vectors.reject(vectors.reject(now.velocity, now.up), course))
    delta_v = plan.delta_v + math.hypot(speed, drift) - speed
    up = terrain.ahead(now.up, course, plan.angle)
    velocity = vectors.scale(terrain.ahead(now.up, course, plan.angle + math.pi / 2), speed)
    after = paper.adrift(paper.spent(now, delta_v + solid_surplus(phases, delta_v) + 1e-6))
    after = after.placed(now.time + plan.seconds, vectors.scale(up, plan.radius), velocity)
    drag_doubt = plan.drag_loss * (DRAG_DOUBT if now.craft.airframe else 1.0)
    is_vital = not (body.atmosphere.depth and now.craft.parachute_stages)
    objection = stability.objection(now, plan.peak_pressure) if now.grounded else ""
    if is_vital and all(phase.is_solid for phase in phases):
        objection = "solid motors alone may miss the orbit, and it has no parachute for that case"
    climbing = plan.seconds - plan.coast - plan.hurried * now.may_hurry
    return Forecast(
        after,
        delta_v,
        climbing + min(plan.coast, real_seconds(after, plan.coast) + 15),
        now.time,
        DOUBT_SHARE * delta_v + drag_doubt,
        is_vital,
        objection=objection,
    )
