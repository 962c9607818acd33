"""Captures the active vessel, or one from the game's files, as the text of a scenario file."""

import contextlib
import json
import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from pydantic import ValidationError

from autopilot.capture.from_install import add_filed_figures
from autopilot.capture.reading import read_parts
from autopilot.capture.situation import read_situation
from autopilot.errors import MissionError
from autopilot.ksp.rpc.connection import Endpoint, connect
from autopilot.sim.craft.keys.vessel import MOST_PARTS
from autopilot.sim.scenario import Scenario
from autopilot.sim.scenario.format import VERSION
from autopilot.sim.scenario.importer.game_file import import_game_file
from autopilot.sim.scenario.importer.game_part import Keys
from autopilot.sim.scenario.importer.listing import list_parts, plain_name
from autopilot.sim.scenario.importer.notes import Notes
from autopilot.sim.scenario.placing import starting_vessel

_WORD = re.compile(r"[A-Za-z][\w.-]*( [\w.-]+)*", re.ASCII)
_NOT_TEXT = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"}


@dataclass(frozen=True)
class Capture:
    text: str
    headline: str
    notes: list[str]


def capture_file(path: Path, ksp: Path | None) -> Capture:
    """A craft or a save. Raises FileError."""
    imported = import_game_file(path, ksp)
    return Capture(scenario_text(imported.keys, imported.notes), imported.headline, imported.notes)


def capture_vessel(
    endpoint: Endpoint, interrupted: Callable[[], bool] = lambda: False, game: Path | None = None
) -> Capture:
    """Only reads. Raises LinkError, or MissionError when there is no vessel to make sense of."""
    notes = Notes()
    notes.add("Terrain, temperatures, flexing, locked tanks and action groups are not captured")
    connection = connect(endpoint, "Navball Autopilot (capture)", interrupted, streams=False)
    with contextlib.closing(connection):
        with connection.calls("giving the active vessel, which needs the flight scene"):
            space_center = connection.client.space_center
            vessel = space_center.active_vessel
            if vessel is None:
                raise MissionError("there is no active vessel; put one on the pad, or fly one")
            name, stage = plain_name(vessel.name) or "Vessel", vessel.control.current_stage
            count = len(vessel.parts.all)
        if not 0 < count < MOST_PARTS:
            raise MissionError(f"{name} has {count} parts; 1 to {MOST_PARTS - 1} can be captured")
        parts = read_parts(connection, vessel, interrupted)
        with connection.calls("giving the vessel's situation"):
            situation = read_situation(space_center, vessel, notes)
            mass, inertia = vessel.mass, vessel.moment_of_inertia
            if (vessel.control.current_stage, len(vessel.parts.all)) != (stage, count):
                raise MissionError("the vessel changed while it was read; pause, and try again")
            if vessel.thrust > 0:
                notes.add("An engine was burning; pause the game for figures of a single moment")

    own = {"name": name} | add_filed_figures(parts, game, notes)
    entries, fired = list_parts(parts, stage, mass, "pad" in situation, notes)
    keys: Keys = {"version": VERSION, "name": name, "vessel": own | {"parts": entries}}
    keys |= situation | ({"stages_fired": fired} if fired else {})
    _compare(keys, mass, inertia, notes)
    headline = f"{name}: {count} parts, {mass / 1000:.2f} t"
    return Capture(scenario_text(keys, notes.lines()), headline, notes.lines())


def _compare(keys: Keys, mass: float, inertia: Sequence[float], notes: Notes) -> None:
    """Builds the model, so that a file which is written also loads."""
    try:
        model = starting_vessel(Scenario.model_validate(keys))
    except ValidationError as error:
        fault = error.errors()[0]
        where = ".".join(map(str, fault["loc"]))
        raise MissionError(f"this vessel makes no scenario: {where}: {fault['msg']}") from error
    if min(mass, *inertia) > 0:
        pitch, roll, yaw = (a / b for a, b in zip(model.rotation.inertia, inertia, strict=True))
        notes.add(
            f"The model has {model.mass / mass:.1%} of the reported mass. Its inertia follows from "
            f"the cylinders: {pitch:.0%} of that reported in pitch, {roll:.0%} in roll and "
            f"{yaw:.0%} in yaw"
        )


def scenario_text(keys: Keys, notes: Sequence[str]) -> str:
    """One line to a part."""
    lines = ["# Captured by 'autopilot capture'. Estimated or left out:"]
    for note in notes:
        lines += textwrap.wrap(note, 100, initial_indent="# - ", subsequent_indent="#   ")
    lines.append("")
    lines += [f"{key}: {_inline(value)}" for key, value in keys.items() if key != "vessel"]
    lines += ["", "vessel:"]
    lines += [f"  {key}: {_inline(item)}" for key, item in keys["vessel"].items() if key != "parts"]
    lines.append("  parts:")
    lines += [f"    - {_inline(entry)}" for entry in keys["vessel"]["parts"]]
    return "\n".join(lines) + "\n"


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if isinstance(value, str) and _WORD.fullmatch(value) and value.lower() not in _NOT_TEXT:
        return value
    if isinstance(value, float):
        return f"{Decimal(repr(value + 0.0)):f}".removesuffix(".0")  # YAML takes 1e-05 for text
    return json.dumps(value, ensure_ascii=False)
