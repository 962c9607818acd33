"""What the faults in force do to calls. A scenario with no faults is served without these."""

import math
import re
from dataclasses import replace
from typing import Any

from autopilot.sim.errors import ArgumentError, CallError, NotLoadedError
from autopilot.sim.protocol.procedures import Procedure, Table
from autopilot.sim.world import World

PLACEHOLDER_MASS = 1000.0
"""Of each part, until the game has weighed it. The real figure is not known."""

_ABOARD = "Control|Flight|Node|Resources|Parts|Part|Engine|Decoupler|LaunchClamp|Fairing|Parachute"
_ABOARD += "|Propellant|Thruster|DockingPort"
_OF_VESSEL = re.compile(rf"SpaceCenter\.(Vessel|{_ABOARD})_(?!static)")
_FLIGHT_ONLY = re.compile(
    rf"SpaceCenter\.(({_ABOARD})_|Vessel_(?!.et_(Name|Situation|MET|Orbit|Loaded|Packed)$)"
    r"|.*(Warp|Target))"
)
_TORQUE = re.compile(r"SpaceCenter\.Vessel_get_Available\w*Torque")
_MASS = re.compile(r"SpaceCenter\.(Vessel|Part)_get_(Dry)?Mass$")
_READINGS = {
    "rotation": r"(Vessel|Flight_get)_(Rotation|Direction)",
    "angular_velocity": r"Vessel_AngularVelocity",
    "position": r"Vessel_Position|Flight_get_CenterOfMass",
    "velocity": r"(Vessel|Flight_get)_Velocity",
    "moment_of_inertia": r"Vessel_get_(MomentOfInertia|InertiaTensor)",
    "available_torque": r"Vessel_get_Available\w*Torque",
    "mass": r"Vessel_get_Mass",
}


def with_faults(table: Table, world: World) -> Table:
    return {
        key: _faulty(key[1], procedure, world) if key[0] == "SpaceCenter" else procedure
        for key, procedure in table.items()
    }


def _faulty(name: str, procedure: Procedure, world: World) -> Procedure:
    faults = world.faults
    of_vessel, flight_only, is_torque, is_mass = (
        pattern.match(procedure.name) for pattern in (_OF_VESSEL, _FLIGHT_ONLY, _TORQUE, _MASS)
    )
    reading = next((key for key, names in _READINGS.items() if re.fullmatch(names, name)), None)

    def handler(*arguments: Any) -> Any:
        in_force = faults.in_force
        if not in_force:
            return procedure.handler(*arguments)
        if "scene_change" in in_force:
            if flight_only:
                raise CallError("Procedure not available in game scene 'SpaceCenter'")
            if name == "get_ActiveVessel":
                raise ArgumentError("There is no active vessel")
        if of_vessel and faults.is_loading:
            raise NotLoadedError("No such vessel: a game is being loaded")
        if is_torque and "torque_error" in in_force:
            raise CallError("Object reference not set to an instance of an object")
        value = procedure.handler(*arguments)
        if is_mass and "placeholders" in in_force:
            count = len(arguments[1].craft.parts) if is_mass[1] == "Vessel" else 1
            value = PLACEHOLDER_MASS * count
        return _nan_like(value) if reading in in_force else value

    return replace(procedure, handler=handler)


def _nan_like(value: object) -> object:
    return tuple(map(_nan_like, value)) if isinstance(value, tuple | list) else math.nan
