"""Coming down through the air, to rest under parachutes or on the engine, as a move."""

import math
from collections.abc import Generator
from functools import partial
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import OutOfFuelError
from autopilot.guidance import paper, slew, terrain, time_warp
from autopilot.guidance.landing import landing_burn, sites
from autopilot.guidance.landing.aimed_entry import way_to_site
from autopilot.guidance.landing.boost_back import BoostBack
from autopilot.guidance.landing.entry_plan import FOOTPRINT_POINTS, PEAKS, Way, ways_down
from autopilot.guidance.landing.landfall import Brief, at_the_air
from autopilot.guidance.landing.sites import Site
from autopilot.guidance.landing.soft_landing import float_down
from autopilot.guidance.landing.tail_first import TailFirst
from autopilot.guidance.moves import Forecast, commit, stop_engines
from autopilot.guidance.planning import await_plan
from autopilot.guidance.staging import fire_stage, with_staging
from autopilot.prediction import parachutes
from autopilot.prediction.situation import is_safe
from autopilot.state import Craft, Run, Setpoint, Telemetry
from autopilot.vectors import Vector

MOST_BURNS = 8
# If the first way leads to ground that is too high, this many are compared.
OTHER_WAYS = 18
# From an orbit, or from so many radii out, a way is looked for that keeps clear of higher ground.
MOUNTAINS, FAR_OUT = 3000.0, 30.0
# After a coast of over three times this many seconds, the aim is trimmed so long before the air.
LAST_TRIM = 600.0

_Chosen = Generator[Setpoint, Telemetry, tuple[Telemetry, Way]]


class Entry(NamedTuple):
    may_burn: bool = True
    on_legs: bool = False
    """Whether the stage that has the legs is kept."""
    place: Vector | None = None
    """A direction in planet-fixed axes."""
    wants_sea: bool = False

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        run = self._fly(self._seen(telemetry), settings)
        try:
            telemetry = yield next(run)
            while True:
                telemetry = yield run.send(self._seen(telemetry))
        except StopIteration:
            return (yield Setpoint(switches=(("surfaces", True),)))

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        seen, body = self._seen(now), now.body
        if self.place is None:
            (way,) = ways_down(seen, settings, 1, Brief(self.may_burn))
        else:
            site = Site(self.place, body.radius + body.usual_ground)
            way = way_to_site(seen, settings, Brief(self.may_burn, site, True))
        forecast = way.forecast
        if seen.craft.is_lander:
            craft = paper.staged(now, forecast.after.stage).craft
            forecast = forecast._replace(after=forecast.after._replace(craft=craft))
        if forecast.objection or is_safe(now) or not (way.risk and 0 <= way.ceiling < PEAKS):
            return forecast
        cause = f"it could land only on ground under {way.ceiling:.0f} m"
        return forecast._replace(objection=f"{cause}, and could not choose where")

    def _seen(self, now: Telemetry) -> Telemetry:
        return now._replace(craft=now.craft.as_lander) if self.on_legs else now

    def _fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        telemetry, brief = yield from self._brief(telemetry)
        telemetry, brief = yield from _set_course(telemetry, settings, brief)
        falling = TailFirst(brief)
        if not brief.uses_canopies:
            telemetry = yield from falling.through_the_air(telemetry, settings)
            assert falling.steering is not None
            capsule, ground = falling.steering.capsule(telemetry), falling.steering.ground
            run = landing_burn.land(telemetry, capsule, ground, brief, settings)
            return (yield from with_staging(run, telemetry))
        if telemetry.craft.parachute_stages:
            telemetry = yield from falling.through_the_air(telemetry, settings)
        floating = Setpoint(slew.unsteered, 0.0, hands_off=True)
        open_heights = _open_heights(telemetry.craft)
        falling.steering = None
        while telemetry.craft.parachute_stages and not telemetry.grounded:
            telemetry = yield from falling.fall(telemetry)
            speed = vectors.norm(telemetry.surface_velocity)
            note = f"opening the parachutes at {speed:.0f} m/s, {telemetry.radar_altitude:.0f} m up"
            telemetry = yield floating._replace(note=note)
            stages = len(telemetry.craft.parachute_stages)
            while len(telemetry.craft.parachute_stages) == stages:
                telemetry = yield from fire_stage(telemetry, floating)
        return (yield from float_down(telemetry, brief, open_heights, settings))

    def _brief(
        self, telemetry: Telemetry
    ) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Brief]]:
        site, is_lander = None, telemetry.craft.is_lander
        if self.place is not None:
            telemetry, site, fault = yield from sites.inspect(telemetry, self.place)
            if fault and is_lander:
                telemetry = yield Setpoint(objection=f"{fault}, where a lander would tip over")
            elif fault:
                telemetry = yield Setpoint(note=f"warning: {fault}")
        elif is_lander and is_safe(telemetry):
            telemetry, site = yield from sites.under_the_track(telemetry)
        return telemetry, Brief(
            self.may_burn, site, self.place is not None, wants_sea=self.wants_sea
        )


