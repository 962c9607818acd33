"""A `.craft` or an `.sfs` file as a scenario that needs no game folder."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from autopilot.files.errors import FileError
from autopilot.files.model import faults_in
from autopilot.files.text import printable
from autopilot.gamefiles.config_node import Node, parse, read_text
from autopilot.gamefiles.craft import craft_parts
from autopilot.gamefiles.fitted_part import FittedPart
from autopilot.gamefiles.folders import find_game
from autopilot.gamefiles.install import Install
from autopilot.gamefiles.save import Save, open_save, vessel_parts
from autopilot.gamefiles.saved_part import SavedPart
from autopilot.sim.craft.keys.vessel import MOST_PARTS, VESSEL_TYPES
from autopilot.sim.physics.frames.angles import RIGHT, attitude_from_degrees
from autopilot.sim.scenario.format import VERSION, Scenario
from autopilot.sim.scenario.importer import vessel_axes
from autopilot.sim.scenario.importer.configs.physics import physics_keys
from autopilot.sim.scenario.importer.configs.tree import joined_parts
from autopilot.sim.scenario.importer.game_part import GamePart, Keys
from autopilot.sim.scenario.importer.listing import list_parts, plain_name, rounded
from autopilot.sim.scenario.importer.notes import Notes
from autopilot.sim.scenario.importer.saved_flight import (
    GROUNDED,
    root_attitude,
    saved_flight,
    target_vessel,
)
from autopilot.vectors import Quaternion, conjugate, quaternion_product, rotate

_ON_PAD = attitude_from_degrees(90, 90, 90)
"""From the editor's axes to up, north and east."""
_NO_PLANES = "planes cannot be rehearsed: the simulator has no runway, wheels or jet engines"


class Imported(NamedTuple):
    scenario: Scenario
    keys: Keys
    headline: str
    notes: list[str]


def import_game_file(path: Path, ksp: Path | None = None) -> Imported:
    """Raises FileError."""
    file, notes = parse(path, read_text(path)), Notes()
    save = open_save(file) if file.nodes("GAME") or path.suffix.lower() == ".sfs" else None
    keys, headline = _vessel_keys(file, save, path, ksp, notes)
    if save and (other := target_vessel(save)) and isinstance(keys.get("target"), dict):
        keys["target"] |= _target_keys(file, save._replace(vessel=other), path, ksp, notes)
    return Imported(_validated(keys, save.vessel if save else file), keys, headline, notes.lines())


def _target_keys(file: Node, save: Save, path: Path, ksp: Path | None, notes: Notes) -> Keys:
    name = {"name": plain_name(save.vessel.text("name")) or "Target"}
    try:
        keys, _ = _vessel_keys(file, save, path, ksp, Notes())
        _validated(keys | {"target": None}, save.vessel)
    except FileError:
        notes.add("The target's parts cannot be read, so it is a plain probe with no port")
        return name
    own = {key: keys[key] for key in ("name", "vessel", "attitude", "stages_fired") if key in keys}
    return own | {"sas": keys.get("switches", {}).get("sas", False)}


