"""What a descending vessel knows of the ground ahead, and of its own feet."""

import math
from collections.abc import Generator

from autopilot import vectors
from autopilot.guidance import terrain
from autopilot.guidance.landing import sites
from autopilot.guidance.landing.descent_law import Ability, Situation
from autopilot.guidance.landing.sites import Site
from autopilot.guidance.queries import ask
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.requests import ReadFeet, ReadHeights, Request
from autopilot.vectors import Vector

# The ground out to the stop is sampled at this many points this often, closer together near by.
SAMPLES, SAMPLE_INTERVAL = 24, 1.0
# The points stay where they are on the ground, and more are put between them as they come near, no
# closer than this. A new one is let rise by this height over this time, or the nose would nod.
FINEST, FADING_HEIGHT, FADING_TIME = 2.0, 40.0, 3.0
# The legs take a few seconds to unfold, and the game's box is dear to work out.
FEET_INTERVAL = 10.0
# kRPC before 0.7.0 can give a box far too large. No craft is longer below its centre of mass than
# this many radii of gyration, or this many metres if that is more.
LONGEST_TAIL, LONGEST_SMALL_TAIL = 4.0, 8.0


class TerrainScan:
    def __init__(self, site: Site | None, feet: float = 0.0) -> None:
        self.site = site
        self.wants_site = False
        """Set this to have it look round the stop for more level ground."""
        self._feet = feet
        self._ground: dict[float, tuple[Vector, float, float]] = {}
        """By the distance flown: each point, its radius, and when it was first read."""
        self._stop: tuple[float, float, float] | None = None
        """The ground where it will stop: as it was taken to be, as last read, and when."""
        self._marks: list[float] = []
        self._flown, self._below = 0.0, vectors.ZERO
        self._asked: Request | None = None
        self._places: list[Vector] = []
        self._ground_due = self._feet_due = -math.inf

    def first_look(self, telemetry: Telemetry, able: Ability) -> Run:
        """From a slow game, the next question is due before the last is answered. So the look is
        cut short, and the rest is asked while the vessel steers."""
        deadline = telemetry.time + SAMPLE_INTERVAL
        while telemetry.time < deadline and (request := self.request(telemetry, able)) is not None:
            telemetry, answer = yield from ask(telemetry, request)
            self._take(telemetry, answer)
        return telemetry

    def request(self, telemetry: Telemetry, able: Ability) -> Request | None:
        """Take in the last answer, and give the next thing to ask, if one is due."""
        if self._asked is not None:
            if telemetry.reply is None or telemetry.reply.request is not self._asked:
                return None
            self._take(telemetry, telemetry.reply.answer)
        if telemetry.time >= self._feet_due or telemetry.staged_at > self._feet_due - FEET_INTERVAL:
            self._asked, self._feet_due = ReadFeet(), telemetry.time + FEET_INTERVAL
        elif telemetry.time >= self._ground_due:
            sideways = vectors.reject(telemetry.surface_velocity, telemetry.up)
            reach = able.distance(vectors.norm(sideways))
            below = telemetry.body.fixed_from_inertial(telemetry.up, telemetry.time)
            self._flown += vectors.angle_between(below, self._below) * telemetry.body.radius
            self._below, self._marks = below, _marks(self._flown, reach)
            distances = [*(mark - self._flown for mark in self._marks), reach]
            self._places = terrain.places_ahead(telemetry, vectors.unit(sideways), distances)
            if self.wants_site:
                self._places += sites.samples_round(self._places[-1], telemetry.body)
                self.wants_site = False
            self._asked = terrain.heights_request(self._places)
            self._ground_due = telemetry.time + SAMPLE_INTERVAL
        return self._asked

    def situation(self, telemetry: Telemetry, level_ground: float | None = None) -> Situation:
        """With `level_ground`, a radius, the terrain is taken to be that everywhere."""
        body, up, radius = telemetry.body, telemetry.up, vectors.norm(telemetry.position)
        feet_radius, level = radius - self._feet, vectors.reject(telemetry.velocity, up)
        sideways = vectors.reject(telemetry.surface_velocity, up)
        height, ahead = telemetry.radar_altitude - self._feet, []
        over_stop = height
        if level_ground is not None:
            height = over_stop = feet_radius - level_ground
        elif self._stop and vectors.norm(sideways) > 1:
            heading = body.fixed_from_inertial(vectors.unit(sideways), telemetry.time)
            for place, ground, since in self._ground.values():
                ground -= FADING_HEIGHT * max(1 - (telemetry.time - since) / FADING_TIME, 0.0)
                ahead.append((vectors.dot(place, heading) * radius, feet_radius - ground))
            over_stop = feet_radius - self._stop_radius(telemetry.time)
        to_site = None
        if self.site is not None:
            there = body.inertial_from_fixed(self.site.direction, telemetry.time)
            way = vectors.angle_between(up, there) * radius
            to_site = vectors.scale(vectors.unit(vectors.reject(there, up)), way)
            over_stop = feet_radius - self.site.radius if way > 10 else height
        gravity = (body.mu / radius - vectors.dot(level, level)) / radius
        return Situation(
            up, sideways, telemetry.vertical_speed, gravity, height, over_stop, to_site, ahead
        )

    def _stop_radius(self, time: float) -> float:
        assert self._stop is not None
        before, read, since = self._stop
        return read + (before - read) * math.exp((since - time) / FADING_TIME)

    def _take(self, telemetry: Telemetry, answer: object) -> None:
        if isinstance(self._asked, ReadHeights) and isinstance(answer, tuple):
            radii = [telemetry.body.radius + height for height in answer]
            count, time, known = len(self._marks), telemetry.time, self._ground
            is_fresh = self._stop is None or time > self._stop[2] + FADING_TIME
            since = {mark: point[2] for mark, point in known.items()}
            self._ground = {
                mark: (place, radius, -math.inf if is_fresh else since.get(mark, time))
                for mark, place, radius in zip(self._marks, self._places, radii, strict=False)
            }
            self._stop = radii[count] if is_fresh else self._stop_radius(time), radii[count], time
            if len(radii) > count + 1:
                self.site = sites.flatter_site(self._places[count + 1 :], radii[count + 1 :])
        elif isinstance(answer, float):
            self._feet = bounded_feet(telemetry, answer)
        self._asked = None


def _marks(flown: float, reach: float) -> list[float]:
    """Distances from the start, each a whole number of its own spacing, which is a power of two."""
    marks = [flown]
    while marks[-1] < flown + reach and reach > FINEST:
        share = max((marks[-1] - flown) / reach, 1 / SAMPLES**1.5)
        spacing = 2.0 ** round(math.log2(max(1.5 * reach / SAMPLES * share ** (1 / 3), FINEST)))
        marks.append((marks[-1] // spacing + 1) * spacing)
    return marks[1:-1]


def bounded_feet(telemetry: Telemetry, told: float) -> float:
    gyration = math.sqrt(telemetry.inertia[0] / telemetry.mass)
    return min(told, max(LONGEST_TAIL * gyration, LONGEST_SMALL_TAIL))


def read_feet(telemetry: Telemetry) -> Generator[Setpoint, Telemetry, tuple[Telemetry, float]]:
    telemetry, tail = yield from ask(telemetry, ReadFeet())
    return telemetry, bounded_feet(telemetry, tail) if isinstance(tail, float) else 0.0
