"""Firing a stage: what it lights, what it drops, and the wait before the next."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from copy import copy
from functools import partial

from autopilot.sim.celestial.conic import Path
from autopilot.sim.craft.craft import Craft
from autopilot.sim.craft.keys.part import SEPARATING_KINDS
from autopilot.sim.craft.parts import Part
from autopilot.sim.physics.debris import Drifter
from autopilot.sim.physics.frames.angles import NOSE
from autopilot.sim.physics.vessel import Vessel
from autopilot.vectors import ZERO, Vector, add, add_scaled, cross, rotate, scale, subtract

COOLDOWN = 0.5625
"""Seconds that the game waits after one stage before it fires another."""

_EVENTS = {
    "engine": "ignition",
    "booster": "ignition",
    "decoupler": "separation",
    "clamp": "release",
    "fairing": "fairing",
    "parachute": "parachute",
}


class Staging:
    def __init__(self, vessel: Vessel) -> None:
        self.locked = False
        self.queued = 0
        self.ready_at = -math.inf
        self.debris: list[Drifter] = []
        self.dropped: dict[Part, Drifter | Vessel] = {}
        """What each part that is not aboard belongs to."""
        self.vessel = vessel

    def fire(self, ut: float) -> list[Drifter]:
        """The next stage, at once. Gives the vessels that it makes."""
        vessel, craft = self.vessel, self.vessel.craft
        if craft.current_stage == 0:
            return []
        craft.current_stage -= 1
        self.ready_at = ut + COOLDOWN
        if vessel.launched_at is None:
            vessel.launched_at = ut
        vessel.events.append((ut, f"stage {craft.current_stage}"))
        return self.activate([p for p in craft.parts if p.stage == craft.current_stage], ut)

    def activate(self, parts: Sequence[Part], ut: float) -> list[Drifter]:
        vessel, craft = self.vessel, self.vessel.craft
        parts = [part for part in parts if not part.fired]
        debris = self._separate(vessel, partial(craft.activate, parts), parts, ut)
        counts = Counter((p.keys.kind, p.keys.title, p in self.dropped) for p in parts)
        for (kind, title, has_left), count in counts.items():
            where = ", on what was dropped" if has_left and kind not in SEPARATING_KINDS else ""
            vessel.events.append((ut, f"{_EVENTS[str(kind)]}: {count} {title}{where}"))
        return debris

    def drop_failed_parts(self, vessel: Vessel, ut: float) -> None:
        """What hung from a part goes with it, and the root takes the vessel."""
        for part, cause in vessel.failing.items():
            if part not in vessel.craft.parts or vessel.destroyed is not None:
                continue
            vessel.events.append((ut, f"part lost: {part.keys.title} {cause}"))
            if part is vessel.craft.root:
                vessel.destroyed = f"its {part.keys.title} {cause}"
                vessel.craft.propulsion.idle()
            else:
                lost, *_ = self._separate(vessel, partial(vessel.craft.lose, part), (), ut)
                lost.destroyed = f"it {cause}"
        vessel.failing.clear()

    def _separate(
        self, vessel: Vessel, split: Callable[[], list[Craft]], fired: Sequence[Part], ut: float
    ) -> list[Drifter]:
        craft = vessel.craft
        before = vessel.path(ut), craft.balance.centre
        pieces = split()
        vessel.take_up_figures()
        debris, recoil = [], ZERO
        for piece in pieces:
            impulse = _ejection(piece, craft, fired) if fired else ZERO
            recoil = subtract(recoil, impulse)
            drifter = Drifter(
                f"{vessel.name} Debris", path_of(piece, vessel, impulse, *before), piece
            )
            self.dropped.update(dict.fromkeys(piece.parts, drifter))
            debris.append(drifter)
        self.debris += debris
        if pieces or craft.balance.centre != before[1]:
            path = path_of(craft, vessel, recoil, *before)
            vessel.move_to(path.position, path.velocity)
            vessel.is_settling = vessel.stands_free
        return debris


def set_apart(vessel: Vessel) -> None:
    """For one of two vessels that were one: it gives up the changing state that they would share.

    The craft and the controls are the caller's to divide.
    """
    vessel.rotation, vessel.legs = copy(vessel.rotation), copy(vessel.legs)
    vessel.failing, vessel.events, vessel.touchdowns = {}, [], []
    vessel.gimbal = vessel.sensors = None


def path_of(piece: Craft, vessel: Vessel, impulse: Vector, whole: Path, centre: Vector) -> Path:
    """Each piece goes on from its own centre of mass, so the vessel's position jumps."""
    if not (mass := piece.balance.mass):
        return whole
    offset = rotate(vessel.rotation.attitude, subtract(piece.balance.centre, centre))
    velocity = add(whole.velocity, cross(vessel.angular_velocity, offset))
    if not whole.landed:
        velocity = add_scaled(velocity, rotate(vessel.rotation.attitude, impulse), 1 / mass)
    return Path(whole.body, add(whole.position, offset), velocity, whole.epoch, whole.landed)


def _ejection(piece: Craft, rest: Craft, fired: Sequence[Part]) -> Vector:
    """The impulse on a piece that comes away, in vessel axes."""
    root = piece.root
    staying = (part for part in fired if part.keys.stays or part.keys.plate)
    separator = root if root in fired and root.keys.impulse else next(staying, root)
    impulse = separator.keys.impulse
    if root.is_radial:
        return (impulse * math.cos(root.azimuth), 0.0, impulse * math.sin(root.azimuth))
    return scale(NOSE, math.copysign(impulse, piece.balance.centre[1] - rest.balance.centre[1]))
