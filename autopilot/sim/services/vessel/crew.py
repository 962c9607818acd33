"""Who is aboard. Every seat is taken."""

from typing import NamedTuple

from autopilot.sim.craft.parts import Part
from autopilot.sim.protocol.composites import list_of
from autopilot.sim.protocol.kinds import BOOL, SINT32, STRING
from autopilot.sim.protocol.procedures import Members
from autopilot.sim.services.guards import AnyVessel, check_exists
from autopilot.sim.world import World


class Kerbal(NamedTuple):
    part: Part
    seat: int


def _crew(world: World, vessel: AnyVessel) -> list[Kerbal]:
    return [Kerbal(part, seat) for part in vessel.craft.parts for seat in range(part.keys.seats)]


members = Members[Kerbal]("CrewMember")
members.getter("Name", STRING, lambda _, k: f"Seat {k.seat + 1} of the {k.part.keys.title}")
members.getter("OnMission", BOOL, lambda w, kerbal: w.carrier_of(kerbal.part).destroyed is None)

of_vessel = Members[AnyVessel]("Vessel", check_exists)
of_vessel.getter("Crew", list_of(members.handle), _crew)
for _name in ("CrewCount", "CrewCapacity"):
    of_vessel.getter(_name, SINT32, lambda world, vessel: len(_crew(world, vessel)))
