"""What a step asks for on each tick, and what then goes to the vessel."""

from collections.abc import Callable, Generator
from typing import Literal, NamedTuple

from autopilot.state.requests import Job, Request
from autopilot.state.telemetry import Telemetry
from autopilot.vectors import ZERO, Vector


class Needs(NamedTuple):
    """What a mission must know beyond the attitude, and the flight so gets ready beforehand."""

    craft: bool = False
    target: bool = False
    planner: bool = False
    nodes: bool = False
    vessels: bool = False


class Aim(NamedTuple):
    """Where the vessel should point, in the inertial frame."""

    nose: Vector
    belly: Vector | None = None
    """None leaves the roll angle free; its rate is still damped."""


Target = Callable[[Telemetry], Aim | None]
"""An aim that follows the flight, such as prograde. With None, the rotation is only damped."""


RcsUse = Literal["as found", "to push", "to push and turn"]


class Sighting(NamedTuple):
    """The other vessel's docking port, seen from ours."""

    theta: float
    phi: float
    """In the roll-axis polar frame of our port."""
    range: float
    closing: float


class Setpoint(NamedTuple):
    """What a step asks for on one tick. A field left at None stays as it was."""

    target: Target | None = None
    throttle: float | None = None
    switches: tuple[tuple[str, bool], ...] = ()
    waiting_for: str = ""
    note: str = ""
    """Something to tell the player, once."""
    stage: bool = False
    warp: int | None = None
    """The game's rails warp factor."""
    request: Request | None = None
    job: Job | None = None
    coasting: bool = False
    """Nothing needs steering on this tick, so the game may be on rails."""
    is_delicate: bool = False
    """The steering cannot bear the long ticks of physics warp now."""
    hurry: int = 1
    """The rate of physics warp at which this may safely be flown."""
    objection: str = ""
    """Why what comes next should not be flown. It ends the step only if the vessel is safe."""
    alarm: str = ""
    """Why the step must end for the vessel to be saved. A forced flight is only told of either."""
    hands_off: bool = False
    """The stick is left centred on this tick."""
    miss: tuple[float, float] | None = None
    """Where it would land if it were steered no more: north and east of the place asked for."""
    rcs_use: RcsUse | None = None
    push: Vector = ZERO
    """The thrusters' inputs on this tick, along the stick axes."""
    trim: Vector = ZERO
    """Added to the stick on this tick, against the torque of that push."""
    port: Sighting | None = None


Run = Generator[Setpoint, Telemetry, Telemetry]
"""A step under way. It yields a setpoint, is sent the next tick's telemetry, and returns the
last telemetry it was sent, so that what follows starts on the same tick."""


class Command(NamedTuple):
    """What goes to the vessel. Axes run from -1 to 1, the throttle from 0 to 1."""

    pitch: float = 0.0
    yaw: float = 0.0
    roll: float = 0.0
    throttle: float | None = None
    """None leaves the player's lever alone."""
    switches: tuple[tuple[str, bool], ...] = ()
    stage: bool = False
    warp: int | None = None
    request: Request | None = None
    put_back: tuple[tuple[str, bool], ...] = ()
    """Switches to set when the flight ends, however it does."""
    physics_warp: int | None = None
    """The rate to ask for."""
    push: Vector = ZERO
    """Toward the right, the belly and the nose."""

    @property
    def sets_warp(self) -> bool:
        return self.warp is not None or self.physics_warp is not None
