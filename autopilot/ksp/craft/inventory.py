"""Reads every part of the active vessel: all that holds until it stages, or its stages are edited.

It needs only members that mods 0.5.4, 0.6.0 and 0.7.0 all have, and makes do without most.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.ksp.craft.separation import Separator, with_drop_stages
from autopilot.ksp.craft.shapes import with_shapes
from autopilot.ksp.rpc.batch import Batch, Read
from autopilot.ksp.rpc.connection import Connection
from autopilot.state.craft import NOSE, Engine, Part, Role
from autopilot.vectors import Vector

ROLES: dict[Role, str] = {
    "port": "docking_ports",
    "decoupler": "decouplers",
    "clamp": "launch_clamps",
    "fairing": "fairings",
    "parachute": "parachutes",
    "leg": "legs",
    "surface": "control_surfaces",
    "thruster": "rcs",
}
_OF_A_PART = ("stage", "dry_mass", "parent", "resources")
_OF_AN_ENGINE = (
    *("max_vacuum_thrust", "vacuum_specific_impulse", "kerbin_sea_level_specific_impulse"),
    *("propellant_ratios", "throttle_locked"),
)
_GIMBAL = {"gimbal_range": 0.0, "gimbal_limit": 1.0, "gimbal_locked": False}
_OF_A_DECOUPLER = {"decoupled": False, "attached_part": None, "is_omni_decoupler": False}
_OF_A_ROLE: dict[str, dict[str, Any]] = {
    "decoupler": _OF_A_DECOUPLER | {"staged": True},
    "parachute": {"deploy_min_pressure": 1.0},
}
# Only a drogue can be set to open in thinner air than this, in atmospheres.
_LEAST_MAIN_PRESSURE = 0.035

CHANGING = "they changed while they were read"

_Reads = dict[str, Read]


class Inventory(NamedTuple):
    """The engines are unlit and unlimited, and the tanks empty: those change all the time."""

    vessel: Any
    lists: Any
    control: Any
    frame: Any
    stage: int
    handles: list[Any]
    parts: list[Part]
    joints: list[int]
    """Those that staging can cut."""
    engines: dict[int, Any]
    propellants: dict[tuple[int, str], Any]
    tanks: dict[tuple[int, str], Any]
    locked: set[int]
    """The parts whose tanks the player has shut."""
    densities: dict[str, float]


def read_inventory(connection: Connection) -> Inventory:
    centre = connection.client.space_center

    def batch() -> Batch:
        return Batch(connection, "reading the vessel's parts")

    with connection.calls("finding the active vessel"):
        vessel = centre.active_vessel
    first = batch()
    heads = [first.get(vessel, name) for name in ("parts", "control", "reference_frame")]
    first.run()
    lists, control, frame = (read.value for read in heads)

    second = batch()
    stage, everything = second.get(control, "current_stage"), second.get(lists, "all")
    controlling, engine_list = second.get(lists, "controlling", None), second.get(lists, "engines")
    modules = {role: second.get(lists, name, None) for role, name in ROLES.items()}
    second.run()
    places = {handle: index for index, handle in enumerate(everything.value)}

    third = batch()
    of_parts = [_part_reads(third, handle) for handle in places]
    of_engines = [_engine_reads(third, engine) for engine in engine_list.value]
    of_modules = [
        (role, _reads(third, module, ["part"], _OF_A_ROLE.get(role, {})))
        for role, found in modules.items()
        for module in found.value or ()
    ]
    third.run()
    if any(
        reads["part"].value not in places for reads in (*of_engines, *(r for _, r in of_modules))
    ):
        raise MissionError(CHANGING)
    # A pod may have thrusters as well as a port or a parachute, and then takes the later role.
    thrusters_first = sorted(of_modules, key=lambda module: module[0] != "thruster")
    roles = {places[reads["part"].value]: role for role, reads in thrusters_first}
    thrusters = {places[reads["part"].value] for role, reads in of_modules if role == "thruster"}
    drogues = {
        places[reads["part"].value]
        for role, reads in of_modules
        if role == "parachute" and reads["deploy_min_pressure"].value < _LEAST_MAIN_PRESSURE
    }
    engines = {places[reads["part"].value]: reads for reads in of_engines}

    fourth = batch()
    contents = [
        _reads(fourth, r["resources"].value, ["names"], {"enabled": True}) for r in of_parts
    ]
    # The game finds these by a walk to the root, so they are asked for only where they are of use.
    staged = [index for index, role in roles.items() if role not in ("leg", "surface", "thruster")]
    labelled = staged if modules["decoupler"].value is not None else range(len(places))
    labels = {index: fourth.get(everything.value[index], "decouple_stage") for index in labelled}
    nozzles = {index: _nozzle_reads(fourth, reads, frame) for index, reads in engines.items()}
    feeds = [
        (index, fourth.get(propellant, "name", None), propellant)
        for index, reads in engines.items()
        for propellant in reads["propellants"].value
    ]
    fourth.run()

    fifth = batch()
    burnt = {name for reads in of_engines for name in reads["propellant_ratios"].value}
    names = burnt | {name for held in contents for name in held["names"].value}
    density_reads = {
        name: fifth.call(centre.Resources.density, name, default=0.0) for name in sorted(names)
    }
    fifth.run()
    densities = {name: read.value for name, read in density_reads.items()}

    parts = []
    for index, reads in enumerate(of_parts):
        role = roles.get(index, "")
        crossfeed = reads["crossfeed"].value
        parts.append(
            Part(
                reads["stage"].value,
                labels[index].value if index in labels else -1,
                0.0 if role == "clamp" else reads["dry_mass"].value,
                {},
                places.get(reads["parent"].value),
                role != "decoupler" if crossfeed is None else crossfeed,
                tuple(places[part] for part in reads["fuel_lines_from"].value if part in places),
                _engine(engines[index], nozzles[index], densities) if index in engines else None,
                "shield"
                if role == "decoupler" and "Ablator" in contents[index]["names"].value
                else role,
                is_drogue=index in drogues,
                has_thrusters=index in thrusters,
            )
        )
    joints: list[int] = []
    if modules["decoupler"].value is not None:
        separators = [
            Separator(
                places[reads["part"].value],
                places.get(reads["attached_part"].value),
                reads["is_omni_decoupler"].value,
            )
            for role, reads in of_modules
            if role == "decoupler" and reads["staged"].value and not reads["decoupled"].value
        ]
        flown = places.get(controlling.value, 0)
        parts, joints = with_drop_stages(parts, separators, stage.value, flown)
    listed = [module for found in modules.values() for module in found.value or ()]
    fitted = {
        places[reads["part"].value]: module
        for (role, reads), module in zip(of_modules, listed, strict=True)
        if role in ("parachute", "fairing")
    }
    parts = with_shapes(connection, parts, stage.value, everything.value, fitted, frame)
    return Inventory(
        *(vessel, lists, control, frame, stage.value, everything.value, parts, joints),
        {places[r["part"].value]: e for r, e in zip(of_engines, engine_list.value, strict=True)},
        {(index, name.value): each for index, name, each in feeds if densities.get(name.value)},
        {
            (index, name): of_parts[index]["resources"].value
            for index, held in enumerate(contents)
            for name in held["names"].value
            if densities[name]
        },
        {index for index, held in enumerate(contents) if not held["enabled"].value},
        densities,
    )


def _reads(batch: Batch, remote: Any, required: Sequence[str], defaults: dict[str, Any]) -> _Reads:
    reads = {name: batch.get(remote, name) for name in required}
    return reads | {name: batch.get(remote, name, default) for name, default in defaults.items()}


def _part_reads(batch: Batch, part: Any) -> _Reads:
    # A fuel line itself refuses to give its fuel lines.
    return _reads(batch, part, _OF_A_PART, {"crossfeed": None, "fuel_lines_from": ()})


def _engine_reads(batch: Batch, engine: Any) -> _Reads:
    return _reads(
        batch, engine, ("part", *_OF_AN_ENGINE), _GIMBAL | {"propellants": (), "thrusters": ()}
    )


def _nozzle_reads(batch: Batch, engine: _Reads, frame: Any) -> list[Read]:
    """Without its nozzles, an engine is taken to push the way that its part points."""
    calls = [nozzle.thrust_direction for nozzle in engine["thrusters"].value]
    return [batch.call(c, frame, default=None) for c in calls or [engine["part"].value.direction]]


def _engine(reads: _Reads, nozzles: Sequence[Read], densities: dict[str, float]) -> Engine:
    thrust, isp, sea_level_isp, ratios, locked = (reads[name].value for name in _OF_AN_ENGINE)
    flows = {name: ratio * densities[name] for name, ratio in ratios.items()}
    swing, limit, is_fixed = (reads[name].value for name in _GIMBAL)
    push: Vector = vectors.ZERO
    for right, nose, belly in (nozzle.value for nozzle in nozzles if nozzle.value):
        push = vectors.add(push, (right, belly, nose))
    return Engine(
        thrust,
        isp,
        sea_level_isp,
        {name: flow / sum(flows.values()) for name, flow in flows.items() if flow > 0},
        throttles=not locked,
        gimbal=0.0 if is_fixed else math.radians(swing * limit),
        direction=vectors.unit(push, NOSE),
    )
