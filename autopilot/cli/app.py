"""The `autopilot` command."""

import sys
from typing import Annotated

import typer

from autopilot.cli import exits
from autopilot.cli.commands import capture, catalog, doctor, fly, frames, plan, report, sim
from autopilot.files import console
from autopilot.files.errors import FileError
from autopilot.files.text import printable
from autopilot.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command()(fly.fly)
app.command()(plan.plan)
app.command()(fly.hold)
app.command()(catalog.check)
app.command()(sim.sim)
app.command()(doctor.doctor)
app.command()(capture.capture)
app.command()(report.report)
app.command("list")(catalog.list_bundled)
app.command()(catalog.init)
app.command()(catalog.schema)
app.command()(frames.frames)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"autopilot {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """An autopilot for Kerbal Space Program over kRPC, with a simulator to rehearse in."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        console.adapt(stream)
    try:
        app(prog_name="autopilot")
    except FileError as error:
        print(error, file=sys.stderr)
        sys.exit(exits.BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(exits.INTERRUPTED)
    except Exception as error:
        if "--debug" in sys.argv:
            raise
        print(printable(f"internal error, {type(error).__name__}: {error}"), file=sys.stderr)
        sys.exit(exits.MISSION_FAILED)
