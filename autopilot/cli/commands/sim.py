"""`autopilot sim`: serves a scenario to any kRPC client."""

import signal
from typing import Annotated

import typer

from autopilot.cli import exits
from autopilot.cli.commands.fly import GameFolder, tell
from autopilot.files.text import printable


def sim(
    scenario: Annotated[
        str,
        typer.Argument(
            metavar="SCENARIO", help="A .craft, .sfs or scenario file, or a bundled name."
        ),
    ],
    speed: Annotated[float, typer.Option(help="Game seconds per wall second.")] = 1.0,
    rpc_port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free port.")] = 50000,
    stream_port: Annotated[
        int, typer.Option(min=0, max=65535, help="0 takes a free port.")
    ] = 50001,
    mod: Annotated[
        str | None,
        typer.Option(
            metavar="VERSION",
            help="Be mod 0.5.4, 0.6.0 or 0.7.0 to every client, whether it suits or not.",
        ),
    ] = None,
    ksp: GameFolder = None,
) -> None:
    """Serve a scenario over kRPC on 127.0.0.1 until Ctrl-C."""
    from autopilot.sim.errors import SimulatorError
    from autopilot.sim.scenario import load_scenario
    from autopilot.sim.scenario.server import VERSIONS
    from autopilot.sim.server.loop import Server
    from autopilot.sim.world import World

    if mod is not None and mod not in VERSIONS:
        raise typer.BadParameter(f"choose one of {', '.join(VERSIONS)}", param_hint="--mod")
    loaded = load_scenario(scenario, ksp, tell)
    if mod is not None:
        keys = loaded.server.model_copy(update={"version": mod})
        loaded = loaded.model_copy(update={"server": keys})
    try:
        server = Server(World(loaded), speed, rpc_port, stream_port)
    except SimulatorError as error:
        typer.echo(str(error), err=True)
        raise typer.Exit(exits.BAD_INPUT) from None

    previous = {
        number: signal.signal(number, lambda *_: server.stop())
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        typer.echo(
            f"Serving {printable(scenario)} on 127.0.0.1, RPC port {server.rpc_port}, "
            f"stream port {server.stream_port}, at {speed:g}x real time. Ctrl-C stops it."
        )
        server.run()
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
    raise typer.Exit(exits.INTERRUPTED)
