"""The commands that fly: `fly` and `hold`."""

import math
import re
from pathlib import Path
from typing import Annotated

import typer

from autopilot.files.errors import FileError
from autopilot.ksp.rpc.connection import Endpoint


def _seconds(text: str | float) -> float:
    from autopilot.files.units import parse_duration

    try:
        seconds = parse_duration(str(text))
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
    if seconds <= 0:
        raise typer.BadParameter("must be more than zero")
    return seconds


MissionName = Annotated[
    str, typer.Argument(metavar="MISSION", help="A mission file, or a bundled mission's name.")
]
FirstStep = Annotated[
    str | None,
    typer.Option("--from", metavar="STEP", help="Resume at a step: its number, or its word."),
]
_LINK = "Connection"
Address = Annotated[str, typer.Option(help="Where the game runs.", rich_help_panel=_LINK)]
Port = Annotated[int, typer.Option(min=1, max=65535, metavar="PORT", rich_help_panel=_LINK)]
ConnectTimeout = Annotated[
    float,
    typer.Option(
        parser=_seconds,
        metavar="TIME",
        help="How long to wait for the game to accept the client.",
        rich_help_panel=_LINK,
    ),
]
Sim = Annotated[bool, typer.Option("--sim", help="Rehearse in the simulator, as fast as it can.")]
ScenarioName = Annotated[
    str | None,
    typer.Option(metavar="S", help="With --sim: a .craft, .sfs, scenario file or bundled name."),
]
GameFolder = Annotated[
    Path | None,
    typer.Option("--ksp", metavar="DIR", help="The game's folder, if it is not found by itself."),
]
Lockstep = Annotated[
    bool, typer.Option("--lockstep", help="Pace the server tick by tick (kRPC 0.7.0).")
]
Log = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR", help="Record the flight in a new folder under DIR, and not under 'flights'."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print a summary on stdout.")]
Force = Annotated[
    bool, typer.Option("--force", help="Fly what the budget or a prediction would refuse.")
]
Debug = Annotated[bool, typer.Option("--debug", help="Print the traceback of a failure.")]
Angle = Annotated[str | None, typer.Option(metavar="DEGREES", help="On the navball.")]

Runs = Annotated[
    int | None,
    typer.Option(
        min=1,
        max=100_000,
        metavar="N",
        help="With --sim: fly N times with scatter, on all cores. Recorded only with --log.",
    ),
]
Seed = Annotated[
    int | None,
    typer.Option(
        min=0,
        max=10**9,
        metavar="N",
        help="With --sim: fly with this seed's scatter. With --runs: the first seed, or 1.",
    ),
]


def argument(text: object) -> str:
    """As it is typed in a command, in any shell."""
    return str(text) if re.fullmatch(r"[\w./\\:-]+", str(text)) else f'"{text}"'


def tell(line: str) -> None:
    """On stderr, which leaves stdout to --json."""
    typer.echo(line, err=True)


def fly(
    mission: MissionName,
    start: FirstStep = None,
    sim: Sim = False,
    scenario: ScenarioName = None,
    ksp: GameFolder = None,
    runs: Runs = None,
    seed: Seed = None,
    force: Force = False,
    lockstep: Lockstep = False,
    log: Log = None,
    as_json: Json = False,
    debug: Debug = False,
    address: Address = Endpoint.address,
    rpc_port: Port = Endpoint.rpc_port,
    stream_port: Port = Endpoint.stream_port,
    connect_timeout: ConnectTimeout = Endpoint.connect_timeout,
) -> None:
    """Fly a mission, in the game or in the simulator."""
    from autopilot.cli.commands.single_flight import fly_once
    from autopilot.flight.session import Session, choose_scenario
    from autopilot.mission.format import load_mission, resumed
    from autopilot.mission.tasks import mission_steps

    for flag, value in (("--runs", runs), ("--seed", seed)):
        if value is not None and not sim:
            raise FileError(f"{flag} goes with --sim; without it the live game would be flown")
    loaded = whole = load_mission(mission)
    if start is not None:
        loaded = resumed(loaded, start)
    chosen = choose_scenario(loaded, sim, scenario, ksp, tell)
    if runs is not None:
        from autopilot.cli.commands.runs import Batch, fly_runs

        assert chosen is not None
        command = f"autopilot fly {argument(mission)} --sim"
        for flag, text in (("--from", start), ("--scenario", scenario), ("--ksp", ksp)):
            command += "" if text is None else f" {flag} {argument(text)}"
        command += " --force" * force
        first = 1 if seed is None else seed
        batch = Batch(loaded, chosen, log, debug, force)
        raise typer.Exit(fly_runs(batch, range(first, first + runs), command, as_json))
    endpoint = Endpoint(address, rpc_port, stream_port, connect_timeout)
    session = Session(
        loaded, mission_steps(loaded), chosen, seed, endpoint, lockstep, log, force=force
    )
    raise typer.Exit(fly_once(session, as_json, debug, len(whole.steps) - len(loaded.steps)))


def hold(
    target: Annotated[
        str | None, typer.Argument(metavar="[TARGET]", help="A named target, such as prograde.")
    ] = None,
    heading: Angle = None,
    pitch: Angle = None,
    roll: Angle = None,
    duration: Annotated[
        float | None,
        typer.Option("--for", parser=_seconds, metavar="TIME", help="Game time, such as 30s."),
    ] = None,
    sim: Sim = False,
    scenario: ScenarioName = None,
    ksp: GameFolder = None,
    lockstep: Lockstep = False,
    log: Log = None,
    as_json: Json = False,
    debug: Debug = False,
    address: Address = Endpoint.address,
    rpc_port: Port = Endpoint.rpc_port,
    stream_port: Port = Endpoint.stream_port,
    connect_timeout: ConnectTimeout = Endpoint.connect_timeout,
) -> None:
    """Hold an attitude until Ctrl-C, or for a time."""
    from autopilot.cli.commands.single_flight import fly_once
    from autopilot.flight.session import Session, choose_scenario
    from autopilot.mission.format import Mission, parse_point

    try:
        point = parse_point({"toward": target, "heading": heading, "pitch": pitch, "roll": roll})
    except FileError as error:
        raise FileError(f"hold: {error}") from None
    endpoint = Endpoint(address, rpc_port, stream_port, connect_timeout)
    mission = Mission(name="hold", steps=(point,), on_failure="stop")
    step = point.hold(math.inf if duration is None else duration)
    chosen = choose_scenario(mission, sim, scenario, ksp, tell)
    session = Session(mission, [step], chosen, None, endpoint, lockstep, log)
    raise typer.Exit(fly_once(session, as_json, debug))
