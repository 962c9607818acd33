"""What each of the game's parts is to the simulator: its kind, its stage and its figures."""

import math
from collections.abc import Sequence

from autopilot.sim.craft.keys.catalogue import CATALOGUE
from autopilot.sim.craft.keys.part import LAST_STAGE
from autopilot.sim.craft.parts import (
    ABLATOR,
    CHARGE,
    FUEL,
    MIXTURE,
    MONOPROPELLANT,
    OXIDIZER,
    SOLID_FUEL,
)
from autopilot.sim.scenario.importer.game_part import GamePart, Keys, Motor
from autopilot.sim.scenario.importer.layout import Placed
from autopilot.sim.scenario.importer.notes import Notes

STOCK = {str(figures["name"]): title for title, figures in CATALOGUE.items()}
"""The catalogue's titles, by the game's internal names."""
_AREA_PER_LIFT = 3.5  # m² of a stock wing for each unit of its lift coefficient
_USUAL_DEFLECTION = 15.0
_DROGUE_AREA = 16.0
_STRAIGHT, _SIDEWAYS = math.cos(math.radians(3)), math.cos(math.radians(60))


def stock_figures(part: GamePart) -> Keys:
    """The player's own files come before the catalogue."""
    return {} if part.filed else CATALOGUE.get(STOCK.get(part.name, ""), {})


