"""`reenter`."""

import math

from autopilot.control.settings import AttitudeSettings
from autopilot.guidance.landing.entry import reenter
from autopilot.state import Needs, Run, Telemetry
from autopilot.steps.base import STOCK_WITH_AIR, Maneuver, Whereabouts


class Reenter(Maneuver):
    """Through the air, and down under parachutes."""

    kind = "reenter"
    auto_stages = False  # not in the air, where it must keep its heat shield

    def describe(self) -> str:
        return "reenter"

    def needs(self) -> Needs:
        return Needs(craft=True, ground=True)

    def cannot_follow(self, where: Whereabouts) -> str | None:
        if where.body and where.body not in STOCK_WITH_AIR and not where.on_ground:
            name = where.body.capitalize()
            return (
                f"the vessel is at {name} by then, which has no air; use 'land', or 'return' first"
            )
        return super().cannot_follow(where)

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts(True, where.body, self.kind)

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        return reenter(telemetry, settings)

    def goal(self, now: Telemetry) -> str:
        place = math.degrees(now.latitude), math.degrees(now.longitude)
        return f"down on {now.body.name}, at latitude {place[0]:.2f}, longitude {place[1]:.2f}"
