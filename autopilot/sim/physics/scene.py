"""The vessels in flight, and the game's state around them. Faults act on it; the world steps it."""

from autopilot.sim.celestial.atmosphere import Air
from autopilot.sim.celestial.bodies import Body, State
from autopilot.sim.celestial.system import BODIES
from autopilot.sim.craft.parts import Part
from autopilot.sim.errors import InvalidOperationError
from autopilot.sim.physics.controls import Controls
from autopilot.sim.physics.debris import Drifter
from autopilot.sim.physics.frames.nodes import FlightPlan
from autopilot.sim.physics.staging import Staging
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.physics.warp import Warp
from autopilot.vectors import Vector, add, norm, subtract


class FlightScene:
    def __init__(self, vessel: Vessel, warp: Warp, has_nodes: bool) -> None:
        self.ut = self.start_ut = vessel.ut
        self.bodies = BODIES
        self.vessel = self.active = vessel
        """The active one is what the player sees. After a switch, `vessel` is still that flown."""
        self.bystanders: list[Vessel] = []
        """Every other vessel but debris, those that have ceased to exist included."""
        self.target: Body | Vessel | Drifter | Part | None = None
        """A part stands for its docking port."""
        self.staging, self.warp = Staging(vessel), warp
        self.plan = FlightPlan(vessel, is_available=has_nodes)

    def owner_of(self, controls: Controls) -> Vessel:
        if controls is self.vessel.controls:
            return self.vessel
        return next(vessel for vessel in self.bystanders if vessel.controls is controls)

    def fly(self, vessel: Vessel) -> None:
        """Makes it the flown and active vessel. The nodes do not come along."""
        for node in list(self.plan.nodes):
            self.plan.remove(self.ut, node)
        self.vessel = self.active = vessel
        self.staging.vessel = self.warp.vessel = self.plan.vessel = vessel
        vessel.is_loaded, vessel.packed_on = True, None
        for part in vessel.craft.parts:
            self.staging.dropped.pop(part, None)

    def add_bystander(self, vessel: Vessel) -> None:
        self.bystanders.append(vessel)
        self.staging.dropped.update(dict.fromkeys(vessel.craft.parts, vessel))

    def hand_over(self, vessel: Vessel) -> None:
        """The player moves to a bystander, and the record of the flight goes along."""
        left = self.vessel
        if vessel is not left:
            for name in ("events", "touchdowns", "spent_delta_v"):
                theirs = getattr(vessel, name)
                setattr(vessel, name, getattr(left, name))
                setattr(left, name, theirs)
            self.bystanders.remove(vessel)
            self.add_bystander(left)
            self.fly(vessel)
        self.active, self.target = vessel, None if self.target is vessel else self.target

    def state_of(self, vessel: Vessel | Drifter) -> State:
        """In the world's frame."""
        if vessel is self.vessel:
            return self.vessel.position, self.vessel.velocity
        return self._in_world(*self._own_state(vessel))

    def air_around(self, vessel: Vessel | Drifter) -> Air:
        if isinstance(vessel, Vessel):
            return vessel.air
        body, position, _ = self._own_state(vessel)
        return body.air_at(position, self.vessel.warmth)

    def airspeed_of(self, vessel: Vessel | Drifter) -> float:
        body, position, velocity = self._own_state(vessel)
        return norm(subtract(velocity, body.ground_velocity(position)))

    def _own_state(self, vessel: Vessel | Drifter) -> tuple[Body, Vector, Vector]:
        """Its body, and its position and velocity from there."""
        if isinstance(vessel, Vessel):
            return vessel.body, vessel.position, vessel.velocity
        return vessel.path.body, *vessel.path.state_at(self.ut)

    def _in_world(self, body: Body, position: Vector, velocity: Vector) -> State:
        if body is self.vessel.body:
            return position, velocity
        centre, drift = body.state_from(self.vessel.body, self.ut)
        return add(position, centre), add(velocity, drift)

    def target_state(self) -> State:
        target = self.carrier_of(self.target) if isinstance(self.target, Part) else self.target
        if isinstance(target, Body):
            return target.state_from(self.vessel.body, self.ut)
        if target is None or target.destroyed is not None:
            raise InvalidOperationError("There is no target")
        body, place, velocity = self._own_state(target)
        if isinstance(self.target, Part) and self.target.port and isinstance(target, Vessel):
            place = target.place_of(self.target.mating_face()[0])
        return self._in_world(body, place, velocity)

    def carrier_of(self, part: Part) -> Vessel | Drifter:
        return self.staging.dropped.get(part, self.vessel)
