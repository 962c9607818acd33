"""SpaceCenter.Stage, and the older mods' ways to the parts and resources of a stage."""

from typing import NamedTuple

from autopilot.sim.craft.parts import Part
from autopilot.sim.errors import ArgumentError
from autopilot.sim.protocol.composites import list_of
from autopilot.sim.protocol.handles import PART, RESOURCES
from autopilot.sim.protocol.kinds import BOOL, SINT32
from autopilot.sim.protocol.procedures import BEFORE_0_7_0, ONLY_0_5_4, SINCE_0_6_0, Members
from autopilot.sim.services.guards import AnyVessel, check_exists
from autopilot.sim.services.vessel.parts import labelled_stage, parts_of, shown_stage
from autopilot.sim.world import World


class Stage(NamedTuple):
    vessel: AnyVessel
    number: int
    is_decouple: bool
    is_cumulative: bool = False
    misses_cuts: bool = False
    """As mod 0.5.4 misses those of a decoupler that stays aboard."""

    def label(self, part: Part) -> int:
        if not self.is_decouple:
            return shown_stage(part)
        return labelled_stage(part, lambda separator, cut: separator is cut or not self.misses_cuts)

    def numbers(self) -> list[int]:
        return sorted({self.label(part) for part in self.vessel.craft.parts})

    def holders(self) -> list[Part]:
        """Of its resources. A tank goes with the last stage to be lit before it is dropped."""
        lit, dropping = self.numbers(), self._replace(is_decouple=True)

        def stage_of(part: Part) -> int:
            if self.is_decouple or self.label(part) >= 0:
                return self.label(part)
            return next((number for number in lit if number > dropping.label(part)), -1)

        return [
            part
            for part in self.vessel.craft.parts
            if stage_of(part) == self.number
            or (self.is_cumulative and stage_of(part) > self.number)
        ]


def _parts(world: World, stage: Stage) -> list[Part]:
    return [part for part in parts_of(world, stage.vessel) if stage.label(part) == stage.number]


members = Members[Stage]("Stage", lambda w, stage: check_exists(w, stage.vessel)).only(SINCE_0_6_0)
members.getter("Number", SINT32, lambda _, stage: stage.number)
members.getter("Parts", list_of(PART), _parts)
of_vessel, lists = (Members[AnyVessel](name, check_exists) for name in ("Vessel", "Parts"))


@members.procedure("Resources", BOOL, returns=RESOURCES)
def resources(world: World, stage: Stage, cumulative: bool = True) -> Stage:
    return stage._replace(is_cumulative=cumulative)


def _add_stages(prefix: str, is_decouple: bool) -> None:
    newer = of_vessel.only(SINCE_0_6_0)

    @newer.procedure(f"get_{prefix}Stages", returns=list_of(members.handle))
    def every(world: World, vessel: AnyVessel) -> list[Stage]:
        numbers = Stage(vessel, 0, is_decouple).numbers()
        return [Stage(vessel, n, is_decouple) for n in numbers if is_decouple or n >= 0]

    @newer.procedure(f"{prefix}StageAt", SINT32, returns=members.handle)
    def one(world: World, vessel: AnyVessel, number: int) -> Stage:
        stage = Stage(vessel, number, is_decouple)
        if number not in stage.numbers() and (is_decouple or number != -1):
            raise ArgumentError(f"The vessel has no such stage as {number}")
        return stage


def _add_older_calls(version: str) -> None:
    def stage(vessel: AnyVessel, number: int, is_decouple: bool) -> Stage:
        return Stage(vessel, number, is_decouple, misses_cuts=version in ONLY_0_5_4)

    def held(world: World, vessel: AnyVessel, number: int, cumulative: bool = True) -> Stage:
        return resources(world, stage(vessel, number, True), cumulative)

    of_vessel.only([version]).add("ResourcesInDecoupleStage", (SINT32, BOOL), RESOURCES, held)
    some, parts = lists.only([version]), list_of(PART)
    some.add("InStage", [SINT32], parts, lambda w, v, n: _parts(w, stage(v, n, False)))
    some.add("InDecoupleStage", [SINT32], parts, lambda w, v, n: _parts(w, stage(v, n, True)))


_add_stages("", is_decouple=False)
_add_stages("Decouple", is_decouple=True)
for _version in BEFORE_0_7_0:
    _add_older_calls(_version)
