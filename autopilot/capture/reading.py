"""Reads every part of the live vessel, through members that mods 0.5.4 to 0.7.0 all have."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

from autopilot.ksp.rpc.batch import optional
from autopilot.ksp.rpc.connection import Connection
from autopilot.sim.scenario.importer.game_part import GamePart, Motor


def read_parts(
    connection: Connection, vessel: Any, interrupted: Callable[[], bool]
) -> list[GamePart]:
    """A large vessel takes many seconds, so each part has the time limit of a call to itself."""
    density = cache(connection.client.space_center.Resources.density)
    with connection.calls("listing the vessel's parts"):
        lists, frame = vessel.parts, vessel.reference_frame
        handles = lists.all

    def each(items: Any) -> Iterator[Any]:
        for item in items:
            if interrupted():
                raise KeyboardInterrupt
            yield item

    parts: dict[Any, GamePart] = {}
    for handle in each(handles):
        with connection.calls("reading the vessel's parts"):
            parts[handle] = _part(handle, frame, density)
    for handle in each(handles):
        with connection.calls("reading how the parts are joined"):
            parts[handle].parent = parts.get(handle.parent)
            sources = optional(partial(getattr, handle, "fuel_lines_from"), ())
            parts[handle].fed_by = [parts[source] for source in sources if source in parts]
    for role, (member, read) in _MODULES.items():
        with connection.calls(f"listing the vessel's {member}"):
            modules = optional(partial(getattr, lists, member), ())
        for module in each(modules):
            with connection.calls(f"reading the vessel's {member}"):
                if part := parts.get(module.part):
                    part.roles.add(role)
                    optional(partial(read, part, module, frame), None)
    with connection.calls("searching the vessel's parts"):
        for role, name in _SEARCHES.items():
            for handle in parts.keys() & optional(partial(lists.with_module, name), ()):
                parts[handle].roles.add(role)
        if controlling := parts.get(optional(lambda: lists.controlling, None)):
            controlling.roles.add("controlling")
    return list(parts.values())


def _part(handle: Any, frame: Any, density: Callable[[str], float]) -> GamePart:
    resources = handle.resources
    amounts = {name: resources.amount(name) for name in resources.names}
    masses = {name: n * optional(partial(density, name), 0.0) for name, n in amounts.items()}
    flags = {"duct": handle.is_fuel_line, "massless": handle.massless}
    return GamePart(
        handle.name,
        handle.title,
        handle.dry_mass,
        handle.center_of_mass(frame),
        optional(lambda: tuple(handle.bounding_box(frame)), None),
        stage=handle.stage,
        drop_stage=optional(lambda: handle.decouple_stage, -1),
        crossfeed=handle.crossfeed,
        crash_speed=handle.impact_tolerance,
        masses={name: mass for name, mass in masses.items() if mass > 0},
        charge=amounts.get("ElectricCharge", 0.0),
        roles={role for role, applies in flags.items() if applies},
        rotation=optional(lambda: tuple(handle.rotation(frame)), None),
        on_surface=optional(lambda: handle.radially_attached, None),
    )


def _motor(module: Any, **more: Any) -> Motor:
    isps = module.vacuum_specific_impulse, module.kerbin_sea_level_specific_impulse
    return Motor(module.max_vacuum_thrust, *isps, module.thrust_limit, **more)


def _engine(part: GamePart, engine: Any, frame: Any) -> None:
    swings = engine.gimballed and not engine.gimbal_locked
    part.motor = _motor(
        engine,
        propellants=frozenset(engine.propellant_names),
        gimbal=engine.gimbal_range * engine.gimbal_limit if swings else 0.0,
        active=engine.active,
        along_nose=engine.part.direction(frame)[1],
    )


def _thrusters(part: GamePart, block: Any, frame: Any) -> None:
    if "engine" not in part.roles:
        part.motor = _motor(block)


def _wheel(part: GamePart, wheel: Any, frame: Any) -> None:
    if wheel.active:
        positive, _ = wheel.max_torque
        part.torque += sum(map(abs, positive)) / 3


def _decoupler(part: GamePart, decoupler: Any, frame: Any) -> None:
    if not optional(lambda: decoupler.staged, True):  # it then reports another part's stage
        part.stage = -1
    part.spent = decoupler.decoupled
    part.impulse = decoupler.impulse


def _fairing(part: GamePart, fairing: Any, frame: Any) -> None:
    part.spent = fairing.jettisoned


def _parachute(part: GamePart, parachute: Any, frame: Any) -> None:
    part.spent = parachute.deployed
    part.opens_at = parachute.deploy_min_pressure, parachute.deploy_altitude


def _nothing(part: GamePart, module: Any, frame: Any) -> None:
    """Being in the list is all that there is to know."""


_MODULES = {
    "engine": ("engines", _engine),
    "rcs": ("rcs", _thrusters),
    "wheel": ("reaction_wheels", _wheel),
    "decoupler": ("decouplers", _decoupler),
    "fairing": ("fairings", _fairing),
    "parachute": ("parachutes", _parachute),
    "clamp": ("launch_clamps", _nothing),
    "leg": ("legs", _nothing),
    "solar panel": ("solar_panels", _nothing),
}
_SEARCHES = {
    "command": "ModuleCommand",
    "moving fin": "ModuleControlSurface",
    "fin": "ModuleLiftingSurface",
}
