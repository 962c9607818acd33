"""Flying on the engine to a height over a place, and staying there, as a move."""

import math
from collections.abc import Generator
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import LEAST_ACCELERATION, AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import paper, slew, terrain
from autopilot.guidance.ascent import liftoff
from autopilot.guidance.delta_v import delta_v_left, efficiency, phases_here
from autopilot.guidance.landing import hover_law, sites
from autopilot.guidance.landing.hover_law import Agility
from autopilot.guidance.landing.landing import Landing
from autopilot.guidance.landing.powered_descent import LEAST_THRUST_TO_WEIGHT
from autopilot.guidance.landing.terrain_scan import read_feet
from autopilot.guidance.moves import Forecast, commit
from autopilot.guidance.staging import with_staging
from autopilot.prediction.capsule import steady_torque
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.vectors import ZERO, Vector

# It is there within this many metres, and slower than this. Further off, its time starts again.
ARRIVED, STILL, STRAYED = 0.3, 0.2, 2.0
# It moves at up to this share of orbital speed, and in air at up to this dynamic pressure.
CRUISE_SHARE, CRUISE_PRESSURE = 0.6, 600.0
# The ground on the way is read at this spacing, or at so many points. It is cleared by this share
# of the distance from either end, up to this height.
SPACING, MOST_POINTS, CLEARANCE_SLOPE, CLEARANCE = 20.0, 400, 0.1, 150.0
# What the air does to it is measured over this time, and met by up to this much more tilt.
DRAG_TIME, DRAG_TILT = 1.5, math.radians(3)
# It lands once it has only this many times what a fall from there would take, and the weight for
# this many seconds. A hover that has not arrived is given up after this many times its forecast.
RESERVE, RESERVE_TIME, OVERRUN = 1.3, 10.0, 3.0
STEP, DOUBT_SHARE, MOST_STEPS = 0.2, 0.05, 20_000


