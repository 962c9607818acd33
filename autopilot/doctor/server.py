"""The kRPC server: how fast it answers, and the settings that slow it."""

import statistics
import time
from collections.abc import Iterator

from autopilot.doctor.findings import Finding
from autopilot.ksp.rpc.connection import Connection

# An odd number, and few enough to take a fraction of a second at one call a tick.
CALLS = 11
# Half a tick: with more, calls made one after another no longer share a tick.
SLOW_ROUND_TRIP = 0.010
# The server's defaults, in the microseconds that its window shows.
USUAL_TIME_PER_UPDATE, USUAL_RECEIVE_TIMEOUT = 5000, 1000
_ADVANCED = "In the kRPC window, under 'Show advanced settings',"


def round_trip(connection: Connection) -> Iterator[Finding]:
    times = []
    for _ in range(CALLS):
        with connection.calls("giving its status"):
            start = time.perf_counter()
            connection.client.krpc.get_status()
            times.append(time.perf_counter() - start)
    usual = statistics.median(times)
    text = f"{usual * 1000:.1f} ms, at worst {max(times) * 1000:.1f} ms"
    if usual < SLOW_ROUND_TRIP:
        yield Finding("round trip", "ok", text, value=usual)
    else:
        remedy = "Mend any server setting named here, and run the autopilot on the game's computer"
        yield Finding("round trip", "warning", text, remedy, usual)


def settings(connection: Connection) -> Iterator[Finding]:
    with connection.calls("giving its status"):
        status = connection.client.krpc.get_status()
    budget, wait = status.max_time_per_update, status.recv_timeout
    slowing = []
    if status.one_rpc_per_update:
        slowing.append(("every call costs a tick", "switch off 'One RPC per update'"))
    if budget < USUAL_TIME_PER_UPDATE:
        raise_it = f"set 'Max. time per update' to {USUAL_TIME_PER_UPDATE} or more"
        if status.adaptive_rate_control:  # the server lowers it by itself when frames are slow
            raise_it = f"switch off 'Adaptive rate control' and {raise_it}"
        slowing.append((f"only {budget / 1000:g} ms of each tick go to calls", raise_it))
    if not status.blocking_recv:
        slowing.append(("it does not wait for a next call", "switch on 'Blocking receives'"))
    elif wait < USUAL_RECEIVE_TIMEOUT:
        raise_it = f"set 'Receive timeout' to {USUAL_RECEIVE_TIMEOUT}"
        slowing.append((f"it waits only {wait / 1000:g} ms for a next call", raise_it))
    for text, remedy in slowing:
        yield Finding("server settings", "warning", text, f"{_ADVANCED} {remedy}")
    if not slowing:
        text = f"{budget / 1000:g} ms of each tick for calls, {wait / 1000:g} ms wait for the next"
        yield Finding("server settings", "ok", text)
