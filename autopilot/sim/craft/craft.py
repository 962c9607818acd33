"""The parts that are still together, with the figures that hold until the next staging."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial

from autopilot.sim.craft.air.aerodynamics import Aerodynamics
from autopilot.sim.craft.air.cubes import surfaces_of
from autopilot.sim.craft.air.curves import Curves
from autopilot.sim.craft.air.heat import Heat
from autopilot.sim.craft.air.parachutes import Parachutes
from autopilot.sim.craft.assembly import assemble
from autopilot.sim.craft.balance import Balance
from autopilot.sim.craft.engines import Engine
from autopilot.sim.craft.hull import Hull
from autopilot.sim.craft.keys.part import ENGINE_KINDS
from autopilot.sim.craft.keys.vessel import CraftKeys
from autopilot.sim.craft.parts import Canopy, Part
from autopilot.sim.craft.power import Power
from autopilot.sim.craft.propulsion import Propulsion
from autopilot.sim.craft.rcs import Thrusters
from autopilot.sim.rotation import WHEEL_RESPONSE


class Craft:
    def __init__(self, keys: CraftKeys, root: Part, engines: Sequence[Engine]) -> None:
        self.keys, self.root = keys, root
        self.current_stage = keys.stage_count()
        self.engines = list(engines)
        self.refit()

    @classmethod
    def build(cls, keys: CraftKeys) -> Craft:
        root = assemble(keys)
        engines = [Engine(part) for part in root.subtree() if part.keys.kind in ENGINE_KINDS]
        for engine in engines:
            engine.active = not keys.parts
        return cls(keys, root, engines)

    def refit(self) -> None:
        """Works everything out anew from the parts."""
        keys, parts = self.keys, list(self.root.subtree())
        aboard = set(parts)
        for part in parts:
            part.fed_by = [source for source in part.fed_by if source in aboard]
            part.joints = {other: end for other, end in part.joints.items() if other in aboard}
        self.parts, self.ports = parts, [part for part in parts if part.port]
        self.panels = [(part, part.panel) for part in parts if part.panel]
        self.engines = [engine for engine in self.engines if engine.part in aboard]
        self.is_clamped = any(part.keys.kind == "clamp" for part in parts)
        self.balance = Balance(parts)
        self.propulsion = Propulsion(self.engines, not keys.parts and keys.propellant is None)
        self.power = Power(parts)
        self.thrusters = Thrusters(parts)
        self.hull = Hull(keys, parts)

        curves, own = Curves(keys.physics), keys.aero
        if own and own.until_stage is not None and self.current_stage <= own.until_stage:
            own = None
        surfaces = surfaces_of(parts) if keys.parts else []
        centre = self.balance.centre
        self.aerodynamics = Aerodynamics(surfaces, curves, centre, own, keys.drag_factor)
        self.trial_aerodynamics = cache(partial(Aerodynamics, surfaces, curves, centre, own, 1.0))
        """Given whether a pod's base lifts. A trial leaves the flight's own undisturbed."""
        self.heat, self.parachutes = Heat(surfaces, curves), Parachutes(parts, curves)

        self.wheel_torque = sum((part.keys.torque for part in parts), 0.0)
        weighted = sum(part.keys.torque * part.keys.wheel_response for part in parts)
        self.wheel_response = weighted / self.wheel_torque if weighted else WHEEL_RESPONSE

    def unfold_panels(self, is_out: bool) -> None:
        for part, panel in self.panels:
            panel.is_wanted_out = is_out or not part.keys.unfolds

    def reweigh(self) -> None:
        self.balance = Balance(self.parts)

    def close_up_stages(self, filled: set[int]) -> None:
        """The game deletes each stage still to come that has lost all its parts."""
        emptied = filled - {part.stage for part in self.parts}
        for stage in sorted((s for s in emptied if 0 <= s < self.current_stage), reverse=True):
            self._shift_stages(stage + 1, -1)

    def restage(self, parts: Sequence[Part], stage: int, insert: bool) -> None:
        """As the player does, by dragging icons to a stage or to a new one with that number."""
        if insert:
            self._shift_stages(stage, 1)
        filled = {part.stage for part in self.parts}
        for part in parts:
            part.stage = stage
        self.close_up_stages(filled)
        for part in self.parts:
            for tank in part.tanks.values():
                tank.pool.priority = part.decouple_stage
        self.refit()

    def _shift_stages(self, lowest: int, by: int) -> None:
        for part in self.parts:
            if part.stage >= lowest:
                part.stage += by
        if self.current_stage >= lowest:
            self.current_stage += by

    def engine_of(self, part: Part) -> Engine | None:
        return next((engine for engine in self.engines if engine.part is part), None)

    def activate(self, parts: Sequence[Part]) -> list[Craft]:
        """Does to each part what staging does, and gives the pieces that come away."""
        for part in parts:
            part.fired = True
            if part.keys.kind == "parachute":
                part.canopy = Canopy.ARMED
            if engine := self.engine_of(part):
                engine.active = True
        for part in self.parts:  # what has been fired moves along with the current stage
            part.stage = min(part.stage, self.current_stage)
        return self._part_with([p for p in self.parts if p.separator and p.separator.fired])

    def lose(self, part: Part) -> list[Craft]:
        """Gives the part, and after it the pieces that hung from it. It may not be the root."""
        return self._part_with([part, *part.children])

    def join(self, port: Part, other: Craft, its_port: Part) -> None:
        """Takes the other's parts aboard, which must have been moved into place."""
        its_port.make_root()
        its_port.parent = port
        port.children.append(its_port)
        self.engines += other.engines
        self.refit()
        self.count_stages_anew()

    def split(self, far_side: Part) -> Craft:
        """Gives what hangs from that part."""
        return self._part_with([far_side])[0]

    def count_stages_anew(self) -> None:
        self.current_stage = 1 + max(part.stage for part in self.parts)

    def _part_with(self, loose: Sequence[Part]) -> list[Craft]:
        filled = {part.stage for part in self.parts}
        for part in loose:
            assert part.parent is not None
            part.parent.children.remove(part)
            part.parent = None
        pieces = [Craft(self.keys, part, self.engines) for part in loose]
        for piece in pieces:
            piece.propulsion.idle()
        self.refit()
        self.close_up_stages(filled)
        return pieces
