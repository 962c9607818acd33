"""`plan`: a mission's budget, for the live vessel or a scenario."""

import json
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, Annotated, Any

import typer

from autopilot.cli import exits
from autopilot.cli.commands import fly as flags
from autopilot.errors import LinkError, MissionError
from autopilot.files.text import printable
from autopilot.ksp.rpc.connection import Endpoint

if TYPE_CHECKING:
    from autopilot.mission.budget import Budget
    from autopilot.steps.base import Task


def plan(
    mission: flags.MissionName,
    start: flags.FirstStep = None,
    sim: Annotated[bool, typer.Option("--sim", help="For a scenario, and not the game.")] = False,
    scenario: flags.ScenarioName = None,
    ksp: flags.GameFolder = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
    debug: flags.Debug = False,
    address: flags.Address = Endpoint.address,
    rpc_port: flags.Port = Endpoint.rpc_port,
    stream_port: flags.Port = Endpoint.stream_port,
    connect_timeout: flags.ConnectTimeout = Endpoint.connect_timeout,
) -> None:
    """Work out when each step comes and what it costs. Sends nothing to the vessel."""
    from autopilot.flight.session import Session, choose_scenario
    from autopilot.flight.signals import stop_requests
    from autopilot.mission.format import load_mission, resumed
    from autopilot.mission.tasks import mission_steps

    loaded = load_mission(mission)
    if start is not None:
        loaded = resumed(loaded, start)
    chosen, steps = choose_scenario(loaded, sim, scenario, ksp, flags.tell), mission_steps(loaded)
    endpoint = Endpoint(address, rpc_port, stream_port, connect_timeout)
    try:
        with stop_requests() as interrupted:
            budget = Session(loaded, steps, chosen, endpoint=endpoint).plan(interrupted)
    except (LinkError, MissionError) as error:
        if debug:
            raise
        flags.tell(printable(str(error)))
        raise typer.Exit(
            exits.NO_LINK if isinstance(error, LinkError) else exits.MISSION_FAILED
        ) from None
    if as_json:
        print(json.dumps(_as_data(budget, steps) | {"simulated": sim}, indent=2))
    else:
        where = f"in simulation ({chosen.name})" if chosen else f"for the vessel at {endpoint}"
        print("\n".join(map(printable, (f"{loaded.name}, {where}", *_as_lines(budget, steps)))))
    raise typer.Exit(exits.MISSION_FAILED if budget.refusal else exits.DONE)


def _as_data(budget: "Budget", steps: Sequence["Task"]) -> dict[str, Any]:
    return {
        "feasible": not budget.refusal,
        "reason": budget.refusal or None,
        "warning": budget.warning or None,
        "delta_v": round(budget.delta_v, 1),
        "aboard": round(budget.aboard, 1),
        "minutes": round(budget.real_seconds / 60, 1),
        "steps": [
            {
                "step": step.kind,
                "description": step.description,
                "delta_v": line and round(line.delta_v, 1),
                "ut": line and round(line.time, 1),
                "left": line and round(line.left, 1),
                "minutes": line and round(line.real_seconds / 60, 1),
            }
            for step, line in zip_longest(steps, budget.lines)
        ],
    }


def _as_lines(budget: "Budget", steps: Sequence["Task"]) -> Iterator[str]:
    from autopilot.cli.display.instruments import clock

    width = max(len(step.description) for step in steps) + 1

    def row(name: str, *cells: object) -> str:
        return f"{name:<{width + 4}}" + "".join(f"{cell:>11}" for cell in cells).rstrip()

    yield row("", "From now", "Delta-v", "Left", "Minutes")
    for number, (step, line) in enumerate(zip_longest(steps, budget.lines), 1):
        name = f"{number:>3} {step.description}"
        if line is None:
            yield row(name, "-", "-", "-", "-")
        else:
            when, minutes = clock(line.time - budget.lines[0].start), line.real_seconds / 60
            yield row(name, when, f"{line.delta_v:,.0f}", f"{line.left:,.0f}", f"{minutes:.1f}")
    yield row("    In all", "", f"{budget.delta_v:,.0f}", "", f"{budget.real_seconds / 60:.1f}")
    yield f"{budget.aboard:,.0f} m/s is aboard. The minutes are real ones, with time warp."
    if budget.refusal:
        yield f"It cannot be flown: {budget.refusal}."
    elif budget.warning:
        yield f"Warning: {budget.warning}."
    elif len(budget.lines) < len(steps):
        yield f"Step {len(budget.lines) + 1} cannot be foreseen. The rest is checked in flight."
