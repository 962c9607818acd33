"""Keeps the picture of the craft true to the game, at little cost to the game's frame rate.

The engines and the stage numbers are looked at every second, and sooner when the streams hint at a
change. The tanks are read less often, and every part again whenever the stages, the control point
or the parts themselves have changed.
"""

import math
from dataclasses import replace
from typing import Any

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.ksp.craft.airframe import read_airframe
from autopilot.ksp.craft.inventory import CHANGING, Inventory, read_inventory
from autopilot.ksp.craft.thermometers import Thermometers
from autopilot.ksp.rpc.batch import Batch
from autopilot.ksp.rpc.connection import Connection
from autopilot.state import Body, Craft, Telemetry
from autopilot.state.craft import HotPart, Part
from autopilot.state.plumbing import Plumbing, fit_to_game

# In seconds as the player feels them. The first lets a flame-out be staged within half a second.
WATCHFUL_INTERVAL, USUAL_INTERVAL, TANK_INTERVAL = 0.25, 1.0, 2.0
# A change of the available thrust by this share in one tick is worth a look at once. So is a
# nose that moves this many radians, as it does with a new control point.
SUDDEN_CHANGE, SUDDEN_TURN = 0.02, 0.5
# The game stops an engine that reaches under a tenth of a tick's propellant, though kRPC may still
# say that it has fuel. This many seconds of full flow cover that at any physics warp.
STARVED_SECONDS = 0.01
# In the game's units of resource: a trace that no engine can draw.
DRY = 0.02
# Slower than this, in m/s, no air is hot enough to harm a part.
HEATING_SPEED = 600.0
# Parts come and go while a vessel stages or loads. After this many failures running, it is no use.
MOST_FAILURES = 25
_SET_OFF = ("decoupler", "fairing", "parachute")


class CraftSurvey:
    """`update` may run on another thread than `is_due`, and `craft` be read from any."""

    def __init__(self, connection: Connection, body: Body | None = None) -> None:
        """Without the `body`, the drag is read only from the first tick on."""
        self.craft = Craft((), 0)
        self._body = body
        self._airframe_is_of: object = None
        self.handles: list[Any] = []
        self._connection = connection
        self._gauges: _Gauges | None = None
        self._looked_at = self._weighed_at = -math.inf
        self._available_thrust, self._nose = 0.0, vectors.ZERO
        self._tanks_are_due = True
        self._failures = 0
        self._thermometers: Thermometers | None = None
        self._is_heating = False
        self._earlier_hottest: HotPart | None = None
        self._own: set[Any] = set()
        """The parts that have not come aboard by docking."""

    def is_due(self, now: Telemetry) -> bool:
        """Saying so counts as the look itself."""
        available, nose = now.available_thrust, now.nose
        jump, turn = abs(available - self._available_thrust), math.dist(nose, self._nose)
        self._available_thrust, self._nose, self._body = available, nose, now.body
        waited = (now.time - self._looked_at) / now.warp_rate
        if (
            (waited < WATCHFUL_INTERVAL or (waited < USUAL_INTERVAL and not _may_be_dry(now)))
            and jump <= SUDDEN_CHANGE * available
            and turn < SUDDEN_TURN
            and now.craft_is_current
        ):
            return False
        self._looked_at = now.time
        if now.time >= self._weighed_at + TANK_INTERVAL * now.warp_rate:
            self._weighed_at, self._tanks_are_due = now.time, True
            speed = vectors.norm(now.surface_velocity)
            self._is_heating = now.dynamic_pressure > 0 and speed > HEATING_SPEED
        return True

    def remember(self, earlier: "CraftSurvey") -> None:
        """Takes over the records of a survey whose connection was lost."""
        self._earlier_hottest, self._own = earlier.craft.hottest, earlier._own

    def update(self) -> None:
        try:
            self._update()
            self._failures = 0
        except MissionError as error:
            self._gauges, self._failures = None, self._failures + 1
            if self._failures > MOST_FAILURES:
                raise MissionError(f"the vessel's parts cannot be read: {error}") from error

    def _update(self) -> None:
        gauges = self._gauges
        if gauges is None or not gauges.look():
            gauges = self._gauges = _Gauges(self._connection, read_inventory(self._connection))
            self.handles, self._thermometers = gauges.inventory.handles, None
            if not gauges.look():
                raise MissionError(CHANGING)
        if gauges.have_changed or self._tanks_are_due:
            craft, hottest = gauges.weigh(), self.craft.hottest or self._earlier_hottest
            heat = self.craft.heat
            if self._is_heating:
                self._thermometers = self._thermometers or Thermometers(
                    self._connection, self.handles
                )
                if (hot := self._thermometers.hottest()) is not None:
                    heat, hottest = hot.share, max(hottest or hot, hot, key=lambda p: p.share)
            self._tanks_are_due = self._is_heating = False
            airframe, body = self.craft.airframe, self._body
            if body is not None and self._airframe_is_of != (gauges, body.name):
                self._airframe_is_of = gauges, body.name
                airframe = read_airframe(
                    self._connection, gauges.inventory.vessel, body, craft.axis
                )
            self.craft = replace(
                self._unshared(craft), hottest=hottest, heat=heat, airframe=airframe
            )

    def _unshared(self, craft: Craft) -> Craft:
        """Two vessels that dock keep their stage numbers, so one staging sets off parts of both."""
        self._own = self._own.intersection(self.handles) or set(self.handles)
        stages = (
            part.stage
            for part, handle in zip(craft.parts, self.handles, strict=False)
            if handle not in self._own and 0 <= part.stage < craft.stage
            if (not part.engine.lit if part.engine else part.role in _SET_OFF)
        )
        shared = max(stages, default=-1)
        return craft if shared < 0 else replace(craft.stopping_at(shared), shared_stage=shared)


