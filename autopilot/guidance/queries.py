"""Asking the game for something that is not streamed, while the steering goes on."""

from collections.abc import Generator, Iterable

from autopilot.errors import OUT_OF_CONTROL, MissionError
from autopilot.files.text import match
from autopilot.state import Craft, Run, Setpoint, Telemetry
from autopilot.state.requests import Node, ReadEverything, ReadNodes, Request, SurveyBodies

# A query is a few calls, but it may queue behind a staging.
QUERY_TIMEOUT = 15.0
# A probe may be about to see the sun or a relay.
CONTROL_TIMEOUT = 120.0


def ask(
    telemetry: Telemetry, request: Request, holding: Setpoint | None = None
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, object]]:
    """Returns the latest telemetry and the answer."""
    deadline = telemetry.time + QUERY_TIMEOUT
    waiting = (holding or Setpoint())._replace(waiting_for="the game's answer")
    telemetry = yield waiting._replace(request=request)
    while telemetry.reply is None or telemetry.reply.request is not request:
        if telemetry.time > deadline:
            raise MissionError(f"the game gave no answer within {QUERY_TIMEOUT:g} s")
        telemetry = yield waiting
    return telemetry, telemetry.reply.answer


def next_node(telemetry: Telemetry) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Node]]:
    telemetry, nodes = yield from ask(telemetry, ReadNodes())
    if not isinstance(nodes, tuple) or not nodes:
        raise MissionError("there is no maneuver node; add one in the map view")
    return telemetry, nodes[0]


def survey(telemetry: Telemetry, names: Iterable[str]) -> Run:
    """Until those bodies are known in full, and the planets of any that are moons."""
    if (system := telemetry.system) is not None:
        lineages = [system.lineage(match(name, system.bodies) or "") for name in names]
        new = {s.body.name for lineage in lineages for s in lineage if not s.body.is_surveyed}
        if new:
            telemetry, _ = yield from ask(telemetry, SurveyBodies(tuple(sorted(new))))
    return telemetry


def await_craft(telemetry: Telemetry, holding: Setpoint) -> Run:
    """Until the craft has been read as it is now."""
    deadline = telemetry.time + QUERY_TIMEOUT * telemetry.warp_rate
    if telemetry.system is None:
        telemetry = yield holding._replace(request=ReadEverything())
    while not telemetry.craft_is_current:
        if telemetry.time > deadline and not telemetry.on_rails:
            raise MissionError(f"the vessel's parts could not be read within {QUERY_TIMEOUT:g} s")
        telemetry = yield holding._replace(waiting_for="the vessel's parts to be read")
    return telemetry


def await_other_craft(telemetry: Telemetry, before: Craft, holding: Setpoint, failure: str) -> Run:
    """Until the craft has been read as it is after docking or undocking. If it stays as it was,
    the step ends with that `failure`."""
    deadline = telemetry.time + QUERY_TIMEOUT
    while len(telemetry.craft.parts) == len(before.parts) and telemetry.time < deadline:
        telemetry = yield holding._replace(waiting_for="the vessel's parts to be read")
    telemetry = yield from await_craft(telemetry, holding)
    if len(telemetry.craft.parts) == len(before.parts):
        raise MissionError(failure)
    return telemetry


def await_control(telemetry: Telemetry, holding: Setpoint) -> Run:
    """Without control, the game ignores a switch or a staging and does not say so."""
    deadline = telemetry.time + CONTROL_TIMEOUT
    while not telemetry.in_control:
        if telemetry.time > deadline:
            raise MissionError(OUT_OF_CONTROL)
        telemetry = yield holding._replace(waiting_for="control of the vessel")
    return telemetry