class Hovering(NamedTuple):
    height: float
    """Of the feet above the ground."""
    duration: float = 0.0
    place: Vector | None = None
    """A direction in planet-fixed axes. Without it, wherever the vessel can stop."""

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        telemetry, route = yield from _survey(telemetry, self.place)
        forecast = self._foresee(telemetry, settings, route)
        landing = Forecast(forecast.after, _reserve(forecast.after, self.height), is_vital=True)
        telemetry = yield from commit(telemetry, forecast.then(landing), "the hover and a landing")
        if telemetry.grounded:
            able = _agility(telemetry, settings)
            wanted = able.gravity + hover_law.upward(able, self.height, 0.0)
            telemetry = yield from liftoff.lift_off(telemetry, min(wanted / able.most, 1.0), 0.1)
        deadline = telemetry.time + OVERRUN * (forecast.real_seconds + 30)
        return (yield from with_staging(self._fly(telemetry, settings, route, deadline), telemetry))

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        return self._foresee(now, settings, _Route(self.place))

    def _fly(
        self, telemetry: Telemetry, settings: AttitudeSettings, route: "_Route", deadline: float
    ) -> Run:
        telemetry, feet = yield from read_feet(telemetry)
        ends, drag, last, note = math.inf, ZERO, telemetry.time, ""
        steadied = slew.Steadying(telemetry)
        while telemetry.time < ends:
            height, able = telemetry.radar_altitude - feet, _agility(telemetry, settings)
            if telemetry.grounded and vectors.dot(telemetry.nose, telemetry.up) < 0.5:
                raise MissionError("it has fallen over")
            is_dry = delta_v_left(telemetry) < _reserve(telemetry, height)
            if is_dry or (ends == math.inf and telemetry.time > deadline):
                cause = "the fuel is running out" if is_dry else "it cannot hold still"
                yield from Landing().fly((yield Setpoint(note=f"{cause}; landing")), settings)
                raise MissionError(f"{cause}, so it has landed")
            dt, last = telemetry.time - last, telemetry.time
            if telemetry.dynamic_pressure and math.isfinite(telemetry.acceleration[0]):
                own = vectors.scale(telemetry.nose, telemetry.thrust / telemetry.mass)
                seen = vectors.subtract(vectors.subtract(telemetry.specific_force, own), drag)
                drag = vectors.add_scaled(
                    drag, seen, dt / (dt + DRAG_TIME) * (not telemetry.grounded)
                )
            route = route.stopped_at(telemetry)
            push, off = route.push(telemetry, able, self.height, height)
            push = vectors.subtract(push, drag)
            ends = ends if off < STRAYED else math.inf
            if (
                ends == math.inf
                and off < ARRIVED
                and vectors.norm(telemetry.surface_velocity) < STILL
            ):
                ends, note = telemetry.time + self.duration, "hovering" * (self.duration > 0)
            # The height comes first, wherever the nose is.
            upward = vectors.dot(push, telemetry.up) / max(
                vectors.dot(telemetry.nose, telemetry.up), 0.5
            )
            nose = slew.within(vectors.unit(push), telemetry.up, able.tilt + DRAG_TILT)
            telemetry = yield Setpoint(
                slew.fixed(steadied(telemetry, nose, 1.5 / able.easing)),
                min(max(upward / able.most, 0.0), 1.0)
                * (vectors.dot(telemetry.nose, telemetry.up) > 0),
                waiting_for=f"{ends - telemetry.time:.0f} s more"
                if ends < math.inf
                else f"the place to hover, {sites.distance_text(min(off, 1e9))} away",
                note=note,
                is_delicate=True,
            )
            note = ""
        return telemetry

    def _foresee(self, now: Telemetry, settings: AttitudeSettings, route: "_Route") -> Forecast:
        """The flight's own law, on a vessel that turns at once."""
        phases, gravity = phases_here(now), now.body.mu / vectors.dot(now.position, now.position)
        if not phases or phases[0].solid_share:
            raise MissionError(
                "hovering needs an engine with fuel and a throttle, and no solid motor"
            )
        ratio, objection = phases[0].thrust / phases[0].start_mass / gravity, ""
        if ratio < LEAST_THRUST_TO_WEIGHT:
            objection = f"its thrust is {ratio:.2f} times its weight, and hovering needs "
            objection += str(LEAST_THRUST_TO_WEIGHT)
            return Forecast(now, objection=objection)
        height = 0.0 if now.grounded else min(now.radar_altitude, now.altitude)
        ground, able, delta_v = now.altitude - height, _agility(now, settings), 0.0
        state = paper.adrift(now)
        for _ in range(MOST_STEPS):
            route = route.stopped_at(state)
            below = route.ground_below(state, ground)
            push, off = route.push(state, able, self.height, state.altitude - below)
            if off < ARRIVED and vectors.norm(state.surface_velocity) < STILL:
                break
            middle = state.coasted(STEP / 2)
            state = middle._replace(velocity=vectors.add_scaled(middle.velocity, push, STEP))
            state, delta_v = state.coasted(STEP / 2), delta_v + vectors.norm(push) * STEP
        delta_v = (delta_v + able.gravity * self.duration) / efficiency(now)
        after = paper.spent(state._replace(grounded=now.grounded), delta_v)
        after = paper.adrift(paper.landed(_held(after, self.duration)))
        after = after._replace(radar_altitude=self.height)
        return Forecast(
            after, delta_v, after.time - now.time, now.time, DOUBT_SHARE * delta_v, True
        )


