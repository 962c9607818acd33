"""What a call finds when its object has crashed, been dropped, or drifted out of range."""

from autopilot.sim.craft.parts import Part
from autopilot.sim.errors import CallError, InvalidOperationError, ObjectDestroyedError
from autopilot.sim.physics.controls import Controls
from autopilot.sim.physics.debris import Drifter
from autopilot.sim.physics.frames.reference_frames import require_intact
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.world import World

AnyVessel = Vessel | Drifter


def is_loaded(world: World, vessel: AnyVessel) -> bool:
    if isinstance(vessel, Vessel):
        return vessel.is_loaded
    flown = world.vessel
    return vessel.path.body is flown.body and vessel.is_loaded(flown.position, world.ut)


def check_exists(world: World, vessel: AnyVessel) -> None:
    if vessel is not world.vessel:
        is_loaded(world, vessel)  # debris finds out only now whether it has been destroyed
    require_intact(vessel)


def check_flown(world: World, vessel: AnyVessel) -> None:
    if not isinstance(vessel, Vessel) or vessel.destroyed is not None:
        check_exists(world, vessel)
        raise CallError("The simulator does not have this member for debris")


def check_controls(world: World, controls: Controls) -> None:
    require_intact(world.owner_of(controls))


def check_active(world: World, controls: Controls) -> None:
    check_controls(world, controls)
    if controls is not world.active.controls:
        raise InvalidOperationError("This cannot be done to a vessel that is not the active one")
    if controls is not world.vessel.controls:
        raise CallError("The simulator has staging and nodes only for the scenario's vessel")


def check_part(world: World, part: Part) -> None:
    """A dropped part goes on answering, without a word that it has left, while it is near."""
    if part not in world.staging.dropped and world.vessel.destroyed is None:
        return
    carrier = world.carrier_of(part)
    loaded = is_loaded(world, carrier)
    if carrier.destroyed is not None:
        raise ObjectDestroyedError(f"The part no longer exists: {carrier.destroyed}")
    if not loaded:
        raise InvalidOperationError("The part is not loaded, as its vessel is too far away")
