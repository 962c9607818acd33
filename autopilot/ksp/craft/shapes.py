"""Reads what the parts that would come down through the air can stand, and how large they are."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from autopilot.ksp.rpc.batch import Batch
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.telemetry.decoding import swap_handedness
from autopilot.prediction.parachutes import LEAST_HEAD_START, USUAL_OPEN_HEIGHT
from autopilot.state.craft import Canopy, Craft, Part, Shape

# kRPC tells none of these. The stock canopies' Cd·A in m², as players have measured it, and their
# head starts, by the game's drag cubes:
CANOPIES = {
    "parachuteSingle": (606.0, 0.1),
    "parachuteLarge": (879.0, 0.29),
    "parachuteRadial": (451.0, 0.29),
    "parachuteDrogue": (16.0, 0.35),
    "radialDrogue": (16.5, 0.29),
}
# The stock fairings' bases in kg. Of another make, half is taken to be shell.
FAIRING_BASES = {"fairingSize1": 75.0, "fairingSize2": 175.0, "fairingSize3": 475.0}
_GAME_NOSE = (0.0, 1.0, 0.0)
_LIMITS = ("max_skin_temperature", "max_temperature", "impact_tolerance")


def with_shapes(
    connection: Connection,
    parts: Sequence[Part],
    stage: int,
    handles: Sequence[Any],
    modules: Mapping[int, Any],
    frame: Any,
) -> list[Part]:
    """`modules` are the parachutes and the fairings, by their parts' places."""
    craft, batch = Craft(tuple(parts), stage), Batch(connection, "measuring the vessel's parts")
    names = {index: batch.get(handles[index], "name", "") for index in modules}
    of_roles = {
        index: batch.get(module, "deploy_altitude", USUAL_OPEN_HEIGHT)
        if parts[index].role == "parachute"
        else batch.get(module, "jettisoned", False)
        for index, module in modules.items()
    }
    coming_down = [craft] * bool(craft.parachute_stages)
    coming_down += [craft.as_lander] * craft.has("leg", stage)
    reads = {
        index: [
            batch.get(handles[index], "title", "a part"),
            batch.call(handles[index].bounding_box, frame, default=None),
            batch.call(handles[index].direction, frame, default=_GAME_NOSE),
            batch.get(handles[index], "radially_attached", False),
            *(batch.get(handles[index], name, math.inf) for name in _LIMITS),
        ]
        for index in sorted({i for each in coming_down for i in each.attached(each.entry_stage)})
    }
    skins = [batch.get(handle, "max_skin_temperature", math.inf) for handle in handles]
    batch.run()

    parts = [part._replace(skin_limit=skin.value) for part, skin in zip(parts, skins, strict=True)]
    shaped = list(parts)
    for index, part in enumerate(parts):
        if part.role == "fairing" and not of_roles[index].value:
            base = FAIRING_BASES.get(names[index].value, part.dry_mass / 2)
            part = part._replace(shell_mass=max(part.dry_mass - base, 0.0))
        if index in reads:
            title, box, direction, is_radial, skin, inside, crash_speed = (
                read.value for read in reads[index]
            )
            box = box and (swap_handedness(box[0]), swap_handedness(box[1]))
            shape = Shape(
                title, box, is_radial, skin, inside, crash_speed, swap_handedness(direction)
            )
            if part.role == "parachute":
                area, head_start = CANOPIES.get(names[index].value, (None, LEAST_HEAD_START))
                shape = shape._replace(canopy=Canopy(area, of_roles[index].value, head_start))
            part = part._replace(shape=shape)
        shaped[index] = part
    return shaped
