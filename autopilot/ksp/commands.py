"""Writes commands to the vessel's controls."""

from typing import Any

from autopilot.ksp.connection import Connection
from autopilot.records import Command

AXES = ("pitch", "yaw", "roll")


class CommandWriter:
    """Writes only what changed, with nothing between the calls: a client that pauses for a
    millisecond is not served again until the next tick."""

    def __init__(self, connection: Connection, control: Any) -> None:
        self._connection, self._control = connection, control
        self._written: dict[str, float] = {}

    def write(self, command: Command) -> None:
        changes = [
            (name, value)
            for name, value in zip((*AXES, "throttle"), command[:4], strict=True)
            if value is not None and value != self._written.get(name)
        ]
        if not changes and not command.switches:
            return
        with self._connection.calls("setting the controls"):
            for name, value in changes:
                setattr(self._control, name, value)
            for name, state in command.switches:
                if name.startswith("group_"):
                    # The game numbers groups by their keys, so the tenth is 0.
                    self._control.set_action_group(int(name.removeprefix("group_")) % 10, state)
                else:
                    setattr(self._control, name, state)
        self._written.update(changes)
