"""From a part's config: its shape and cubes, its lift, its heat figures and its canopy."""

import math
from collections.abc import Mapping
from statistics import fmean

from autopilot.gamefiles.config_node import Node
from autopilot.gamefiles.fitted_part import Cube, FittedPart
from autopilot.sim.craft.keys.air import AXES
from autopilot.sim.craft.keys.catalogue import CATALOGUE
from autopilot.sim.scenario.importer.game_part import USUAL_DENSITY, Keys
from autopilot.sim.scenario.importer.notes import Remark
from autopilot.vectors import ZERO, Vector, add_scaled, scale, subtract

LIFTING = ("ModuleLiftingSurface", "ModuleControlSurface", "ModuleAeroSurface")
CURVE_SETS = {
    "Default": "wing",
    "BodyLift": "body",
    "CapsuleBottom": "capsule",
    "SpeedBrake": "brake",
}
_MEASURED_CANOPIES: Keys = {str(f["name"]): f.get("canopy_area") for f in CATALOGUE.values()}
"""Cd·A in m², from descents that players timed in version 1.2."""
# The names of the cube that a part has while it is stowed, in order of preference.
_AT_REST = ("Clean", "PACKED", "Default", "neutral", "RETRACTED", "Retracted", "")
_DIRECTIONS: dict[str, Vector] = {"X": (1, 0, 0), "Y": (0, 1, 0), "Z": (0, 0, 1)}
_OFF_AXIS = 0.15  # of its width: how far a hatch or a pipe can move a stacked part's box
_MOST_SECTIONS = 100
_HEAT = {  # the key in the config, its default, and the least that the simulator takes
    "max_temperature": ("maxTemp", 2000, 1),
    "thermal_mass": ("thermalMassModifier", 1, 1e-3),
    "skin_conduction": ("skinInternalConductionMult", 1, 0),
    "conductivity": ("heatConductivity", 0.12, 0),
}
_ABLATION = {
    "threshold": ("ablationTempThresh", 500, 1),
    "loss": ("lossConst", 0.1, 0),
    "pyrolysis": ("pyrolysisLossFactor", 6000, 0),
    "conductivity": ("reentryConductivity", 0.01, 0),
}
_CANOPY = {
    "canopy_max_temperature": ("chuteMaxTemp", 650, 1),
    "canopy_heat_base": ("machHeatMultBase", 1, 0),
}


def shape_of(part: FittedPart, mass: float, remark: Remark) -> tuple[Vector, Vector, Keys]:
    """Its middle, its size, and the keys of its drag."""
    nodes = part.stack_nodes()
    has_drag = not (part.cubes.flag("none") or part.config.text("dragModelType").lower() == "none")
    keys: Keys = {"cube_drag": has_drag and not part.module("LaunchClamp")}
    cube = _present_cube(part)
    if cube is None or min(cube.size) <= 0:
        if has_drag:
            remark("The game has no drag cube on file, so the size and the drag are estimated")
        is_nose = list(nodes) == ["bottom"] or "nose" in part.saved.name.lower()
        return *_estimated_box(part, mass), keys | {"pointed": is_nose}
    keys["cube"] = cube.faces
    if _is_shrouded(part) and (shrouded := part.cube("Fairing")):
        keys["shrouded_cube"] = shrouded.faces
    x, y, z = cube.centre
    # Thrust acts through the middle, and columns of parts are known by theirs.
    if nodes and (part.module("ModuleEngines") or math.hypot(x, z) < _OFF_AXIS * cube.size[0]):
        x = z = 0.0
    return (x, y, z), cube.size, keys


def _present_cube(part: FittedPart) -> Cube | None:
    names = []
    if variants := part.module("ModulePartVariants"):
        listed = [variant.text("name") for variant in variants.nodes("VARIANT")]
        chosen = variants.text("selectedVariant", variants.text("baseVariant"))
        names.append(str(listed.index(chosen) if chosen in listed else 0))
    if part.module("ModuleAnimateGeneric"):  # its cubes are A for its end and B for its start
        names.append("A" if _animation(part) > 0.5 else "B")
    return part.cube(*names, *_AT_REST)


