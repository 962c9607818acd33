"""`autopilot capture`: the live vessel and its situation, saved as a scenario."""

import os
import traceback
from pathlib import Path
from typing import Annotated

import typer

from autopilot.cli import exits
from autopilot.cli.commands.fly import Address, ConnectTimeout, Debug, GameFolder, Port, argument
from autopilot.errors import LinkError, MissionError
from autopilot.files.errors import FileError
from autopilot.files.text import printable
from autopilot.files.writing import write_new
from autopilot.flight.signals import stop_requests
from autopilot.ksp.rpc.connection import Endpoint


def capture(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario file to make.")],
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="A .craft or .sfs file, in place of the game."),
    ] = None,
    ksp: GameFolder = None,
    debug: Debug = False,
    address: Address = Endpoint.address,
    rpc_port: Port = Endpoint.rpc_port,
    stream_port: Port = Endpoint.stream_port,
    connect_timeout: ConnectTimeout = Endpoint.connect_timeout,
) -> None:
    """Save the live vessel, a craft or a saved game as a scenario. Never overwrites a file."""
    from autopilot.capture.scenario_file import capture_file, capture_vessel
    from autopilot.gamefiles.folders import check_outside_game, find_game, is_game_file

    if is_game_file(file):
        raise FileError(
            printable(f"{file}: FILE is the scenario to make; a craft goes after --from")
        )
    check_outside_game(file)
    # Only a trial shows that the path will do, and the player should not wait to hear that.
    _create(file, "")
    os.remove(file)
    endpoint = Endpoint(address, rpc_port, stream_port, connect_timeout)
    try:
        with stop_requests() as interrupted:
            if source is None:
                captured = capture_vessel(endpoint, interrupted, find_game(ksp))
            else:
                captured = capture_file(Path(os.path.expanduser(source)), ksp)
            _create(file, captured.text)
    except (LinkError, MissionError) as error:
        if debug:
            traceback.print_exception(error)
        typer.echo(printable(f"Nothing captured: {error}"), err=True)
        code = exits.NO_LINK if isinstance(error, LinkError) else exits.MISSION_FAILED
        raise typer.Exit(code) from None
    except KeyboardInterrupt:
        raise typer.Exit(exits.INTERRUPTED) from None
    typer.echo(f"Captured {captured.headline}. Estimated or left out:")
    for note in captured.notes:
        typer.echo(f"  - {note}")
    rehearse = f"autopilot fly MISSION --sim --scenario {argument(file)}"
    typer.echo(printable(f"Wrote {file}. To rehearse with it, run: {rehearse}"))


def _create(path: Path, text: str) -> None:
    write_new(path, text.encode(), advice="name another file")
