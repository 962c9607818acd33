"""The commands that deal only in files: `check`, `list`, `init` and `schema`."""

import contextlib
import json
import os
from pathlib import Path
from typing import Annotated

import typer

from autopilot.cli.commands.fly import GameFolder, MissionName, argument, tell
from autopilot.files import bundled
from autopilot.files.errors import FileError
from autopilot.files.text import match, printable, unknown
from autopilot.files.writing import write_new
from autopilot.gamefiles.folders import is_game_file


def check(
    mission: MissionName,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the mission in SI units and degrees.")
    ] = False,
    ksp: GameFolder = None,
) -> None:
    """Check a mission and the scenario it names, or a scenario, a craft or a save."""
    from autopilot.files.reader import has_key
    from autopilot.mission.format import load_mission

    path = bundled.find_mission(mission)
    if is_game_file(path) or (has_key(path, "vessel") and not has_key(path, "steps")):
        from autopilot.sim.scenario import load_scenario

        name = load_scenario(path, ksp, tell).name
        typer.echo(json.dumps({"name": name}) if as_json else printable(f"{path} is valid: {name}"))
        return
    loaded = load_mission(path)
    if loaded.scenario is not None:
        from autopilot.sim.scenario import load_scenario

        load_scenario(loaded.scenario, ksp, tell)
    if as_json:
        keys = loaded.model_dump(mode="json", by_alias=True, exclude_none=True)
        typer.echo(json.dumps(keys, indent=2))
        return
    typer.echo(printable(f"{path} is valid: {loaded.name}"))
    for number, step in enumerate(loaded.steps, start=1):
        typer.echo(f"{number:>4}. {step.describe()}")


def list_bundled() -> None:
    """Show the bundled missions and scenarios."""
    from autopilot.mission.format import load_mission
    from autopilot.sim.scenario import load_scenario

    missions, scenarios = bundled.missions(), bundled.scenarios()
    width = max(map(len, missions | scenarios), default=0)
    typer.echo("Missions, for 'autopilot fly NAME':")
    for name, path in missions.items():
        typer.echo(f"  {name:<{width}}  {load_mission(path).description}")
    typer.echo("\nScenarios, for 'autopilot sim NAME' or '--scenario NAME':")
    for name, path in scenarios.items():
        typer.echo(f"  {name:<{width}}  {load_scenario(str(path)).description}")
    typer.echo("\n'autopilot init NAME' copies one out to edit.")


def init(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A bundled mission or scenario.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The file to make, or a folder to make it in."),
    ] = None,
) -> None:
    """Copy a bundled mission or scenario out to edit. Never overwrites a file."""
    missions = bundled.missions()
    sources = bundled.scenarios() | missions
    found = match(name.removesuffix(".yaml"), sources)
    if found is None:
        raise FileError(unknown("mission or scenario", name, sources))
    source, copy = sources[found], output or Path()
    if os.path.isdir(copy):
        copy /= source.name
    if found in missions:
        _copy_mission(source, copy)
    else:
        write_new(copy, source.read_bytes())

    # By its bare name, `fly` would go on using the bundled one.
    command = f"fly {argument(copy)} --sim" if found in missions else f"sim {argument(copy)}"
    typer.echo(printable(f"Wrote {copy}. Edit it, then run: autopilot {command}"))


def schema() -> None:
    """Print the JSON Schema of mission files, for an editor to complete and check them."""
    from autopilot.mission.schema import mission_schema

    typer.echo(json.dumps(mission_schema(), indent=2))


def _copy_mission(source: Path, copy: Path) -> None:
    """With the schema beside it, so that the folder can be moved or shared."""
    shipped = bundled.mission_schema()
    wanted, beside = shipped.read_bytes(), copy.parent / shipped.name
    is_free = copy != beside and not os.path.lexists(beside)
    is_ours = False
    with contextlib.suppress(OSError):
        is_ours = beside.is_file() and beside.read_bytes() == wanted
    address = f"./{beside.name}" if is_free or is_ours else shipped.as_uri()
    write_new(copy, f"# yaml-language-server: $schema={address}\n".encode() + source.read_bytes())
    if is_free:
        write_new(beside, wanted)
        typer.echo(printable(f"Wrote {beside}, for your editor to complete and check missions."))
