"""Adds to the live parts what kRPC cannot tell: cubes, lift, heat and canopies."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from autopilot.gamefiles.fitted_part import FittedPart
from autopilot.gamefiles.install import Install, part_name
from autopilot.gamefiles.saved_part import SavedPart
from autopilot.sim.scenario.importer.configs.modules import read_part
from autopilot.sim.scenario.importer.configs.physics import physics_keys
from autopilot.sim.scenario.importer.game_part import GamePart, Keys
from autopilot.sim.scenario.importer.listing import rounded
from autopilot.sim.scenario.importer.notes import Notes
from autopilot.vectors import ZERO, rotate, subtract

_UNFILED = "Drag, lift, heat limits and use of charge are the catalogue's or are estimated"


def add_filed_figures(parts: Sequence[GamePart], folder: Path | None, notes: Notes) -> Keys:
    """Gives the vessel's own keys. Raises FileError for a damaged config."""
    if folder is None:
        notes.add(f"The game's folder was not found; --ksp names it. {_UNFILED}")
        for part in parts:
            part.rotation = None
        return {}
    install = Install(folder, {part_name(part.name) for part in parts})
    notes.add(
        f"Cubes, lift, heat and canopies are from the files in {folder}, for each part as it "
        "comes: its usual variant, folded up, and with any doors closed"
    )
    for part in parts:
        remark = partial(notes.add, about=part.title)
        if config := install.parts.get(name := part_name(part.name)):
            fitted = FittedPart(SavedPart(name, config.node.emptied()), config)
            known = read_part(fitted, install, notes)
            if part.rotation and known.filed:  # kRPC gave its centre of mass, and not its middle
                offset = rotate(part.rotation, known.filed.keys.get("mass_offset", ZERO))
                part.centre = subtract(part.centre, offset)
            # A wing's figures are no use without the way that it faces.
            if part.rotation or "fin" not in known.roles:
                part.filed = known.filed
                part.roles -= {"fin", "moving fin"}
                part.roles |= known.roles & {"probe", "fin"}
                continue
        part.rotation = None
        remark(_UNFILED)
    physics = physics_keys(install, 1.0, notes)
    return {"physics": rounded(physics)} if physics else {}
