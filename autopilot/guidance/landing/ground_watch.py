"""The height for which a fall is slowed: the site's, or more to clear the hills before it."""

from collections.abc import Sequence

from autopilot import vectors
from autopilot.guidance import terrain
from autopilot.guidance.landing.sites import Site
from autopilot.state import Telemetry
from autopilot.state.requests import ReadHeights
from autopilot.vectors import Vector

# The path clears the ground by this share of the way that is left, up to this height.
CLEARANCE_SLOPE, CLEARANCE = 0.1, 150.0


class GroundWatch:
    def __init__(self, site: Site | None, height: float) -> None:
        self.height = height
        self._site = site
        self._asked: ReadHeights | None = None
        self._room: list[float] = []

    def request(self, now: Telemetry, path: Sequence[Vector], end: Vector) -> ReadHeights | None:
        """For a path that has been planned for the present height, in planet-fixed axes."""
        if self._asked is not None:
            return None
        self._room = [
            vectors.norm(point)
            - (now.body.radius + self.height)
            - min(CLEARANCE_SLOPE * vectors.angle_between(point, end) * now.body.radius, CLEARANCE)
            for point in path
        ]
        ends = [end, *([self._site.direction] if self._site else [])]
        self._room += [0.0] * len(ends)
        self._asked = terrain.heights_request([*path, *ends])
        return self._asked

    def listen(self, now: Telemetry) -> None:
        if now.reply is None or now.reply.request is not self._asked:
            return
        assert isinstance(now.reply.answer, tuple)
        wanted = max(top - room for top, room in zip(now.reply.answer, self._room, strict=True))
        # It comes down slowly, or the landing point would swing with each reading.
        self.height, self._asked = max(wanted, (self.height + wanted) / 2), None
