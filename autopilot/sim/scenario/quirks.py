"""The `quirks` key of a scenario file."""

import random
from typing import Annotated

from pydantic import BeforeValidator, Field, model_validator

from autopilot.files import units
from autopilot.files.model import FileModel
from autopilot.sim.craft.keys.part import StageNumber
from autopilot.sim.craft.keys.per_axis import LARGEST_TORQUE, FullTorque, Inertia, PerAxis
from autopilot.sim.physics.control_point import CONTROL_POINTS
from autopilot.sim.physics.warp import FASTEST_PHYSICS_WARP, RAILS_RATES
from autopilot.sim.scenario.faults import FaultKeys

_Hertz = Annotated[float, BeforeValidator(units.Kind("a frequency", "Hz", {"Hz": 1}).parse)]
_RailsFactor = Annotated[units.Whole, Field(ge=0, lt=len(RAILS_RATES))]
_PhysicsRate = Annotated[units.Whole, Field(ge=1, le=FASTEST_PHYSICS_WARP)]
_Facing = Annotated[str, units.one_of("control point", CONTROL_POINTS)]
_Factor = Annotated[units.Number, Field(ge=0, le=100)]
_SignedTorque = Annotated[units.Torque, Field(ge=-LARGEST_TORQUE, le=LARGEST_TORQUE)]


class GimbalKeys(FileModel):
    torque: FullTorque
    """At full thrust."""
    response_speed: Annotated[units.Number, Field(gt=0)] | None = None
    """Per second. None is instant, as most of the game's gimbals are."""


class BendingKeys(FileModel):
    frequency: Annotated[_Hertz, Field(ge=0.1, le=100)]
    damping: Annotated[units.Fraction, Field(lt=1)] = 0.02
    coupling: Annotated[units.Number, Field(ge=-100, le=100)] = 1.0
    """Negative where the sensing part swings against the torque."""
    attitude_share: units.Fraction = 1.0


class TorqueFactor(PerAxis):
    """True over reported. One number stands for all three axes."""

    pitch: _Factor = 1.0
    roll: _Factor = 1.0
    yaw: _Factor = 1.0

    @classmethod
    def expand(cls, value: object) -> object:
        return value if isinstance(value, dict) else dict.fromkeys(cls.model_fields, value)


class OutsideTorque(PerAxis):
    """Fixed in the vessel. Positive is nose up, right wing down and nose right."""

    at: units.Duration = 0.0
    pitch: _SignedTorque = 0.0
    roll: _SignedTorque = 0.0
    yaw: _SignedTorque = 0.0


class Change(FileModel):
    """New values from one tick to the next, as at staging. Those left out stay."""

    at: units.Duration
    inertia: Inertia | None = None
    wheel_torque: FullTorque | None = None
    gimbal_torque: FullTorque | None = None


class Pause(FileModel):
    at: units.Duration
    """Game time."""
    duration: units.Duration
    """Wall time."""


class TimeJump(FileModel):
    """Game time leaps ahead between two ticks, with the vessel on rails."""

    at: units.Duration
    by: Annotated[units.Duration, Field(le=1e10)]


class Bounce(FileModel):
    """A vessel that stands on the ground, or in clamps, hops straight up."""

    at: units.Duration = 0.0
    speed: Annotated[units.Speed, Field(gt=0, le=100)]


class PlayerAction(FileModel):
    """What the player does by hand, at a game time."""

    at: units.Duration = 0.0
    rails_warp: _RailsFactor | None = None
    physics_warp: _PhysicsRate | None = None
    control_point: _Facing | None = None
    sas: units.Flag | None = None
    press: units.Text = ""
    """The label of a button that a client has put on the screen."""
    move: units.Text = ""
    """The id of the parts whose icons are dragged."""
    to_stage: StageNumber | None = None
    new_stage: StageNumber | None = None
    """Adds a stage with this number, which takes the parts that are moved."""

    @model_validator(mode="after")
    def _check_move(self) -> "PlayerAction":
        if self.to_stage is not None and self.new_stage is not None:
            raise ValueError("give either 'to_stage' or 'new_stage', not both")
        if self.new_stage is None and bool(self.move) != (self.to_stage is not None):
            raise ValueError("'move' goes with 'to_stage' or 'new_stage'")
        return self


class ThrottleOverride(FileModel):
    """Another mod accepts each write of the throttle, and puts its own level in its place."""

    at: units.Duration = 0.0
    level: units.Fraction
    reads_back: units.Flag = True
    """Whether `control.throttle` shows it."""


class BoxKeys(FileModel):
    """What is wrong with the vessel's bounding box."""

    misses_legs: units.Flag = False
    scale: Annotated[units.Number, Field(ge=1, le=1e9)] = 1.0
    """About the centre of mass."""


Event = Change | OutsideTorque | Pause | TimeJump | Bounce | PlayerAction | ThrottleOverride


class Quirks(FileModel):
    seed: units.Whole = 0
    gimbal: GimbalKeys | None = None
    bending: BendingKeys | None = None
    rate_noise: Annotated[units.DegreesPerSecond, Field(ge=0, le=3000)] = 0.0
    """The standard deviation on each axis."""
    torque_factor: TorqueFactor = TorqueFactor()
    rcs_overstated: Annotated[units.Number, Field(ge=0.01, le=100)] = 1.0
    """The thrusters' force and torque are reported so many times higher again."""
    packed_ahead: units.Flag = True
    """A vessel that is too far off for physics is reported where it will be a tick later."""
    outside_torque: OutsideTorque | None = None
    changes: tuple[Change, ...] = ()
    command_jitter: Annotated[units.Whole, Field(ge=0, le=50)] = 0
    """The most ticks that a command takes on top of the command delay."""
    dropped_ticks: Annotated[units.Fraction, Field(le=0.9)] = 0.0
    """The share of ticks that are not streamed."""
    pause: Pause | None = None
    physics_warp: _PhysicsRate = 1
    rails_warp_cap: _RailsFactor = len(RAILS_RATES) - 1
    """The highest factor that the game grants. kRPC's own checks do not know of it."""
    loses_encounters: units.Flag = False
    """On rails the game foresees no change of sphere, and so does not slow down for one."""
    time_jump: TimeJump | None = None
    bounce: Bounce | None = None
    bounding_box: BoxKeys = BoxKeys()
    community_fixes: units.Flag = True
    """The common bug-fix mod, under which a vessel on rails reports no inertia."""
    control_point: _Facing = "forward"
    throttle_override: ThrottleOverride | None = None
    player: Annotated[tuple[PlayerAction, ...], Field(max_length=100)] = ()
    faults: Annotated[tuple[FaultKeys, ...], Field(max_length=100)] = ()

    def events(self) -> list[Event]:
        single = self.throttle_override, self.outside_torque, self.pause, self.time_jump
        given: list[Event | None] = [*self.changes, *self.player, *single, self.bounce]
        return sorted(filter(None, given), key=lambda event: event.at)

    def dice(self, purpose: str) -> random.Random:
        """A sequence for each purpose, so that one quirk never changes another's draws."""
        return random.Random(f"{self.seed} {purpose}")
