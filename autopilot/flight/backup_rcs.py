"""Switching RCS on for a step that pushes with it, or when nothing else can turn the vessel, and
putting it back."""

import math

from autopilot.guidance.slew import is_weak
from autopilot.state import Setpoint, Telemetry
from autopilot.state.setpoint import RcsUse

# The game reports the thrusters' torque within a few ticks, if there are any.
TRIAL_TIME = 1.0
NOTE = "RCS is switched on, since nothing else can turn the vessel"

Switches = tuple[tuple[str, bool], ...]


class BackupRcs:
    def __init__(self) -> None:
        self.put_back: Switches = ()
        self.use: RcsUse = "as found"
        self._was_on = False
        self._trial_ends = math.inf
        self._has_tried = self._is_the_missions = False

    def update(
        self, now: Telemetry, setpoint: Setpoint, steering: bool, roll: bool
    ) -> tuple[Switches, str]:
        """Gives the switches to add to the step's own, and something to say."""
        if setpoint.rcs_use is not None and setpoint.rcs_use != self.use:
            return self._lend(now, setpoint.rcs_use), ""
        if self.use != "as found":
            return (), ""
        if setpoint.switches and "rcs" in dict(setpoint.switches):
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
        elif steering and is_weak(now, roll) and self._may_try(now):
            self.put_back, self._trial_ends = (("rcs", False),), now.time + TRIAL_TIME
            self._has_tried = True
            return (("rcs", True),), ""
        return (), ""

    def _lend(self, now: Telemetry, use: RcsUse) -> Switches:
        if self.use == "as found":
            self._was_on, self._trial_ends = now.rcs and not self.put_back, math.inf
        self.use, is_lent = use, use != "as found"
        self.put_back = (("rcs", self._was_on),) * is_lent
        self._has_tried = False
        return ("rcs_turns", use != "to push"), ("rcs", is_lent or self._was_on)

    def _may_try(self, now: Telemetry) -> bool:
        is_free = now.in_control and not (now.grounded or now.on_rails)
        return is_free and not (now.rcs or self._has_tried or self._is_the_missions)
