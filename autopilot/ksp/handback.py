"""Leaving the vessel safe: throttle closed, stick centred, warp at 1×, switches put back."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from autopilot.errors import LinkError, MissionError, UnsafeError
from autopilot.ksp.commands import AXES, PUSH_AXES
from autopilot.ksp.pacing import is_paused, let_a_tick_pass
from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.connection import Connection, Endpoint, connect

# The lever follows a write within a few ticks, and warp within a second. The wait for either ends
# after so many wall seconds or so many ticks.
SETTLE_WAIT, SETTLE_TICKS = 3.0, 150
# What outlasts a command still on its way: so many ticks in lockstep, or else so many polls.
LONGEST_DELAY_TICKS, LONGEST_DELAY_POLLS = 8, 3
# A vessel that is being reloaded gets this many tries.
RELOAD_TRIES = 6
# A server that was restarted is back within seconds; after that the player must know.
RECONNECT_LIMIT = 15.0
RECONNECT_INTERVAL = 0.25

WARNING = "so THE ENGINE MAY STILL BE RUNNING: press X in the game"


@dataclass(frozen=True)
class Handback:
    lockstep: bool
    switches: tuple[tuple[str, bool], ...]
    """Those to put back."""
    warped: bool
    reloading: bool
    pushed: bool = False


def make_safe(connection: Connection, control: Any, handback: Handback) -> None:
    """`control` is the flown vessel's, or None for whichever is active.

    Raises UnsafeError if the game answers but its throttle stays open.
    """
    if control is not None:  # first, since a console that is closing leaves only seconds
        with contextlib.suppress(MissionError), connection.calls("closing the throttle"):
            control.throttle = 0.0
    with contextlib.suppress(MissionError), connection.calls("stopping the time warp"):
        _stop_warp(connection, handback)
    for attempt in range(RELOAD_TRIES if handback.reloading else 2):
        try:
            with connection.calls("closing the throttle"):
                # A handle may have died with a load, so later tries fetch a new one.
                flown = control if control is not None and not attempt else _active(connection)
                if flown is None or _close_throttle(connection, flown, handback):
                    return
        except MissionError:
            with connection.calls("finding the scene"):
                if not handback.reloading or versions.scene(connection.client) != "flight":
                    if attempt:
                        return  # the vessel is gone, and its engines with it
                    continue
            _wait(connection, handback, lambda: False)
        else:
            break
    raise UnsafeError(f"the game did not close the throttle, {WARNING}")


def over_new_connection(
    endpoint: Endpoint, name: str, hand_back: Callable[[Connection], None], timeout: float
) -> None:
    """After the link has been lost. Raises LinkError if it cannot be had again in time."""
    deadline = time.monotonic() + timeout
    while True:
        try:
            retry = replace(endpoint, connect_timeout=max(deadline - time.monotonic(), 1.0))
            with contextlib.closing(connect(retry, name, streams=False)) as connection:
                return hand_back(connection)
        except LinkError as error:
            if time.monotonic() > deadline:
                raise LinkError(f"the throttle could not be closed, {WARNING}") from error
            time.sleep(RECONNECT_INTERVAL)


def _active(connection: Connection) -> Any:
    vessel = connection.client.space_center.active_vessel
    return None if vessel is None else vessel.control


def _stop_warp(connection: Connection, handback: Handback) -> None:
    centre = connection.client.space_center
    if handback.warped or centre.warp_rate > 1:
        centre.rails_warp_factor = 0
        if centre.physics_warp_factor:
            centre.physics_warp_factor = 0
        _wait(connection, handback, lambda: centre.warp_rate <= 1)


def _close_throttle(connection: Connection, control: Any, handback: Handback) -> bool:
    control.throttle = 0.0
    for name in AXES + PUSH_AXES * handback.pushed:
        setattr(control, name, 0.0)
    for name, state in handback.switches:
        setattr(control, name, state)
    # An open throttle may still be on its way, and leaving at once could drop our own write.
    for _ in range(LONGEST_DELAY_TICKS if handback.lockstep else LONGEST_DELAY_POLLS):
        let_a_tick_pass(connection, handback.lockstep)
    return _wait(connection, handback, lambda: not control.throttle) or is_paused(connection)


def _wait(connection: Connection, handback: Handback, done: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + SETTLE_WAIT
    for _ in range(SETTLE_TICKS):
        if (result := done()) or time.monotonic() > deadline:
            break
        with connection.calls("waiting for the vessel"):
            let_a_tick_pass(connection, handback.lockstep)
    return result
