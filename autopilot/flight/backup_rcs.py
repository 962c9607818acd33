"""Switching RCS on when nothing else can turn the vessel, to be put back when the flight ends."""

import math

from autopilot.guidance.slew import is_weak
from autopilot.state import Setpoint, Telemetry

# The game reports the thrusters' torque within a few ticks, if there are any.
TRIAL_TIME = 1.0
NOTE = "RCS is switched on, since nothing else can turn the vessel"

Switches = tuple[tuple[str, bool], ...]


class BackupRcs:
    def __init__(self) -> None:
        self.put_back: Switches = ()
        self._trial_ends = math.inf
        self._has_tried = self._is_the_missions = False

    def update(
        self, now: Telemetry, setpoint: Setpoint, steering: bool, roll: bool
    ) -> tuple[Switches, str]:
        """Gives the switches to add to the step's own, and something to say."""
        if any(name == "rcs" for name, _ in setpoint.switches):
            self.put_back, self._trial_ends, self._is_the_missions = (), math.inf, True
        if self._trial_ends < math.inf:
            # The gimbals' torque would pass for the thrusters', so the trial waits for a coast.
            if now.thrust:
                self._trial_ends = now.time + TRIAL_TIME
            elif now.rcs and not is_weak(now, roll):
                self._trial_ends = math.inf
                return (), NOTE
            if now.time > self._trial_ends:
                self.put_back, self._trial_ends = (), math.inf
                return (("rcs", False),), ""
        elif steering and self._may_try(now) and is_weak(now, roll):
            self.put_back, self._trial_ends = (("rcs", False),), now.time + TRIAL_TIME
            self._has_tried = True
            return (("rcs", True),), ""
        return (), ""

    def _may_try(self, now: Telemetry) -> bool:
        is_free = now.in_control and not (now.grounded or now.on_rails)
        return is_free and not (now.rcs or self._has_tried or self._is_the_missions)
