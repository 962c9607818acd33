"""Keeps some parts from following the stick for a while, and frees them again.

The game deflects control surfaces as if the vessel flew nose first, so tail first they would steer
the wrong way. And with RCS on, every turn burns propellant, even where the wheels would do.
"""

import contextlib
from itertools import product
from typing import Any

from autopilot.errors import MissionError
from autopilot.ksp.commands import AXES
from autopilot.ksp.rpc.batch import Batch
from autopilot.ksp.rpc.connection import Connection
from autopilot.state import Command

SWITCHES = {"surfaces": "control_surfaces", "rcs_turns": "rcs"}
"""Each with the game's list of its parts."""
_DOING = "setting what the stick moves"
_PROPERTIES = tuple(f"{axis}_enabled" for axis in AXES)


class SteeringParts:
    def __init__(self) -> None:
        self._disabled: dict[str, set[tuple[Any, str]]] = {switch: set() for switch in SWITCHES}
        """The axes that we switched off, as (part, property). A part's handle is only compared:
        it cannot be used after its connection has ended, but it still equals a new one."""

    def take(self, connection: Connection, command: Command) -> Command:
        """Carries out its own switches, and gives the rest of the command."""
        if not command.switches:
            return command
        for name, are_free in command.switches:
            if name in SWITCHES:
                self._set(connection, name, are_free)
        return command._replace(switches=without_own(command.switches))

    def free(self, connection: Connection) -> None:
        for switch, disabled in self._disabled.items():
            self._set(connection, switch, are_free=True)
            if disabled:  # the player may have switched to another vessel
                with contextlib.suppress(MissionError), connection.calls(_DOING):
                    _enable(_of_every_vessel(connection, SWITCHES[switch]), disabled)

    def _set(self, connection: Connection, switch: str, are_free: bool) -> None:
        """Only the axes that were on are switched off, and only those on again."""
        disabled = self._disabled[switch]
        if are_free and not disabled:
            return
        with contextlib.suppress(MissionError), connection.calls(_DOING):
            parts = getattr(connection.client.space_center.active_vessel.parts, SWITCHES[switch])
            (_enable if are_free else _disable)(parts, disabled)


def _disable(parts: list[Any], disabled: set[tuple[Any, str]]) -> None:
    for part, name in product(parts, _PROPERTIES):
        if getattr(part, name):
            disabled.add((part, name))
            setattr(part, name, False)


def _enable(parts: list[Any], disabled: set[tuple[Any, str]]) -> None:
    for part, name in product(parts, _PROPERTIES):
        if (part, name) in disabled:
            setattr(part, name, True)
            disabled.remove((part, name))


def _of_every_vessel(connection: Connection, kind: str) -> list[Any]:
    first, second = Batch(connection, _DOING), Batch(connection, _DOING)
    lists = [first.get(vessel, "parts", None) for vessel in connection.client.space_center.vessels]
    first.run()
    found = [second.get(each.value, kind, ()) for each in lists if each.value is not None]
    second.run()
    return [part for each in found for part in each.value]


def without_own(switches: tuple[tuple[str, bool], ...]) -> tuple[tuple[str, bool], ...]:
    return tuple(each for each in switches if each[0] not in SWITCHES)
