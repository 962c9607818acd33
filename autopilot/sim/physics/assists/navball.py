"""The navball's speed mode, and the marks on it that SAS can follow."""

from contextlib import suppress
from enum import IntEnum

from autopilot import vectors
from autopilot.sim.celestial.bodies import NORTH_POLE
from autopilot.sim.craft.ports import turn_onto
from autopilot.sim.errors import InvalidOperationError
from autopilot.sim.physics.controls import SasMode
from autopilot.sim.physics.frames.reference_frames import Pose, orbital_pose, require_intact
from autopilot.sim.physics.scene import FlightScene
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.rotation import TICK
from autopilot.vectors import Vector

# Altitudes, in radii, at which the game changes between surface and orbit. Not verified.
_TO_ORBIT, _TO_SURFACE = 0.06, 0.055
_SLOWEST_MARK = 1.0  # m/s; below it the prograde mark is gone


class SpeedMode(IntEnum):
    ORBIT = 0
    SURFACE = 1
    TARGET = 2


def speed_pose(owner: tuple[FlightScene, Vessel, SpeedMode], ut: float) -> Pose:
    """On the vessel, but moving with what its speed is measured against. y is prograde.

    Its axes turn as they would in a free fall.
    """
    scene, vessel, mode = owner
    require_intact(vessel)
    place, velocity = scene.state_of(vessel)
    body = vessel.body
    centre, against = body.state_from(scene.vessel.body, ut)
    change = body.gravity(vessel.position)
    if mode is SpeedMode.SURFACE:
        against = vectors.add(against, body.ground_velocity(vessel.position))
        change = vectors.subtract(change, vectors.cross(body.spin, vessel.velocity))
    elif mode is SpeedMode.TARGET:
        there, against = scene.target_state()
        if there != centre:
            change = vectors.subtract(change, body.gravity(vectors.subtract(there, centre)))
    before, now, after = (
        orbital_pose(
            vectors.add_scaled(vessel.position, vessel.velocity, dt),
            vectors.add_scaled(vectors.subtract(velocity, against), change, dt),
        ).rotation
        for dt in (-TICK / 2, 0.0, TICK / 2)
    )
    turn = vectors.quaternion_product(after, vectors.conjugate(before))
    spin = vectors.scale(vectors.rotation_vector_from_quaternion(turn), 1 / TICK)
    return Pose(place, now, against, spin)


class Navball:
    def __init__(self, scene: FlightScene) -> None:
        self._scene = scene
        self._is_high = False
        self._chosen: SpeedMode | None = None

    @property
    def speed_mode(self) -> SpeedMode:
        vessel = self._scene.vessel
        is_high = vessel.altitude > vessel.body.radius * (
            _TO_SURFACE if self._is_high else _TO_ORBIT
        )
        if self._chosen is SpeedMode.TARGET:
            self._chosen = None if self._scene.target is None else self._chosen
        elif is_high != self._is_high:
            self._chosen = None
        self._is_high = is_high
        if self._chosen is not None:
            return self._chosen
        return SpeedMode.ORBIT if is_high else SpeedMode.SURFACE

    @speed_mode.setter
    def speed_mode(self, mode: SpeedMode) -> None:
        if mode is not self.speed_mode:
            self._chosen = mode

    def mark(self, vessel: Vessel, mode: SasMode) -> Vector:
        """Its direction. Raises if the navball has no such mark now."""
        scene = self._scene
        if mode is SasMode.STABILITY_ASSIST:
            raise InvalidOperationError("Stability assist has no direction")
        if mode is SasMode.MANEUVER:
            if not scene.plan.nodes or vessel is not scene.vessel:
                raise InvalidOperationError("There is no maneuver node")
            return vectors.unit(scene.plan.nodes[0].remaining_burn(scene.ut), vessel.sensed_nose)
        if mode % 2:  # each odd mode is the opposite of the one before it
            return vectors.scale(self.mark(vessel, SasMode(mode - 1)), -1.0)
        place, velocity = scene.state_of(vessel)
        if mode is SasMode.TARGET:
            return vectors.unit(vectors.subtract(scene.target_state()[0], place))
        pose = speed_pose((scene, vessel, self.speed_mode), scene.ut)
        if mode is SasMode.PROGRADE:
            if vectors.norm(vectors.subtract(velocity, pose.velocity)) < _SLOWEST_MARK:
                raise InvalidOperationError("The vessel is too slow for that SAS mode")
            return pose.direction_to_world((0.0, 1.0, 0.0))
        if self.speed_mode is not SpeedMode.ORBIT:
            return NORTH_POLE if mode is SasMode.NORMAL else vectors.unit(vessel.position)
        return pose.direction_to_world((0, 0, 1.0) if mode is SasMode.NORMAL else (-1.0, 0, 0))

    def aim_sas(self, vessel: Vessel) -> None:
        """SAS falls back on holding the attitude when it is switched off or its mark has gone."""
        controls = vessel.controls
        with suppress(InvalidOperationError):
            if controls.switches["sas"]:
                turn = turn_onto(vessel.sensed_nose, self.mark(vessel, controls.sas_mode))
                controls.reset_sas(vectors.quaternion_product(turn, vessel.rotation.attitude))
                return
        controls.sas_mode = SasMode.STABILITY_ASSIST
        controls.reset_sas()
