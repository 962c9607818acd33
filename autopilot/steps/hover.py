"""`hover`."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import Duration, Length
from autopilot.guidance.landing.hovering import Hovering
from autopilot.guidance.landing.landing import Landing
from autopilot.guidance.landing.settling import check_standing
from autopilot.guidance.moves import Move
from autopilot.prediction.situation import situation_of
from autopilot.state import Telemetry
from autopilot.steps.base import Step, Whereabouts
from autopilot.steps.places import ToPlace

HIGHEST = 10_000.0


class Hover(ToPlace):
    """Hold a height on the engine. Unless a step that flies on comes next, it then lands."""

    kind = "hover"
    short_key = "height"
    comes_down = True

    height: Annotated[Length, Field(ge=1, le=HIGHEST)]
    """Of the feet above the ground."""
    duration: Annotated[Duration, Field(ge=0, le=3600)] = 0.0
    """From when it is there and still."""

    def describe(self) -> str:
        return f"hover {self.height:g} m up{self.where()}" + f" for {self.duration:g} s" * bool(
            self.duration
        )

    def cannot_follow(self, where: Whereabouts) -> str | None:
        return None

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts(None, self.kind)

    def before(self, following: Step | None) -> Step:
        if following is not None and following.steers == "thrust":
            return self
        return _HoverAndLand.model_construct(self.model_fields_set, **dict(self))

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        return bool(flown)

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        is_high = min(now.radar_altitude, now.altitude) > 2 * HIGHEST
        if situation_of(now) not in ("landed", "falling") or is_high:
            raise MissionError("the vessel is in space; land first")
        return Hovering(self.height, self.duration, self.place(now))


class _HoverAndLand(Hover):
    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        return len(flown) > 1

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        return Landing() if flown else super().next_move(now, settings, flown)

    def goal(self, now: Telemetry) -> str:
        check_standing(now)
        return f"landed on {now.body.name}"