def _animation(part: FittedPart) -> float:
    bay, doors = part.module("ModuleCargoBay"), part.module("ModuleAnimateGeneric")
    closed = bay.number("closedPosition", 0) if bay else 0.0
    return doors.number("animTime", closed) if doors else closed


def _is_shrouded(part: FittedPart) -> bool:
    """Of a live part the joints are not known, and the simulator looks for itself."""
    joints = part.saved.joints
    for shroud in part.modules("ModuleJettison"):
        node = shroud.text("bottomNodeName", "bottom")
        is_on = not shroud.flag("shroudHideOverride")
        if is_on and (node in joints or not joints) and (part.direction_of(node) or ZERO)[1] < 0:
            return True
    return False


def _estimated_box(part: FittedPart, mass: float) -> tuple[Vector, Vector]:
    nodes = part.stack_nodes().values()
    volume = max(1e-3, mass / USUAL_DENSITY)
    if not nodes:
        return ZERO, scale((1.0, 1.0, 1.0), volume ** (1 / 3))
    width = part.scale * max(0.625, 1.25 * max(node.size for node in nodes))
    low, *_, high = sorted([node.position[1] for node in nodes] * 2)
    if high - low < 0.01:  # it reaches from its one node to as far beyond its origin
        low, high = -max(abs(low), width / 4), max(abs(low), width / 4)
    return (0.0, (low + high) / 2, 0.0), (width, high - low, width)


def foot_of(leg: FittedPart, middle: Vector) -> Vector | None:
    """The far end of its box when it is out."""
    if (cube := leg.cube("Deployed")) is None:
        return None
    axis = cube.size.index(max(cube.size))
    reach = math.copysign(cube.size[axis] / 2, cube.centre[axis])
    return subtract(add_scaled(cube.centre, _DIRECTIONS["XYZ"[axis]], reach), middle)


def offsets(part: FittedPart, middle: Vector) -> Keys:
    names = {"mass_offset": "CoMOffset", "drag_offset": "CoPOffset", "lift_offset": "CoLOffset"}
    found = {key: subtract(part.config.vector(name), middle) for key, name in names.items()}
    return {key: in_millimetres(v) for key, v in found.items() if any(in_millimetres(v))}


def in_millimetres(vector: Vector) -> Vector:
    x, y, z = (round(metres, 3) + 0.0 for metres in vector)
    return x, y, z


def lift_keys(part: FittedPart, remark: Remark) -> Keys:
    config, surfaces = part.config, part.modules(*LIFTING)
    keys: Keys = {
        "body_lift": max(0.0, config.number("bodyLiftMultiplier", 1.0)),
        "shield_stops_lift": config.flag("bodyLiftOnlyUnattachedLift"),
    }
    if not surfaces:
        return keys
    if len(surfaces) > 1:
        remark("Only the largest of several lifting surfaces is kept")
    wing = max(surfaces, key=lambda surface: surface.number("deflectionLiftCoeff", 1.5))
    if (curves := wing.text("liftingSurfaceCurve", "Default")) not in CURVE_SETS:
        remark("Lift curves of a mod's own are replaced by the stock wing's")
    if wing.flag("disableBodyLift", True):
        keys["body_lift"] = 0.0
    axis = _DIRECTIONS.get(wing.text("transformDir").upper(), _DIRECTIONS["Z"])
    keys |= {
        "lift_coefficient": max(0.0, wing.number("deflectionLiftCoeff", 1.5)) * part.scale**2,
        "lift_direction": scale(axis, math.copysign(1, wing.number("transformSign", 1))),
        "lift_curves": CURVE_SETS.get(curves, "wing"),
        "wing_drag": wing.flag("useInternalDragModel", True),
        "one_sided": not wing.flag("omnidirectional", True),
        "perpendicular_lift": wing.flag("perpendicularOnly"),
    }
    if wing.flag("nodeEnabled"):
        keys["lift_node"] = part.direction_of(wing.text("attachNodeName"))
    if wing.flag("deploy") or wing.text("name") == "ModuleAeroSurface":
        remark("Airbrakes and deployed flaps stay flat")
    if wing.text("name") == "ModuleControlSurface":
        keys |= _steering(wing, remark)
    return keys


