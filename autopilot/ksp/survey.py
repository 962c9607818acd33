"""Reads what does not change in flight: the body being orbited, and what the vessel is made of.

It uses only members that mods 0.5.4, 0.6.0 and 0.7.0 all have.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from autopilot.body import Atmosphere, Body
from autopilot.craft import Craft, Engine, Part, Role
from autopilot.ksp.connection import Connection

AIR_SAMPLES = 28
ROLES: dict[Role, str] = {
    "decoupler": "decouplers",
    "clamp": "launch_clamps",
    "fairing": "fairings",
    "parachute": "parachutes",
}


def optional(read: Callable[[], Any], default: object) -> Any:
    """For what a part, a body or an older mod may refuse to say."""
    try:
        return read()
    except (RuntimeError, ValueError):
        return default


def read_body(body: Any, with_air: bool) -> Body:
    depth = optional(lambda: body.atmosphere_depth, 0.0)
    heights = (
        [depth * index / AIR_SAMPLES for index in range(AIR_SAMPLES)] if depth and with_air else []
    )
    return Body(
        body.name,
        body.gravitational_parameter,
        body.equatorial_radius,
        body.rotational_speed,
        sphere_of_influence=optional(lambda: body.sphere_of_influence, math.inf),
        atmosphere=Atmosphere(
            depth, tuple(map(body.density_at, heights)), tuple(map(body.pressure_at, heights))
        ),
    )


class CraftSurvey:
    def __init__(self, connection: Connection, vessel: Any) -> None:
        self._densities: dict[str, float] = {}
        self._resources_class = connection.client.space_center.Resources
        with connection.calls("listing the vessel's parts"):
            parts = vessel.parts
            self.handles = parts.all
            self._places = {handle: index for index, handle in enumerate(self.handles)}
            self._engines = {self._places[engine.part]: engine for engine in parts.engines}
            self._roles = {
                self._places[module.part]: role
                for role, member in ROLES.items()
                for module in optional(partial(getattr, parts, member), ())
            }
            stage, mass = vessel.control.current_stage, vessel.mass
        read = []
        for index in range(len(self.handles)):
            with connection.calls("reading the vessel's parts"):
                read.append(self._part(index))
        self.craft = Craft(_balanced(_relabelled(read), mass), stage)

    def gauges(self) -> dict[int, tuple[Any, ...]]:
        """For each engine and drop tank, a call whose value is false or tiny once it is dry."""
        gauges: dict[int, tuple[Any, ...]] = {
            index: (getattr, engine, "has_fuel") for index, engine in self._engines.items()
        }
        fuels = {
            name for part in self.craft.parts if part.engine for name in part.engine.propellants
        }
        for index in self.craft.drop_tanks():
            name = min(fuels & self.craft.parts[index].resources.keys())
            gauges[index] = (self.handles[index].resources.amount, name)
        return gauges

    def _part(self, index: int) -> Part:
        handle, role = self.handles[index], self._roles.get(index, "")
        resources = handle.resources
        masses = {name: resources.amount(name) * self._density(name) for name in resources.names}
        lines = optional(lambda: handle.fuel_lines_from, ())  # a fuel line itself refuses
        return Part(
            handle.stage,
            handle.decouple_stage,
            0.0 if role == "clamp" else handle.dry_mass,
            {name: mass for name, mass in masses.items() if mass > 0},
            self._places.get(handle.parent),
            optional(lambda: handle.crossfeed, role != "decoupler"),
            tuple(self._places[source] for source in lines if source in self._places),
            self._engine(self._engines[index]) if index in self._engines else None,
            role,
        )

    def _engine(self, engine: Any) -> Engine:
        flows = {
            name: ratio * self._density(name) for name, ratio in engine.propellant_ratios.items()
        }
        return Engine(
            engine.max_vacuum_thrust * engine.thrust_limit,
            engine.vacuum_specific_impulse,
            engine.kerbin_sea_level_specific_impulse,
            {name: flow / sum(flows.values()) for name, flow in flows.items() if flow > 0},
            not engine.throttle_locked,
            engine.active,
        )

    def _density(self, name: str) -> float:
        if name not in self._densities:
            self._densities[name] = self._resources_class.density(name)
        return self._densities[name]


def _relabelled(parts: list[Part]) -> list[Part]:
    """Mend the drop stages. kRPC says "never" of what hangs below a decoupler that stays aboard."""

    def drop_stage(index: int) -> int:
        part = parts[index]
        while part.drop_stage < 0 and part.parent is not None:
            parent = parts[part.parent]
            # An engine plate is a decoupler too, and keeps the engines that share it.
            if parent.role == "decoupler" and sum(p.parent == part.parent for p in parts) == 1:
                return max(parent.stage, drop_stage(part.parent))
            part = parent
        return part.drop_stage

    return [part._replace(drop_stage=drop_stage(index)) for index, part in enumerate(parts)]


def _balanced(parts: list[Part], mass: float) -> tuple[Part, ...]:
    """The game reports no mass for small parts, so give what is missing to the payload."""
    missing = mass - sum(part.dry_mass + sum(part.resources.values()) for part in parts)
    return (*parts, Part(-1, -1, missing, {}))
