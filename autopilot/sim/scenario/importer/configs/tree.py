"""The parts of a craft or a save, put in the vessel's axes and joined to their neighbours."""

from collections.abc import Sequence

from autopilot.gamefiles.fitted_part import FittedPart
from autopilot.gamefiles.install import Install
from autopilot.gamefiles.saved_part import SavedPart
from autopilot.sim.scenario.importer.configs.air import in_millimetres
from autopilot.sim.scenario.importer.configs.modules import SEPARATORS, read_part
from autopilot.sim.scenario.importer.game_part import GamePart
from autopilot.sim.scenario.importer.notes import Notes
from autopilot.vectors import (
    ZERO,
    Quaternion,
    Vector,
    add,
    add_scaled,
    conjugate,
    quaternion_product,
    rotate,
    subtract,
)


def joined_parts(
    fitted: Sequence[FittedPart], turn: Quaternion, install: Install, notes: Notes
) -> list[GamePart]:
    """Each comes after its parent. `turn` takes the file's axes to the vessel's."""
    parts = {each.saved: read_part(each, install, notes) for each in fitted}
    mass_centres: dict[SavedPart, Vector] = {}
    for each in fitted:
        saved, part = each.saved, parts[each.saved]
        assert part.filed is not None
        part.rotation = rotation = quaternion_product(turn, saved.rotation)
        origin = rotate(turn, saved.position)
        part.centre = add(origin, rotate(rotation, part.filed.middle))
        mass_centres[saved] = add(origin, rotate(rotation, each.config.vector("CoMOffset")))
        if saved.parent and each.config.number("PhysicsSignificance", 0) == 1:
            # The game adds a small part's mass to its parent's, so it tips nothing.
            mass_centres[saved] = mass_centres[saved.parent]
            offset = rotate(conjugate(rotation), subtract(mass_centres[saved], part.centre))
            part.filed.keys["mass_offset"] = in_millimetres(offset)
        _join(each, parts)

    mass, centre = sum(part.mass for part in parts.values()) or 1.0, ZERO
    for saved, part in parts.items():
        centre = add_scaled(centre, mass_centres[saved], part.mass / mass)
    for part in parts.values():
        part.centre = subtract(part.centre, centre)
        if parent := part.parent:
            ends = (part, parent), (parent, part)
            cuts = [a.stage for a, b in ends if not a.spent and b in (a.releases or ())]
            part.drop_stage = max([parent.drop_stage, *cuts])
    return list(parts.values())


def _join(fitted: FittedPart, parts: dict[SavedPart, GamePart]) -> None:
    saved, part = fitted.saved, parts[fitted.saved]
    if parent := saved.parent:
        part.parent = parts[parent]
        part.on_surface = saved.host is parent or parent.host is saved
    for node_id, joint in saved.joints.items():
        if direction := fitted.direction_of(node_id):
            part.nodes[parts[joint.other]] = direction
    if "duct" in part.roles and saved.target and (source := saved.host or parent):
        parts[saved.target].fed_by.append(parts[source])
    if "decoupler" in part.roles:
        part.releases = [parts[other] for other in _released(fitted)]


def _released(fitted: FittedPart) -> list[SavedPart]:
    saved, module = fitted.saved, fitted.module(*SEPARATORS)
    assert module is not None
    ends = {node_id: joint.other for node_id, joint in saved.joints.items()}
    if saved.host:
        ends |= dict.fromkeys(("srf", "srfAttach"), saved.host)
    if module.flag("isOmniDecoupler"):
        return list(ends.values())
    node_id = module.text("explosiveNodeID", module.text("referenceAttachNode", "top"))
    return [ends[node_id]] if node_id in ends else []
