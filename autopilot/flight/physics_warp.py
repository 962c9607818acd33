"""When physics warp is asked for, and when the player's own is stopped."""

import math
from collections.abc import Callable

from autopilot.control.attitude import Steering
from autopilot.state import Setpoint, Telemetry

# A request that has not shown after this many ticks is made again.
RETRY_TICKS = 75
# The game's joints are softer in physics warp. So it begins only once the vessel has been calm for
# this long, coasting or under thrust, by the first angle. A vessel that then strays by the second
# is not hurried again until it has staged.
CALM_TIMES, CALM_ANGLE, STRAYING_ANGLE = (0.5, 1.2), math.radians(1), math.radians(4)
# In m/s². Under more thrust than this, a vessel that is known to bend is not hurried.
LEAST_PUSH = 1.0


class PhysicsWarp:
    """A rate that the player has chosen, higher or lower, stands until the step's own changes."""

    def __init__(self, is_allowed: bool, announce: Callable[[str], None]) -> None:
        self._is_allowed, self._announce = is_allowed, announce
        self._asked, self._ticks_too_long = 1, 0
        self._calm_since = math.inf
        self._shaken_in_stage: int | None = None

    def update(
        self, now: Telemetry, setpoint: Setpoint, steering: Steering, bends: bool
    ) -> int | None:
        """The rate to ask for on this tick, if any."""
        is_too_long = setpoint.is_delicate and now.physics_warp_rate > 1.0
        self._ticks_too_long = (self._ticks_too_long + 1) * is_too_long
        if self._ticks_too_long == 1 and self._asked == 1:
            self._announce("leaving physics warp, to steer")
        if self._ticks_too_long % RETRY_TICKS == 1:
            self._asked = 1
            return 1
        if setpoint.hurry == self._asked == 1 or not self._is_allowed:
            self._calm_since = math.inf
            return None
        asked, wanted = self._asked, self._wanted(now, setpoint, steering, bends)
        if wanted == asked or now.on_rails or setpoint.warp:
            self._asked = asked if wanted == asked else 1
            return None
        rate = round(now.physics_warp_rate)
        is_the_players = rate > asked if wanted < asked else rate >= wanted
        self._asked = 1 if is_the_players else wanted
        return None if is_the_players else wanted

    def _wanted(self, now: Telemetry, setpoint: Setpoint, steering: Steering, bends: bool) -> int:
        off = steering.pointing.off_axis if steering.pointing else 0.0
        is_hurried = self._asked > 1
        is_pushed = now.thrust > LEAST_PUSH * now.mass
        if is_hurried and is_pushed and off > STRAYING_ANGLE:
            self._shaken_in_stage = now.stage
        is_calm = off < (STRAYING_ANGLE if is_hurried else CALM_ANGLE) and now.in_control
        is_calm &= now.stage != self._shaken_in_stage and now.craft_is_current
        is_calm &= not (bends and is_pushed)
        if setpoint.stage or setpoint.is_delicate or not is_calm or setpoint.hurry == 1:
            self._calm_since = math.inf
            return 1
        self._calm_since = min(self._calm_since, now.time)
        return setpoint.hurry if now.time > self._calm_since + CALM_TIMES[is_pushed] else 1
