"""The scenario file: a vessel and where it starts. Values are SI, with angles in degrees."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field, model_validator

from autopilot.files.model import Fault, FileModel, refusal
from autopilot.files.text import match, unknown
from autopilot.files.units import Duration, Flag, Fraction, Text, Whole
from autopilot.sim.celestial.atmosphere import MEAN_WARMTH
from autopilot.sim.celestial.system import BODIES
from autopilot.sim.celestial.terrain_keys import TerrainKeys
from autopilot.sim.craft.keys.vessel import CraftKeys
from autopilot.sim.scenario.quirks import Quirks
from autopilot.sim.scenario.server import ServerKeys
from autopilot.sim.scenario.starts import (
    Attitude,
    InFlight,
    NodeKeys,
    Orbit,
    OtherVessel,
    Pad,
    Rates,
    Target,
    grounds_of,
)

VERSION = 1
LONGEST_DELAY = 50
MOST_NODES = 100


class Switches(FileModel):
    sas: Flag = False
    rcs: Flag = False
    gear: Flag = False
    lights: Flag = False
    brakes: Flag = False
    abort: Flag = False
    legs: Flag = False
    solar_panels: Flag = False
    antennas: Flag = False
    radiators: Flag = False
    cargo_bays: Flag = False


class Scenario(FileModel):
    version: Annotated[Whole, Field(ge=1, le=VERSION)] = VERSION
    name: Text = ""
    description: Text = ""
    vessel: CraftKeys
    orbit: Orbit | None = None
    pad: Pad | None = None
    flight: InFlight | None = None
    ut: Annotated[Duration, Field(le=1e10)] = 0.0
    """The game time at the start. Every `at` counts from it."""
    terrain: TerrainKeys = TerrainKeys()
    stages_fired: Annotated[Whole, Field(ge=0)] = 0
    attitude: Attitude = Attitude()
    rates: Rates = Rates()
    throttle: Fraction = 0.0
    switches: Switches = Switches()
    nodes: Annotated[tuple[NodeKeys, ...], Field(max_length=MOST_NODES)] = ()
    career: Flag = False
    """An early career game, whose tracking station cannot plan nodes yet."""
    target: Target | None = None
    others: Annotated[tuple[OtherVessel, ...], Field(max_length=20)] = ()
    """More vessels, which are not the target."""
    warmth: Fraction = MEAN_WARMTH
    """Of the air: 0 at night, 1 at the hottest hour."""
    command_delay: Annotated[Whole, Field(ge=1, le=LONGEST_DELAY)] = 1
    """Ticks from a streamed state to the first physics step that can use the answer to it."""
    quirks: Quirks = Quirks()
    server: ServerKeys = ServerKeys()

    def start(self) -> Orbit | Pad | InFlight:
        given = self.orbit or self.pad or self.flight
        return given or (Pad() if self.vessel.parts else Orbit(altitude=100_000.0))

    @model_validator(mode="after")
    def _check_together(self) -> "Scenario":
        if faults := [*self._start_faults(), *self._quirk_faults()]:
            raise refusal(faults)
        return self

    def _start_faults(self) -> Iterator[Fault]:
        start, stages = self.start(), self.vessel.stage_count()
        for key in [key for key in ("orbit", "pad", "flight") if getattr(self, key)][1:]:
            yield Fault((key,), "give only one of 'orbit', 'pad' and 'flight'")
        if isinstance(start, Pad):
            if self.attitude != Attitude() or self.rates != Rates():
                key = "rates" if self.attitude == Attitude() else "attitude"
                yield Fault((key,), "a vessel on the pad stands upright; 'pad' has a 'roll'")
        elif self.vessel.is_clamped_at(stages - self.stages_fired):
            yield Fault(("vessel",), "launch clamps need a 'pad', or their stage in 'stages_fired'")
        if isinstance(start, InFlight) and start.altitude is not None:
            ground = grounds_of(self.terrain, start)[BODIES[start.body]]
            if start.altitude <= (surface := ground.surface_at(start.latitude, start.longitude)):
                cause = f"the surface there is at {surface:.0f} m; 'height' counts from it"
                yield Fault(("flight", "altitude"), cause)
        if self.stages_fired > stages:
            yield Fault(("stages_fired",), f"the vessel has only {stages} stages")
        if self.career and self.nodes:
            yield Fault(("nodes",), "a 'career' game has no nodes")

    def _quirk_faults(self) -> Iterator[Fault]:
        quirks = self.quirks
        if quirks.gimbal is not None and not self.vessel.thrust:
            yield Fault(
                ("quirks", "gimbal"),
                "a gimbal needs an engine: give the vessel a 'thrust', "
                "or among 'parts' give an engine its own 'gimbal'",
            )
        staged = [keys.id for keys in self.vessel.parts if keys.id and keys.stage is not None]
        for index, action in enumerate(quirks.player):
            if action.move and not match(action.move, staged):
                cause = unknown("id of a staged part", action.move, staged)
                yield Fault(("quirks", "player", index, "move"), cause)
        if quirks.gimbal is None and any(change.gimbal_torque for change in quirks.changes):
            yield Fault(
                ("quirks", "changes"),
                "a change of 'gimbal_torque' needs a 'gimbal' among the quirks",
            )
