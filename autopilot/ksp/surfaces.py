"""Holds the control surfaces still while the vessel flies tail first, and frees them again.

The game deflects them as if it flew nose first, so they would steer the wrong way.
"""

import contextlib

from autopilot.errors import MissionError
from autopilot.ksp.commands import AXES
from autopilot.ksp.rpc.connection import Connection
from autopilot.state import Command

SWITCH = "surfaces"


class Surfaces:
    def __init__(self) -> None:
        self._stilled: list[tuple[int, str]] = []
        """By their places in the game's list, since a handle does not outlive its connection."""

    def take(self, connection: Connection, command: Command) -> Command:
        """Carries out its own switch, and gives the rest of the command."""
        if not any(name == SWITCH for name, _ in command.switches):
            return command
        self.set(connection, dict(command.switches)[SWITCH])
        return command._replace(switches=tuple(s for s in command.switches if s[0] != SWITCH))

    def set(self, connection: Connection, are_free: bool) -> None:
        """Only the axes that were on are switched off, and only those on again."""
        if are_free and not self._stilled:
            return
        with contextlib.suppress(MissionError), connection.calls("setting the control surfaces"):
            surfaces = connection.client.space_center.active_vessel.parts.control_surfaces
            for index, surface in enumerate(surfaces):
                for name in (f"{axis}_enabled" for axis in AXES):
                    if are_free and (index, name) in self._stilled:
                        setattr(surface, name, True)
                    elif not are_free and getattr(surface, name):
                        self._stilled.append((index, name))
                        setattr(surface, name, False)
            if are_free:
                self._stilled.clear()
