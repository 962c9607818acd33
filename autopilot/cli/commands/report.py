"""The `report` command."""

from pathlib import Path
from typing import Annotated

import typer

from autopilot.files.text import printable
from autopilot.files.writing import check_free, write_new


def report(
    log: Annotated[
        Path,
        typer.Argument(
            metavar="LOG",
            help="A flight's folder, a file in it, or a folder of flights for its newest.",
        ),
    ],
    other: Annotated[
        Path | None, typer.Argument(metavar="[LOG2]", help="A second flight, to overlay.")
    ] = None,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The page to make. Never overwritten.")
    ] = Path("report.html"),
) -> None:
    """Plot a recorded flight, or two overlaid, as one HTML page."""
    from autopilot.flightlog.reader import find_log, read_log

    check_free(output)
    logs = []
    for path in (log, other) if other else (log,):
        folder = find_log(path)
        if folder not in (path, path.parent):
            typer.echo(printable(f"The newest flight in {path} is {folder.name}"))
        logs.append(read_log(folder))

    from autopilot.flightlog.page import render

    write_new(output, render(logs).encode())
    typer.echo(printable(f"Wrote {output}"))