def _vessel_keys(
    file: Node, save: Save | None, path: Path, ksp: Path | None, notes: Notes
) -> tuple[Keys, str]:
    """Also gives a headline."""
    holder = save.vessel if save else file
    if file.text("type").upper() == "SPH":
        raise file.error(f"this was built in the Spaceplane Hangar, and {_NO_PLANES}", "type")
    if len(holder.nodes("PART")) >= MOST_PARTS:
        raise holder.error(f"this has more than the limit of {MOST_PARTS - 1} parts")
    saved = vessel_parts(holder) if save else craft_parts(file)
    install = _install_for(saved, path, ksp)
    fitted = [FittedPart(part, install.parts[part.name]) for part in saved]

    situation = holder.text("sit") if save else "PRELAUNCH"
    control = vessel_axes.control_part(fitted, holder.text("ref"))
    to_level = root_attitude(holder) if save else _ON_PAD
    navball = vessel_axes.control_rotation(control)
    turn, facing = conjugate(navball), "forward"
    if situation == "PRELAUNCH":  # it stands as it was built, whichever way it is controlled
        to_editor = quaternion_product(conjugate(_ON_PAD), to_level)
        turn, facing = vessel_axes.standing(fitted, navball, to_editor, notes)
    attitude = quaternion_product(to_level, conjugate(turn))
    parts = joined_parts(fitted, turn, install, notes)
    if control:
        parts[fitted.index(control)].roles.add("controlling")
    stage = int(holder.number("stg")) if save else 1 + max(part.stage for part in parts)
    if situation in (*GROUNDED, "FLYING"):
        up = rotate(conjugate(attitude), (1.0, 0.0, 0.0))
        if why := vessel_axes.why_a_plane(fitted, parts, stage, up, situation == "FLYING"):
            raise holder.error(f"this is a plane, as {why}, and {_NO_PLANES}")

    name = plain_name(install.translated(holder, "name" if save else "ship") or path.stem)
    start = saved_flight(save, attitude, notes) if save else _on_pad(turn)
    mass = sum(part.mass for part in parts if "clamp" not in part.roles)
    entries, fired = list_parts(parts, stage, mass, "pad" in start, notes)
    vessel: Keys = {"name": name, "parts": entries}
    if save and holder.text("type").lower() in VESSEL_TYPES:
        vessel["type"] = holder.text("type").lower()
    if physics := physics_keys(install, _heat_scale(save), notes):
        vessel["physics"] = rounded(physics)
    keys: Keys = {"version": VERSION, "name": name, "vessel": vessel} | start
    keys |= {"stages_fired": fired} if fired else {}
    keys |= {"quirks": {"control_point": facing}} if facing != "forward" else {}
    if _has_legs_out(fitted, parts):
        keys["switches"] = keys.get("switches", {}) | {"legs": True, "gear": True}
    notes.add("Engines are taken to push along their own axes; the vessel does not flex or break")
    return keys, f"{name}: {len(parts)} parts, {mass / 1000:.2f} t"


def _install_for(parts: Sequence[SavedPart], path: Path, ksp: Path | None) -> Install:
    folder = find_game(ksp, path)
    if folder is None:
        cause = "its parts are in the game's folder, which was not found; give --ksp or set KSP_DIR"
        raise FileError(printable(f"{path}: {cause}"))
    firsts = {part.name: part for part in reversed(parts)}
    install = Install(folder, firsts)
    if missing := sorted(firsts.keys() - install.parts.keys()):
        raise firsts[missing[0]].node.error(
            f"the game in {folder} lacks these parts: {', '.join(map(plain_name, missing))}. "
            "Install their mods or expansions, or name another copy of the game with --ksp"
        )
    return install


def _on_pad(turn: Quaternion) -> Keys:
    east, _, north = rotate(conjugate(turn), RIGHT)
    roll = round(math.degrees(math.atan2(north, east)), 1)
    return {"pad": {"roll": roll} if roll else {}}


def _heat_scale(save: Save | None) -> float:
    settings = save and save.game.node("PARAMETERS").node("DIFFICULTY")
    return settings.number("ReentryHeatScale", 1) if settings else 1.0


def _has_legs_out(fitted: Sequence[FittedPart], parts: Sequence[GamePart]) -> bool:
    legs = (each for each, part in zip(fitted, parts, strict=True) if "leg" in part.roles)
    return any(
        module.number("position", 0) == module.number("deployedPosition", 1)
        for leg in legs
        for module in leg.modules("ModuleWheelDeployment")
    )


def _validated(keys: Keys, holder: Node) -> Scenario:
    try:
        return Scenario.model_validate(keys)
    except ValidationError as error:
        where, cause = faults_in(error)[0]
        if where[:2] == ("vessel", "parts") and where[2:]:
            entry = keys["vessel"]["parts"][where[2]]
            where = (entry.get("title", entry["name"]), *where[3:])
        what = ": ".join([*map(str, where), cause])
        raise holder.error(f"the simulator cannot take this vessel: {what}") from None
