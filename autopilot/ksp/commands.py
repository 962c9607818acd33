"""Writes commands to the vessel's controls."""

import math
from collections.abc import Sequence
from typing import Any

from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.rpc.lockstep import Post
from autopilot.ksp.rpc.versions import Call
from autopilot.state import Command, Telemetry

AXES, PUSH_AXES = ("pitch", "yaw", "roll"), ("right", "up", "forward")
CONTROLS = (*AXES, "throttle", *PUSH_AXES)
# A write moves the lever once, and a key or a warp can move it again. It is written afresh when it
# reads this far out, for this long.
LEVER_SLACK, LEVER_DELAY = 1e-3, 0.4


class CommandWriter:
    """Writes only what changed. The stick and the throttle go in one request, so they always act
    on the same tick; a client that pauses for a millisecond is not served until the next."""

    def __init__(self, connection: Connection, control: Any) -> None:
        self._connection, self._control = connection, control
        self.handle = versions.handle_of(connection.client, control, "pitch")
        self.has_warped = self.has_pushed = False
        self._agreed_at = -math.inf
        self._written = dict.fromkeys(PUSH_AXES, 0.0)

    def watch_lever(self, now: Telemetry) -> None:
        written = self._written.get("throttle", math.nan)
        if not abs(now.throttle - written) > LEVER_SLACK or now.on_rails:
            self._agreed_at = now.time
        elif now.time > self._agreed_at + LEVER_DELAY:
            del self._written["throttle"]

    def write(self, command: Command, riders: Sequence[Call] = ()) -> list[versions.Result]:
        """The `riders` go in the same request. Gives their results, which may be errors."""
        changes = self._changes(command)
        if not (changes or riders or command.switches or command.sets_warp):
            return []
        for name, _ in changes:  # after a refusal, there is no telling which of them went through
            self._written.pop(name, None)
        with self._connection.calls("setting the controls"):
            setters = versions.float_setters(self.handle, "Control", changes)
            results = versions.call_with_riders(self._connection.client, setters, riders)
            for name, state in command.switches:
                if name.startswith("group_"):
                    # The game numbers groups by their keys, so the tenth is 0.
                    self._control.set_action_group(int(name.removeprefix("group_")) % 10, state)
                else:
                    setattr(self._control, name, state)
            if command.physics_warp is not None:
                self.has_warped = True
                self._connection.client.space_center.physics_warp_factor = command.physics_warp - 1
            if command.warp is not None:
                self.has_warped = True
                self._connection.client.space_center.rails_warp_factor = command.warp
        self._written.update(changes)
        if command.warp is not None:  # the game closes the throttle on every such write
            self._written["throttle"] = 0.0
        return results

    def post(self, command: Command, riders: Sequence[Call], post: Post) -> None:
        """The stick, the throttle and the `riders`, and then the next tick, without waiting."""
        changes = self._changes(command)
        with self._connection.calls("setting the controls"):
            post.send(self.handle, changes, riders)
        self._written.update(changes)

    def _changes(self, command: Command) -> list[tuple[str, float]]:
        right, belly, nose = command.push
        self.has_pushed |= any(command.push)
        values = (*command[:4], right, -belly, nose)
        return [
            (name, value)
            for name, value in zip(CONTROLS, values, strict=True)
            if value is not None and value != self._written.get(name)
        ]
