"""`stage`."""

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import paper
from autopilot.guidance.moves import Forecast
from autopilot.guidance.staging import COOLDOWN, fire_stage
from autopilot.state import Needs, Run, Telemetry
from autopilot.steps.base import Step, Whereabouts


class Stage(Step):
    """Fire the next stage."""

    kind = "stage"

    def describe(self) -> str:
        return "stage"

    def needs(self) -> Needs:
        return Needs(craft=True)

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts()  # it may light a solid

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        return fire_stage(telemetry)

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        if now.stage <= 0:
            raise MissionError("there is no stage left to fire")
        fired = [part for part in now.craft.parts if part.stage == now.stage - 1 > part.drop_stage]
        if now.throttle > 0 or any(part.engine and not part.engine.throttles for part in fired):
            return None
        return Forecast(paper.staged(now, now.stage - 1), real_seconds=COOLDOWN)
