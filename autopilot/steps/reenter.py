"""`reenter`."""

import math
from collections.abc import Sequence

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance.burns.apsides import TooLateError
from autopilot.guidance.landing.sites import distance_text
from autopilot.guidance.moves import Move
from autopilot.guidance.transfer.cruise import Crossing
from autopilot.prediction import path
from autopilot.state import Telemetry
from autopilot.steps.base import Whereabouts
from autopilot.steps.places import FLOATED_TOLERANCE, ComeDown


class Reenter(ComeDown):
    """Through the air, and down under parachutes."""

    kind = "reenter"

    def describe(self) -> str:
        return f"reenter{self.where()}"

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts(True, self.kind)

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        """A vessel that stands with its parachutes unused has not been anywhere."""
        has_come_down = bool(flown) or (not now.craft.parachute_stages and _is_under_canopy(now))
        return now.grounded and has_come_down

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        event, body = path.next_event(now, now.time + now.orbit.period), now.body
        is_leaving = event is not None and event.kind == "escape"
        if not body.atmosphere.depth:
            is_passing = now.orbit.apoapsis > body.sphere_of_influence
            if event and is_passing and now.as_moon and now.parent and now.parent.atmosphere.depth:
                if is_leaving:
                    return Crossing(event)
                raise TooLateError(f"the vessel would hit {body.name} on its way")
            raise MissionError(f"{body.name} has no air; come down with land")
        if now.grounded:
            raise MissionError("the vessel is already on the ground")
        if not (now.craft.parachute_stages or _is_under_canopy(now)):
            raise MissionError("no stage that is left has a parachute which stays aboard")
        return self.through_the_air(now, settings, on_legs=False)

    def goal(self, now: Telemetry) -> str:
        if not now.grounded:
            raise MissionError("the vessel is not on the ground")
        place = math.degrees(now.latitude), math.degrees(now.longitude)
        down = f"down on {now.body.name}, at latitude {place[0]:.2f}, longitude {place[1]:.2f}"
        if self.place(now) is None:
            return down
        if (miss := self.miss(now)) > FLOATED_TOLERANCE:
            raise MissionError(f"it is {down}, but {distance_text(miss)} from the place")
        return f"{down}, {distance_text(miss)} from the place"


def _is_under_canopy(now: Telemetry) -> bool:
    return now.craft.has_fired_parachutes and now.altitude < now.body.atmosphere.depth