def _set_course(
    telemetry: Telemetry, settings: AttitudeSettings, brief: Brief
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Brief]]:
    """Makes the burns that come before the fall."""
    for _ in range(MOST_BURNS):
        craft, is_in_air = telemetry.craft, telemetry.altitude < telemetry.body.atmosphere.depth
        if is_in_air and (craft.has_fired_parachutes or not (brief.site or craft.is_lander)):
            break
        telemetry, way = yield from _choose(telemetry, settings, brief)
        telemetry = yield from commit(telemetry, way.forecast, "the way down")
        brief = way.brief
        if way.burn is not None:
            try:
                telemetry = yield from way.burn.fly(telemetry, settings)
            except OutOfFuelError:
                telemetry = yield from stop_engines(telemetry)
                if craft.is_lander or is_safe(telemetry):
                    raise
                telemetry = yield Setpoint(note="warning: it ran dry, and comes down as it is")
                brief = brief._replace(may_burn=False)
            if isinstance(way.burn, BoostBack):  # it has been trimmed as it burnt
                break
            continue
        if craft.is_lander and brief.site is None and way.footprint:
            # The ground that it is heading for decides what it is slowed with.
            place = way.footprint[FOOTPRINT_POINTS // 2]
            telemetry, (radius,) = yield from terrain.ground_radii(telemetry, [place])
            brief = Brief(brief.may_burn, Site(place, radius))
            continue
        if (
            craft.is_lander
            and not is_in_air
            and craft.stage > craft.powered_stage >= craft.entry_stage
        ):
            # Only then will the game tell the lander's own drag, while it can still mend its aim.
            while telemetry.craft.powered_stage < telemetry.craft.stage:
                telemetry = yield from fire_stage(telemetry)
            brief = Brief(brief.may_burn, brief.site, brief.insists)
            continue
        telemetry = yield Setpoint(note=way.summary and f"expecting {way.summary}")
        entry = at_the_air(telemetry)
        if not (brief.insists and entry and entry.time - telemetry.time > 3 * LAST_TRIM):
            break
        telemetry = yield from time_warp.warp_until(
            telemetry, entry.time - LAST_TRIM, "a last trim"
        )
    return telemetry, brief


def _choose(telemetry: Telemetry, settings: AttitudeSettings, brief: Brief) -> _Chosen:
    if brief.site is not None:
        planner = partial(way_to_site, telemetry, settings, brief)
        return (yield from await_plan(telemetry, planner, "the way down"))
    return (
        yield from _to_low_ground(
            telemetry, settings, Brief(brief.may_burn, wants_sea=brief.wants_sea)
        )
    )


def _to_low_ground(telemetry: Telemetry, settings: AttitudeSettings, brief: Brief) -> _Chosen:
    """The first way whose ground is low enough, or else the one that is least too high."""
    for count in (1, OTHER_WAYS):
        planner = partial(ways_down, telemetry, settings, count, brief)
        telemetry, ways = yield from await_plan(telemetry, planner, "the way down")
        if ways[0].ceiling < 0:
            return telemetry, ways[0]
        places = [place for way in ways for place in way.footprint]
        telemetry, radii = yield from terrain.ground_radii(telemetry, places)
        heights = [
            max(radii[at : at + FOOTPRINT_POINTS]) - telemetry.body.radius
            for at in range(0, len(radii), FOOTPRINT_POINTS)
        ]
        has_time = is_safe(telemetry) or telemetry.altitude > FAR_OUT * telemetry.body.radius
        wished = (0.0 if brief.wants_sea else MOUNTAINS) if has_time else math.inf
        excess, unwished, index = min(
            (max(height - way.ceiling, 0.0), max(height - wished, 0.0), index)
            for index, (way, height) in enumerate(zip(ways, heights, strict=True))
        )
        if not (excess or unwished):
            break
    way = ways[index]
    middle = radii[index * FOOTPRINT_POINTS + FOOTPRINT_POINTS // 2] - telemetry.body.radius
    if excess or (brief.wants_sea and middle > 0):
        cause = f"it would come down on ground {heights[index]:.0f} m high, too high to stop on"
        cause = cause if excess else "no way down was found that ends in a sea"
        way = way._replace(
            forecast=way.forecast._replace(objection=way.forecast.objection or cause)
        )
    return telemetry, way


def _open_heights(craft: Craft) -> set[float]:
    canopies = [part.shape.canopy for part in craft.parts if part.shape and part.shape.canopy]
    return {each.open_height for each in canopies} or {parachutes.USUAL_OPEN_HEIGHT}
