"""`reenter`."""

import math
from collections.abc import Sequence
from typing import Annotated

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import one_of
from autopilot.guidance.burns.apsides import TooLateError
from autopilot.guidance.landing.entry import Entry
from autopilot.guidance.landing.settling import check_standing
from autopilot.guidance.landing.sites import distance_text
from autopilot.guidance.moves import Move
from autopilot.guidance.transfer.cruise import Crossing
from autopilot.prediction import path
from autopilot.state import Telemetry
from autopilot.steps.base import Whereabouts
from autopilot.steps.places import FLOATED_TOLERANCE, ComeDown
from autopilot.vectors import Vector

# The game's sea is level to within this many metres.
SEA_LEVEL = 0.05


class Reenter(ComeDown):
    """Through the air, and down under parachutes."""

    kind = "reenter"

    at: Annotated[str, one_of("place", ("launchpad", "sea"))] | None = None
    """A place by its name, in place of `latitude` and `longitude`. Any sea will do for `sea`."""

    def describe(self) -> str:
        return "reenter into the sea" if self.at == "sea" else f"reenter{self.where()}"

    def place(self, now: Telemetry) -> Vector | None:
        return None if self.at == "sea" else super().place(now)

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
        move = self.through_the_air(now, settings, on_legs=False)
        return move._replace(wants_sea=self.at == "sea") if isinstance(move, Entry) else move

    def goal(self, now: Telemetry) -> str:
        check_standing(now, may_lie=True)
        place = math.degrees(now.latitude), math.degrees(now.longitude)
        down = f"down on {now.body.name}, at latitude {place[0]:.2f}, longitude {place[1]:.2f}"
        if self.at == "sea":
            if (ground := now.altitude - now.radar_altitude) > SEA_LEVEL:
                raise MissionError(f"it is {down}, but on land, {ground:.0f} m above the sea")
            return f"{down}, in the sea"
        if self.place(now) is None:
            return down
        if (miss := self.miss(now)) > FLOATED_TOLERANCE:
            raise MissionError(f"it is {down}, but {distance_text(miss)} from the place")
        return f"{down}, {distance_text(miss)} from the place"


def _is_under_canopy(now: Telemetry) -> bool:
    return now.craft.has_fired_parachutes and now.altitude < now.body.atmosphere.depth