class _Route(NamedTuple):
    place: Vector | None
    ground: tuple[tuple[float, float], ...] = ()
    """On the way there: each point's distance from the place, and its height above sea level."""

    def stopped_at(self, now: Telemetry) -> "_Route":
        drift = vectors.norm(vectors.reject(now.surface_velocity, now.up))
        if self.place is not None or drift > STILL:
            return self
        return _Route(now.body.fixed_from_inertial(now.up, now.time))

    def ground_below(self, now: Telemetry, unread: float) -> float:
        way = vectors.norm(self._way(now) or ZERO)
        return min(self.ground, key=lambda point: abs(point[0] - way), default=(0.0, unread))[1]

    def push(
        self, now: Telemetry, able: Agility, wanted: float, height: float
    ) -> tuple[Vector, float]:
        """The thrust's acceleration, and how far there is still to go."""
        way, rise = self._way(now), wanted - height
        distance, length = vectors.norm(way or ZERO), self.ground[0][0] if self.ground else 0.0
        off = math.hypot(distance, rise) if way is not None else math.inf
        if distance > SPACING / 2:
            tops = (
                top + min(CLEARANCE_SLOPE * min(at, length - at), CLEARANCE)
                for at, top in self.ground
                if at < distance
            )
            rise = max(rise, max(tops, default=-math.inf) + wanted - now.altitude)
            # It moves off no faster than lets it climb clear first.
            able = able._replace(
                cruise=min(able.cruise, self._speed_limit(now, able, distance, wanted))
            )
        level = vectors.reject(now.velocity, now.up)
        weight = (
            now.body.mu / vectors.norm(now.position) - vectors.dot(level, level)
        ) / vectors.norm(now.position)
        upward = weight + hover_law.upward(
            able._replace(cruise=max(able.cruise, 20.0)), rise, now.vertical_speed
        )
        sideways = hover_law.sideways(able, way, vectors.reject(now.surface_velocity, now.up))
        return vectors.add_scaled(
            sideways, now.up, max(upward, hover_law.LEAST_GEES * able.gravity)
        ), off

    def _speed_limit(self, now: Telemetry, able: Agility, distance: float, wanted: float) -> float:
        """The speed from which it could stop short of any ground that it is not yet above."""
        below = now.altitude - min(wanted, SPACING) / 2
        near = (distance - at for at, top in self.ground if at < distance - SPACING and top > below)
        return math.sqrt(able.sideways * min(near, default=math.inf) / 2)

    def _way(self, now: Telemetry) -> Vector | None:
        if self.place is None:
            return None
        there = now.body.inertial_from_fixed(self.place, now.time)
        distance = vectors.angle_between(now.up, there) * vectors.norm(now.position)
        return vectors.scale(vectors.unit(vectors.reject(there, now.up)), distance)


def _survey(
    telemetry: Telemetry, place: Vector | None
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, _Route]]:
    if place is None:
        return telemetry, _Route(None)
    body = telemetry.body
    here = body.fixed_from_inertial(telemetry.up, telemetry.time)
    length, back = (
        vectors.angle_between(here, place) * body.radius,
        vectors.unit(vectors.reject(here, place)),
    )
    count = min(math.ceil(length / SPACING), MOST_POINTS) or 1
    ways = [length * index / count for index in range(count, -1, -1)]
    places = [terrain.ahead(place, back, way / body.radius) for way in ways]
    telemetry, radii = yield from terrain.ground_radii(telemetry, places)
    return telemetry, _Route(place, tuple(zip(ways, (r - body.radius for r in radii), strict=True)))


def _agility(now: Telemetry, settings: AttitudeSettings) -> Agility:
    body, phases = now.body, phases_here(now)
    gravity = body.mu / vectors.dot(now.position, now.position)
    most = now.available_thrust / now.mass if not now.grounded else 0.0
    most = most or next((phase.thrust / phase.start_mass for phase in phases), 2 * gravity)
    inertia, engines = max(now.inertia[:2]), now.craft.lit(phases[0].stage if phases else now.stage)
    swing = max((math.sin(engine.gimbal) for engine in engines.values()), default=0.0)
    gimbals = swing * gravity * math.sqrt(inertia * now.mass)  # at the throttle that hovers
    turning = max((steady_torque(now) + gimbals) / inertia, LEAST_ACCELERATION)
    density = body.atmosphere.density(now.altitude)
    in_air = math.sqrt(2 * CRUISE_PRESSURE / density) if density else math.inf
    cruise = min(CRUISE_SHARE * math.sqrt(body.mu / body.radius), in_air)
    return hover_law.agility(
        gravity, most, turning, settings.rate_limit(turning, now.turns_on_rcs), cruise
    )


def _reserve(now: Telemetry, height: float) -> float:
    gravity = now.body.mu / now.body.radius**2
    fall = math.sqrt(vectors.norm(now.surface_velocity) ** 2 + 2 * gravity * max(height, 0.0))
    phase = next(iter(phases_here(now)), None)
    ratio = max(phase.thrust / phase.start_mass / gravity, 1.1) if phase else 2.0
    return (RESERVE * fall * math.sqrt(ratio / (ratio - 1)) + RESERVE_TIME * gravity) / efficiency(
        now
    )


def _held(now: Telemetry, duration: float) -> Telemetry:
    """Over the same ground, so much later."""
    fixed = now.body.fixed_from_inertial(now.position, now.time)
    time = now.time + duration
    return now.placed(time, now.body.inertial_from_fixed(fixed, time), ZERO)