def _may_be_dry(now: Telemetry) -> bool:
    """A dry engine shows as thrust that is not what the throttle should give. A drop tank does not
    show at all."""
    thrust, throttle = now.thrust, now.throttle
    if not (thrust or throttle > 0.0):
        return False
    is_as_set = abs(thrust - throttle * now.available_thrust) < SUDDEN_CHANGE * thrust
    return not is_as_set or bool(now.craft.drop_tanks)


class _Gauges:
    """What changes aboard one inventory of parts."""

    def __init__(self, connection: Connection, inventory: Inventory) -> None:
        self.inventory, self.have_changed = inventory, True
        self._parts, self._is_fitted = inventory.parts, False
        self._state: object = None
        self._craft = Craft((), inventory.stage)
        self._facing: tuple[int, ...] | None = None

        self._quick = quick = Batch(connection, "reading the engines")
        self._stage = quick.get(inventory.control, "current_stage")
        self._direction = quick.call(inventory.handles[0].direction, inventory.frame, default=())
        self._stages = {
            index: quick.get(inventory.handles[index], "stage")
            for index, part in enumerate(inventory.parts)
            if 0 <= part.stage < inventory.stage
        }
        # Asking `has_fuel` makes the game work out afresh what the propellants reach.
        self._engines = {
            index: [quick.get(engine, name) for name in ("active", "thrust_limit", "has_fuel")]
            + [quick.get(engine, "thrust", 0.0)]
            for index, engine in inventory.engines.items()
        }
        self._reach = {
            key: quick.get(propellant, "total_resource_available", None)
            for key, propellant in inventory.propellants.items()
        }

        self._slow = slow = Batch(connection, "reading the tanks")
        self._aboard, self._mass = (
            slow.get(inventory.lists, "all"),
            slow.get(inventory.vessel, "mass"),
        )
        self._amounts = {
            key: slow.call(held.amount, key[1]) for key, held in inventory.tanks.items()
        }

    def look(self) -> bool:
        """False if the inventory no longer holds."""
        self._quick.run()
        parts = self.inventory.parts
        facing = tuple(round(1.4 * each) for each in self._direction.value)
        self._facing = facing if self._facing is None else self._facing
        if (self._stage.value, facing) != (self.inventory.stage, self._facing) or any(
            read.value != parts[index].stage for index, read in self._stages.items()
        ):
            return False
        settings = [(lit.value, limit.value) for lit, limit, _, _ in self._engines.values()]
        state = settings, self._dry_engines()
        # Nothing but its tanks shows that a drop tank, or an engine that will not say, is dry.
        unsure = bool(self._craft.drop_tanks) or not self._is_reach_told()
        self.have_changed, self._state = state != self._state or unsure, state
        return True

    def weigh(self) -> Craft:
        self._slow.run()
        inventory = self.inventory
        if self._aboard.value != inventory.handles:
            raise MissionError(CHANGING)
        if not self._mass.value > 0:
            raise MissionError("its mass is not a number")
        parts = self._filled()
        if not self._is_fitted and self._is_reach_told():
            reach = {key: self._kg(key, read.value) for key, read in self._reach.items()}
            self._parts = parts = fit_to_game(parts, inventory.joints, reach)
            self._is_fitted = True
        # The game reports no mass for small parts, so what is missing goes to the payload.
        missing = self._mass.value - sum(part.mass for part in parts)
        self._craft = craft = Craft((*parts, Part(-1, -1, missing, {})), inventory.stage)
        spent = {
            index
            for index in craft.drop_tanks
            for name in craft.fuels & parts[index].resources.keys()
            if self._amounts[index, name].value < DRY
        }
        return replace(craft, empty=self._dry_engines() | spent)

    def _filled(self) -> list[Part]:
        held: list[dict[str, float]] = [{} for _ in self._parts]
        for key, read in self._amounts.items():
            held[key[0]][key[1]] = self._kg(key, read.value)
        parts = []
        for index, bare in enumerate(self.inventory.parts):
            engine, dry_mass, resources = bare.engine, bare.dry_mass, held[index]
            if engine:
                lit, limit, _, _ = (read.value for read in self._engines[index])
                engine = engine._replace(thrust=engine.thrust * limit, lit=lit)
            if index in self.inventory.locked:
                dry_mass, resources = dry_mass + sum(resources.values()), {}
            parts.append(
                self._parts[index]._replace(dry_mass=dry_mass, resources=resources, engine=engine)
            )
        return parts

    def _is_reach_told(self) -> bool:
        told = {index for (index, _), read in self._reach.items() if read.value is not None}
        return len(told) == len(self._engines)

    def _dry_engines(self) -> frozenset[int]:
        return frozenset(
            index
            for index, (lit, _, has_fuel, thrust) in self._engines.items()
            if lit.value and not (has_fuel.value and (thrust.value > 0 or self._is_fed(index)))
        )

    def _is_fed(self, index: int) -> bool:
        engine, craft = self.inventory.parts[index].engine, self._craft
        assert engine is not None
        for name, share in engine.propellants.items():
            told = self._reach.get((index, name))
            if told is not None and told.value is not None:
                kg = self._kg((index, name), told.value)
            elif craft.parts:
                sources = Plumbing(craft.parts, craft.stage).sources(index, name)
                kg = sum(craft.parts[source].resources.get(name, 0.0) for source in sources)
            else:
                continue
            if kg < STARVED_SECONDS * share * engine.flow:
                return False
        return True

    def _kg(self, key: tuple[int, str], units: float) -> float:
        return units * self.inventory.densities[key[1]]
