"""`plan`: a mission's budget, for the live vessel or a scenario."""

import json
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from autopilot.cli import exits
from autopilot.cli.commands import fly as flags
from autopilot.errors import LinkError, MissionError
from autopilot.files.calendar import DAY, date
from autopilot.files.text import printable
from autopilot.files.writing import check_free, write_new
from autopilot.ksp.rpc.connection import Endpoint

if TYPE_CHECKING:
    from autopilot.mission.budget import Budget, Line
    from autopilot.steps.base import Task


def plan(
    mission: flags.MissionName,
    start: flags.FirstStep = None,
    sim: Annotated[bool, typer.Option("--sim", help="For a scenario, and not the game.")] = False,
    scenario: flags.ScenarioName = None,
    ksp: flags.GameFolder = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="A page to make, with porkchop plots. Never overwritten."
        ),
    ] = None,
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

    if output is not None:
        check_free(output)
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
    where = f"in simulation ({chosen.name})" if chosen else f"for the vessel at {endpoint}"
    title, rows, notes = f"{loaded.name}, {where}", _rows(budget, steps), _notes(budget, steps)
    if as_json:
        print(json.dumps(_as_data(budget, steps) | {"simulated": sim}, indent=2))
    else:
        print("\n".join(map(printable, (title, *_as_lines(rows), *notes))))
    if output is not None:
        from autopilot.cli.commands.plan_page import render

        windows = [window for line in budget.lines for window in line.windows]
        write_new(output, render(title, rows, notes, windows).encode())
        flags.tell(printable(f"Wrote {output}"))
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
                "date": line and date(line.time),
                "left": line and round(_left(line), 1),
                "minutes": line and round(line.real_seconds / 60, 1),
            }
            for step, line in zip_longest(steps, budget.lines)
        ],
    }


def _rows(budget: "Budget", steps: Sequence["Task"]) -> list[list[str]]:
    rows = [["", "Date", "From now", "Delta-v", "Left", "Minutes"]]
    for number, (step, line) in enumerate(zip_longest(steps, budget.lines), 1):
        cells = ["-"] * 5
        if line is not None:
            cells = [date(line.time), _span(line.time - budget.lines[0].start)]
            cells += f"{line.delta_v:,.0f}", f"{_left(line):,.0f}", f"{line.real_seconds / 60:.1f}"
        rows.append([f"{number:>3} {step.description}", *cells])
    minutes = f"{budget.real_seconds / 60:.1f}"
    return [*rows, ["    In all", "", "", f"{budget.delta_v:,.0f}", "", minutes]]


def _left(line: "Line") -> float:
    return min(line.left, line.handed_on)


def _span(seconds: float) -> str:
    from autopilot.cli.display.instruments import clock

    # Up to 16 of Kerbin's days, the hours fit in two digits.
    return clock(seconds) if seconds < 16 * DAY else f"{seconds / DAY:,.0f} days"


def _as_lines(rows: list[list[str]]) -> Iterator[str]:
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        padded = (cell.rjust(width + 2) for cell, width in zip(cells, others, strict=True))
        yield (name.ljust(first) + "".join(padded)).rstrip()


def _notes(budget: "Budget", steps: Sequence["Task"]) -> list[str]:
    notes = [f"{budget.aboard:,.0f} m/s is aboard. The minutes are real ones, with time warp."]
    if budget.refusal:
        notes.append(f"It cannot be flown: {budget.refusal}.")
    elif budget.warning:
        notes.append(f"Warning: {budget.warning}.")
    elif (count := len(budget.lines)) < len(steps):
        notes.append(f"Step {count + 1} cannot be foreseen. The rest is checked in flight.")
    return notes