class Describer:
    def __init__(
        self, parts: Sequence[GamePart], current_stage: int, grounded: bool, notes: Notes
    ) -> None:
        self._notes, self._grounded, self._current = notes, grounded, max(0, current_stage)
        self._numbers = sorted({p.stage for p in parts if 0 <= p.stage < self._current})
        self._renumber = self._current > LAST_STAGE
        self.fired_stage = min(LAST_STAGE, len(self._numbers) if self._renumber else self._current)
        """The scenario fires this one stage at its start, to light what is burning now."""
        if self._renumber:
            notes.add(f"The stages are numbered anew, to fit within {LAST_STAGE}")
        rockets = [p.motor for p in parts if p.motor and not p.motor.breathes]
        burned = {name for motor in rockets for name in motor.propellants}
        self._stand_ins = burned - {FUEL, OXIDIZER, SOLID_FUEL, CHARGE}
        for name in sorted(self._stand_ins):
            notes.add("Counted as ordinary propellant, which any engine in reach can burn", name)
        self._is_recharged = any("solar panel" in part.roles for part in parts)
        if self._is_recharged:
            notes.add("Solar panels are not read from files, so nothing uses electric charge")

    def describe(self, placed: Placed) -> Keys:
        part = placed.part
        keys: Keys = {"kind": "structure", "mass": part.dry_mass}
        keys |= {"length": placed.length, "diameter": placed.diameter}
        keys |= self._contents(part)
        keys |= {"torque": part.torque, "crash_speed": max(0.1, part.crash_speed)}
        keys |= self._function(placed, keys)
        if keys["kind"] == "structure" and (keys["propellant"] or keys["liquid_fuel"]):
            keys["kind"] = "tank"
        elif keys["kind"] == "structure" and part.torque:
            keys["kind"] = "wheel"
        if part.filed:
            keys = part.filed.keys | part.filed.by_kind.get(keys["kind"], {}) | keys
        elif not stock_figures(part) and "nose" in f"{part.name} {part.title}".lower():
            keys["pointed"] = True
        if self._is_recharged:
            keys |= {"wheel_charge": 0, "charge_rate": 0}
        keys.setdefault("crossfeed", part.crossfeed)
        return keys

    def _contents(self, part: GamePart) -> Keys:
        masses = dict(part.masses)
        stand_in = sum(masses.pop(name, 0.0) for name in self._stand_ins)
        fuel, oxidizer = masses.pop(FUEL, 0.0), masses.pop(OXIDIZER, 0.0)
        mixed = min(fuel / MIXTURE[FUEL], oxidizer / MIXTURE[OXIDIZER])
        fuel, oxidizer = fuel - mixed * MIXTURE[FUEL], oxidizer - mixed * MIXTURE[OXIDIZER]
        if stand_in:  # as in a tank of hydrogen and oxidizer
            stand_in, oxidizer = stand_in + oxidizer, 0.0
        elif oxidizer > 1:
            self._notes.add("Oxidizer with no fuel beside it is dead mass", part.title)
        return {
            "propellant": mixed + stand_in,
            "liquid_fuel": fuel if fuel > 0.05 else 0.0,
            "solid_fuel": masses.pop(SOLID_FUEL, 0.0),
            "monopropellant": masses.pop(MONOPROPELLANT, 0.0),
            "ablator": masses.pop(ABLATOR, 0.0),
            "charge": part.charge,
            "mass": part.dry_mass + oxidizer + sum(masses.values()),
        }

    def _function(self, placed: Placed, keys: Keys) -> Keys:
        part, roles, stock = placed.part, placed.part.roles, stock_figures(placed.part)
        stage = self._stage(part.stage)
        if placed.parent is None:
            kind = "probe" if stock.get("kind") == "probe" or "probe" in roles else "pod"
            return {"kind": kind, "mass": max(1.0, keys["mass"])}
        if "engine" in roles:
            return self._engine(part, stage, keys["solid_fuel"])
        if "clamp" in roles:
            return self._clamp(part, stage)
        if "parachute" in roles:
            return self._parachute(part, stage)
        if "fairing" in roles and not part.spent:
            return self._fairing(part, stage, keys["mass"])
        if "decoupler" in roles and not part.spent and stage is not None:
            sides = {"stays": placed.stays, "plate": placed.is_plate, "port": "port" in roles}
            return {"kind": "decoupler", "stage": stage, "impulse": max(0.0, part.impulse)} | sides
        if "port" in roles or stock.get("kind") == "port":
            return {"kind": "port"}
        if (
            "rcs" in roles
            and "command" not in roles
            and part.motor
            and part.motor.thrust > 0
            and part.motor.isp >= 1
        ):
            self._notes.add("Taken for four-way blocks that burn monopropellant", part.title)
            return {"kind": "rcs"} | _performance(part.motor, 1.0)
        if roles & {"fin", "moving fin"} and not part.masses and "command" not in roles:
            is_known = part.filed or stock.get("kind") == "fin"
            return {"kind": "fin"} if is_known else self._fin(placed)
        if "leg" in roles:
            self._notes.add("How far the legs reach is estimated from their size")
            return {"kind": "leg"}
        if stage is not None:
            self._notes.add("Staging does nothing to these in the simulator", part.title)
        return {"kind": "duct"} if "duct" in roles else {}

    def _stage(self, number: int) -> int | None:
        """None unless staging has yet to reach it."""
        if not 0 <= number < self._current:
            return None
        return min(LAST_STAGE, self._numbers.index(number)) if self._renumber else number

    def _only_mass(self, why: str, part: GamePart) -> Keys:
        self._notes.add(f"Only mass, {why}", part.title)
        return {}

    def _engine(self, part: GamePart, stage: int | None, solid_fuel: float) -> Keys:
        motor = part.motor
        if motor and motor.breathes:
            return self._only_mass("as the simulator has no air-breathing engines", part)
        if motor is None or not (motor.thrust > 0 and motor.isp >= 1):
            return self._only_mass("as the game gave no thrust or Isp", part)
        if stage is None and not motor.active:
            return self._only_mass(
                "as they are shut down and in no stage to come; activate them first", part
            )
        is_solid = SOLID_FUEL in motor.propellants
        if is_solid and solid_fuel < 0.1:
            return self._only_mass("as they have burnt out", part)
        along_nose = 1.0 if part.rotation else motor.along_nose
        share = abs(along_nose)
        if share < _SIDEWAYS:
            return self._only_mass("as they point sideways", part)
        if share < _STRAIGHT:
            self._notes.add("Canted, so only their thrust along the nose is kept", part.title)
        if not (part.filed or part.name in STOCK):
            self._notes.add("Taken to spool and gimbal at once, with no alternator", part.title)
        return _performance(motor, share if share < _STRAIGHT else 1.0) | {
            "kind": "booster" if is_solid else "engine",
            "stage": self.fired_stage if motor.active else stage,
            "burns_oxidizer": motor.propellants != {FUEL},
            "gimbal": min(45.0, max(0.0, motor.gimbal)),
            "misalignment": 180 if along_nose < 0 else 0,
        }

    def _clamp(self, part: GamePart, stage: int | None) -> Keys:
        if not self._grounded or not self.fired_stage:
            self._notes.add("Clamps that cannot be released hold nothing here", part.title)
            return {"mass": 0}
        if stage is None:
            self._notes.add("Not in any stage to come, so put in the next", part.title)
            stage = self.fired_stage - 1
        return {"kind": "clamp", "mass": 0, "stage": stage}

    def _parachute(self, part: GamePart, stage: int | None) -> Keys:
        if part.spent:
            self._notes.add("Already deployed, so armed at the start", part.title)
            stage = self.fired_stage
        elif stage is None:
            self._notes.add("Not in any stage to come, so put in the last", part.title)
        keys: Keys = {"kind": "parachute", "stage": stage or 0}
        if not (stock_figures(part) or (part.filed and "parachute" in part.filed.by_kind)):
            # Nothing else tells a drogue from a main chute, and too large an area hides a crash.
            self._notes.add(
                "The canopy's size is unknown, so it is as small as a drogue", part.title
            )
            keys["canopy_area"] = _DROGUE_AREA
        if part.opens_at:
            pressure, height = part.opens_at
            keys |= {"open_pressure": min(10, max(0.001, pressure)), "open_height": max(0, height)}
        return keys

    def _fairing(self, part: GamePart, stage: int | None, mass: float) -> Keys:
        if part.filed:
            base = min(mass, part.filed.base_mass)
        else:
            self._notes.add("The share of a fairing's mass that it sheds is estimated", part.title)
            base = min(mass, stock_figures(part).get("mass", mass / 2))
        if stage is None:
            self._notes.add("Not in any stage to come, so the fairing stays on", part.title)
        return {"kind": "fairing", "stage": stage, "mass": base, "shell_mass": mass - base}

    def _fin(self, placed: Placed) -> Keys:
        part = placed.part
        self._notes.add("Lift and deflection are estimated, as for a fin in a ring", part.title)
        area = placed.length * placed.diameter
        return {
            "kind": "fin",
            "lift_coefficient": min(1000.0, max(0.01, area / _AREA_PER_LIFT)),
            "deflection": _USUAL_DEFLECTION if "moving fin" in part.roles else 0,
        }


def _performance(motor: Motor, share: float) -> Keys:
    """A canted engine burns as much for less push, which is a lower Isp."""
    return {
        "thrust": motor.thrust * share,
        "isp": max(1.0, motor.isp * share),
        "sea_level_isp": max(1.0, motor.sea_level_isp * share),
        "thrust_limit": min(1.0, max(0.0, motor.limit)),
    }
