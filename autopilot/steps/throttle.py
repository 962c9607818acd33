"""`throttle`."""

from autopilot.control.settings import AttitudeSettings
from autopilot.files.units import Fraction
from autopilot.guidance.moves import Forecast
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.steps.base import Step, Whereabouts


class Throttle(Step):
    """Move the throttle."""

    kind = "throttle"
    short_key = "level"

    level: Fraction
    """From 0 to 1, or 0% to 100%."""

    def describe(self) -> str:
        return f"throttle {100 * self.level:g}%"

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts()  # flying by hand can lead anywhere

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        return (yield Setpoint(throttle=self.level, coasting=True))

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        return None if self.level else Forecast(now)
