"""Asking the game for something that is not streamed, while the steering goes on."""

from collections.abc import Generator

from autopilot.errors import MissionError
from autopilot.records import Setpoint, Telemetry
from autopilot.requests import Node, ReadNode, Request

# An errand is a few calls, but it may queue behind a staging.
ERRAND_TIMEOUT = 15.0


def ask(
    telemetry: Telemetry, request: Request
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, object]]:
    """Returns the latest telemetry and the answer."""
    deadline = telemetry.time + ERRAND_TIMEOUT
    telemetry = yield Setpoint(request=request, waiting_for="the game's answer")
    while telemetry.reply is None or telemetry.reply.request is not request:
        if telemetry.time > deadline:
            raise MissionError(f"the game gave no answer within {ERRAND_TIMEOUT:g} s")
        telemetry = yield Setpoint(waiting_for="the game's answer")
    return telemetry, telemetry.reply.answer


def next_node(telemetry: Telemetry) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Node]]:
    telemetry, node = yield from ask(telemetry, ReadNode())
    if not isinstance(node, Node):
        raise MissionError("there is no maneuver node; add one in the map view")
    return telemetry, node
