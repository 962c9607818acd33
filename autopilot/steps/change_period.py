"""`change_period`."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Annotated

from pydantic import Field, model_validator

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.text import match
from autopilot.files.units import Duration, Flag
from autopilot.guidance.burns import apsides
from autopilot.guidance.burns.period import change_period
from autopilot.guidance.moves import Move
from autopilot.state import Telemetry
from autopilot.steps.base import Maneuver, check_lasting, orbit_reached

# Relays drift apart by the error on every lap, so it trims to the first share, this many times at
# most. Beyond the second, it has missed.
EXACT_SHARE, MOST_TRIMS, TOLERANCE_SHARE = 5e-5, 2, 1e-3


class ChangePeriod(Maneuver):
    """Give the orbit a period, with a burn at the apsis that leaves it roundest."""

    kind = "change_period"
    short_key = "period"

    period: Annotated[Duration, Field(gt=0)] | None = None
    """Of the new orbit."""
    synchronous: Flag | None = None
    """In place of `period`: one turn of the body."""

    @classmethod
    def expand(cls, value: object) -> object:
        return {"synchronous": True} if match(value, ["synchronous"]) else super().expand(value)

    @model_validator(mode="after")
    def _has_one_period(self) -> "ChangePeriod":
        if bool(self.period) == bool(self.synchronous):
            raise ValueError("give either a period, such as 2h, or 'synchronous'")
        return self

    def describe(self) -> str:
        period = f"{self.period:g} s" if self.period else "one turn of the body"
        return f"change the period to {period}"

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        return self._error(now) < EXACT_SHARE or (
            len(flown) > MOST_TRIMS and self.has_reached_goal(now)
        )

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        is_trim = self._error(now) < TOLERANCE_SHARE
        plan = partial(change_period, settings=settings, period=self._period(now), at_once=is_trim)
        return apsides.clear_of_moons(now, plan)

    def goal(self, now: Telemetry) -> str:
        check_lasting(now)
        reached = f"{orbit_reached(now)}, with a period of {now.orbit.period:.1f} s"
        if self._error(now) > TOLERANCE_SHARE:
            raise MissionError(f"it has missed {self._period(now):.0f} s: it is {reached}")
        return reached

    def _period(self, now: Telemetry) -> float:
        return self.period or math.tau / max(abs(now.body.spin_rate), 1e-12)

    def _error(self, now: Telemetry) -> float:
        return abs(now.orbit.period / self._period(now) - 1)
