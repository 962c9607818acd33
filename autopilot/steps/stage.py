"""`stage`."""

from autopilot.control.settings import AttitudeSettings
from autopilot.guidance.staging import fire_stage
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
        return Whereabouts(body=where.body)  # it may light a solid

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        return fire_stage(telemetry)
