"""Two vessels made one as they dock, and one made two as it undocks."""

from collections.abc import Iterable
from dataclasses import replace

from autopilot import vectors
from autopilot.sim.craft.keys.part import COMMAND_KINDS
from autopilot.sim.craft.keys.vessel import VESSEL_TYPES
from autopilot.sim.craft.parts import Part, PortState
from autopilot.sim.craft.ports import OUTWARD, turn_onto
from autopilot.sim.physics.scene import FlightScene
from autopilot.sim.physics.staging import path_of, set_apart
from autopilot.sim.physics.vessel import Vessel
from autopilot.vectors import ZERO, Quaternion, Vector, conjugate, quaternion_product, rotate

UNDOCKING_IMPULSE = 100.0


def merge(scene: FlightScene, *halves: tuple[Vessel, Part]) -> None:
    """Each with its port. The first is the one that is flown."""
    (lost, its_port), (survivor, port) = sorted(
        halves, key=lambda half: (VESSEL_TYPES.index(half[0].type), half[0].mass)
    )
    scene.vessel.events.append((scene.ut, f"docked: {halves[1][0].name}"))
    velocity, momentum = _motion_of(survivor, lost)
    assert port.port is not None
    assert its_port.port is not None
    port.port.state = its_port.port.state = PortState.DOCKED
    its_port.port.home = lost.name, lost.craft.keys, lost.control_part

    (face, facing), (its_face, its_facing) = port.mating_face(), its_port.mating_face()
    turn = quaternion_product(conjugate(survivor.rotation.attitude), lost.rotation.attitude)
    inward = vectors.scale(rotate(facing, OUTWARD), -1.0)
    turn = quaternion_product(turn_onto(rotate(turn, rotate(its_facing, OUTWARD)), inward), turn)
    _move(lost.craft.parts, turn, vectors.subtract(face, rotate(turn, its_face)))
    centre = survivor.craft.balance.centre
    survivor.craft.join(port, lost.craft, its_port)
    shift = vectors.subtract(survivor.craft.balance.centre, centre)
    survivor.position = vectors.add(survivor.position, rotate(survivor.rotation.attitude, shift))
    survivor.own_inertia = survivor.own_wheel_torque = None
    survivor.take_up_figures()
    survivor.velocity, survivor.rotation.rates = velocity, survivor.turn_from(momentum)
    survivor.controls.throttle, scene.target = 0.0, None
    scene.hand_over(survivor)
    scene.fly(survivor)
    lost.destroyed = f"it has docked with {survivor.name}"


def undock(scene: FlightScene, port: Part) -> Vessel:
    """Of the flown vessel. Gives the new one, which is the half further from the root."""
    old, control = scene.vessel, scene.vessel.control_part
    assert port.port is not None
    assert port.port.partner is not None
    pair = port, port.port.partner
    far_side = next(part for part in pair if part.parent in pair)
    face, facing = port.mating_face()
    place = old.place_of(face)
    outward = rotate(old.rotation.attitude, rotate(facing, OUTWARD))
    before = old.path(scene.ut), old.craft.balance.centre
    for part in pair:
        part.joints.pop(pair[part is port], None)
    craft = old.craft.split(far_side)
    new = replace(old, craft=craft, controls=old.controls.successor())
    set_apart(new)
    for half in (old, new):
        path = path_of(half.craft, half, ZERO, *before)
        half.move_to(path.position, path.velocity)
        half.own_inertia = half.own_wheel_torque = None
    _restore(new, far_side, old.name)
    for half in (old, new):
        half.take_up_figures()
        aboard = control in half.craft.parts
        if not aboard or half is new:
            half.control_from(control if aboard else half.control_part)
        away = -UNDOCKING_IMPULSE if port in half.craft.parts else UNDOCKING_IMPULSE
        half.strike(place, vectors.scale(outward, away))
    for part in pair:
        if part.port is not None:
            part.port.state, part.port.home = PortState.UNDOCKING, None
    old.events.append((scene.ut, f"undocked: {new.name}"))
    scene.add_bystander(new)
    if control in new.craft.parts:
        scene.hand_over(new)
    return new


def _restore(vessel: Vessel, port: Part, old_name: str) -> None:
    """Gives a new half its name, its root and its own axes back."""
    craft, home = vessel.craft, port.port.home if port.port else None
    commands = (part for kind in COMMAND_KINDS for part in craft.parts if part.keys.kind == kind)
    root = next(commands, port)
    if home is None:
        craft.keys = craft.keys.model_copy(update={"type": None})
        vessel.name, vessel.controlling = f"{old_name} {vessel.type.title()}", root
    else:
        vessel.name, craft.keys, vessel.controlling = home
    root.make_root()
    craft.root, tilt, spin = root, root.tilt, vessel.angular_velocity
    _move(craft.parts, conjugate(tilt), ZERO)
    vessel.rotation.attitude = quaternion_product(vessel.rotation.attitude, tilt)
    vessel.set_angular_velocity(spin)
    vessel.controls.reset_sas()
    craft.refit()
    craft.count_stages_anew()


def _move(parts: Iterable[Part], turn: Quaternion, shift: Vector) -> None:
    for part in parts:
        part.move(turn, shift)


def _motion_of(a: Vessel, b: Vessel) -> tuple[Vector, Vector]:
    """The velocity of their common centre of mass, and their angular momentum about it."""
    share, relative = b.mass / (a.mass + b.mass), vectors.subtract(b.velocity, a.velocity)
    lever = vectors.subtract(b.position, a.position)
    momentum = vectors.scale(vectors.cross(lever, relative), a.mass * share)
    for vessel in (a, b):
        (x, y, z), (i, j, k) = vessel.rotation.rates, vessel.rotation.inertia
        momentum = vectors.add(momentum, rotate(vessel.rotation.attitude, (x * i, y * j, z * k)))
    return vectors.add_scaled(a.velocity, relative, share), momentum
