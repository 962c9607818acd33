"""The scenario file: a vessel and where it starts. Values are SI, with angles in degrees."""

from typing import Annotated

from pydantic import Field, model_validator

from autopilot.files.bundled import find_scenario
from autopilot.files.model import FileModel
from autopilot.files.reader import load_model
from autopilot.files.units import (
    Degrees,
    DegreesPerSecond,
    Flag,
    Force,
    Fraction,
    Length,
    Mass,
    Text,
    Whole,
    one_of,
)
from autopilot.sim.bodies import BODIES
from autopilot.sim.per_axis import FullTorque, Inertia, PerAxis
from autopilot.sim.quirks.keys import Quirks

VERSION = 1
_Rate = Annotated[DegreesPerSecond, Field(ge=-3000, le=3000)]


class Rates(PerAxis):
    """Positive is nose up, right wing down and nose right."""

    pitch: _Rate = 0.0
    roll: _Rate = 0.0
    yaw: _Rate = 0.0


class Craft(FileModel):
    name: Text = "Vessel"
    mass: Annotated[Mass, Field(ge=1e-3, le=1e12)]
    inertia: Inertia
    wheel_torque: FullTorque
    thrust: Annotated[Force, Field(ge=0, le=1e12)] = 0.0


class Orbit(FileModel):
    """Either `altitude` for a circle, or both `periapsis` and `apoapsis`."""

    body: Annotated[str, one_of("body", BODIES)] = "Kerbin"
    altitude: Length | None = None
    periapsis: Length | None = None
    apoapsis: Length | None = None
    inclination: Annotated[Degrees, Field(ge=0, le=180)] = 0.0
    ascending_node: Degrees = 0.0
    argument_of_periapsis: Degrees = 0.0
    mean_anomaly: Degrees = 0.0

    def apsis_altitudes(self) -> tuple[float, float]:
        if self.altitude is not None and self.periapsis is None and self.apoapsis is None:
            return self.altitude, self.altitude
        if self.altitude is None and self.periapsis is not None and self.apoapsis is not None:
            return self.periapsis, self.apoapsis
        raise ValueError("give either 'altitude', or both 'periapsis' and 'apoapsis'")

    @model_validator(mode="after")
    def _check_apsides(self) -> "Orbit":
        low, high = self.apsis_altitudes()
        body = BODIES[self.body]
        if low > high:
            raise ValueError("the periapsis is above the apoapsis")
        if low < body.atmosphere_depth:
            raise ValueError(
                f"an orbit of {body.name} must stay above its atmosphere, "
                f"which ends at {body.atmosphere_depth / 1000:g} km; this one dips to {low:g} m"
            )
        if body.radius + high >= body.sphere_of_influence:
            raise ValueError(f"the orbit leaves {body.name}'s sphere of influence")
        return self


class Attitude(FileModel):
    """As on the navball."""

    heading: Degrees = 90.0
    pitch: Annotated[Degrees, Field(ge=-90, le=90)] = 0.0
    roll: Degrees = 0.0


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
    vessel: Craft
    orbit: Orbit = Orbit(altitude=100_000.0)
    attitude: Attitude = Attitude()
    rates: Rates = Rates()
    throttle: Fraction = 0.0
    switches: Switches = Switches()
    command_delay: Annotated[Whole, Field(ge=1, le=50)] = 1
    """Ticks from a streamed state to the first physics step that can use the answer to it."""
    quirks: Quirks = Quirks()

    @model_validator(mode="after")
    def _check_gimbal(self) -> "Scenario":
        if self.quirks.gimbal is not None and not self.vessel.thrust:
            raise ValueError("a gimbal needs an engine: give the vessel a 'thrust'")
        if self.quirks.gimbal is None and any(c.gimbal_torque for c in self.quirks.changes):
            raise ValueError("a change of 'gimbal_torque' needs a 'gimbal' among the quirks")
        return self


def load_scenario(name_or_path: str) -> Scenario:
    """A scenario file, or a bundled scenario by name. Raises FileError."""
    return load_model(find_scenario(name_or_path), Scenario)
