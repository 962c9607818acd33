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
    Number,
    Text,
    Torque,
    Whole,
    one_of,
)
from autopilot.sim.bodies import BODIES
from autopilot.vectors import Vector

VERSION = 1
# The upper limits are far above any craft; they keep the arithmetic finite.
_Inertia = Annotated[Number, Field(ge=1e-3, le=1e15)]
_WheelTorque = Annotated[Torque, Field(ge=0, le=1e12)]
_Rate = Annotated[DegreesPerSecond, Field(ge=-3000, le=3000)]


class _PerAxis(FileModel):
    pitch: float
    roll: float
    yaw: float

    def triple(self) -> Vector:
        """In the order of the vessel's x, y and z."""
        return (self.pitch, self.roll, self.yaw)


class Inertia(_PerAxis):
    pitch: _Inertia
    roll: _Inertia
    yaw: _Inertia


class WheelTorque(_PerAxis):
    pitch: _WheelTorque
    roll: _WheelTorque
    yaw: _WheelTorque


class Rates(_PerAxis):
    """Positive is nose up, right wing down and nose right."""

    pitch: _Rate = 0.0
    roll: _Rate = 0.0
    yaw: _Rate = 0.0


class Craft(FileModel):
    name: Text = "Vessel"
    mass: Annotated[Mass, Field(ge=1e-3, le=1e12)]
    inertia: Inertia
    wheel_torque: WheelTorque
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


def load_scenario(name_or_path: str) -> Scenario:
    """A scenario file, or a bundled scenario by name. Raises FileError."""
    return load_model(find_scenario(name_or_path), Scenario)