def _steering(wing: Node, remark: Remark) -> Keys:
    swing = wing.number("ctrlSurfaceRange", 15) * wing.number("authorityLimiter", 100) / 100
    if swing < 0:
        remark("Set to steer backward, but here they steer the right way")
    return {
        "deflection": min(45.0, abs(swing)),
        "moving_share": min(1.0, max(0.0, wing.number("ctrlSurfaceArea", 1))),
        "actuator_speed": max(0.1, wing.number("actuatorSpeed", 25)),
        "steers": [axis for axis in AXES if not wing.flag(f"ignore{axis.title()}")],
    }


def heat_keys(part: FittedPart) -> Keys:
    config = part.config
    keys = _figures(config, _HEAT)
    skin = config.number("skinMassPerArea", 1) * config.number("skinThermalMassModifier", 1)
    keys["skin_mass"] = max(1e-3, skin)
    keys["emissivity"] = min(1.0, max(0.0, config.number("emissiveConstant", 0.4)))
    if (limit := config.number("skinMaxTemp", 0)) >= 1:
        keys["max_skin_temperature"] = min(1e6, limit)
    if ablator := part.module("ModuleAblator"):
        exponent = min(0.0, ablator.number("lossExp", -7500))
        keys["ablation"] = _figures(ablator, _ABLATION) | {"exponent": exponent}
    return keys


def bay_keys(part: FittedPart) -> Keys:
    bay = part.module("ModuleCargoBay")
    if bay is None or part.module("ModuleProceduralFairing"):
        return {}
    return {"encloses": abs(_animation(part) - bay.number("closedPosition", 0)) < 0.01}


def shell_keys(part: FittedPart, fairing: Node, middle: Vector) -> Keys:
    foot = fairing.vector("pivot")[1] * part.scale - middle[1]
    sections = [(foot + s.number("h"), abs(s.number("r"))) for s in fairing.nodes("XSECTION")]
    step = len(sections) // _MOST_SECTIONS + 1
    return {"shell": sections[:-1:step] + sections[-1:]}


def canopy_keys(part: FittedPart, chute: Node, remark: Remark) -> Keys | None:
    """None if its size is unknown. An open canopy meets the air with its cube's sides."""
    keys = _figures(chute, _CANOPY)
    # The faces +x, −x, +z and −z; of each, the area and then the coefficient.
    sides = [
        max(1e-3, fmean(cube.faces[face + figure] for face in (0, 2, 8, 10)))
        for cube in map(part.cube, ("SEMIDEPLOYED", "DEPLOYED"))
        if cube
        for figure in (0, 1)
    ]
    if len(sides) == 4:
        keys["canopy_sides"] = sides
    if measured := _MEASURED_CANOPIES.get(part.saved.name):
        keys["canopy_area"] = measured * part.scale**2
    elif len(sides) < 4:
        return None
    rates = chute.number("semiDeploymentSpeed", 0.5), chute.number("deploymentSpeed", 0.12)
    # It opens at 0 when safe, at 1 when risky, and at 2 at once.
    if (mode := chute.number("automateSafeDeploy", 0)) == 1:
        remark("Set to open when risky, but here they wait until it is safe")
    return keys | {"opening_rates": [max(1e-3, r) for r in rates], "open_when_safe": mode < 2}


def _figures(node: Node, table: Mapping[str, tuple[str, float, float]]) -> Keys:
    return {
        key: float(min(1e6, max(least, node.number(name, usual))))
        for key, (name, usual, least) in table.items()
    }
