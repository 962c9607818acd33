"""The keys of a part that say how it meets the air. Vectors are in the part's own axes."""

from typing import Annotated

from pydantic import Field

from autopilot.files.model import FileModel
from autopilot.files.units import Degrees, Flag, Fraction, Length, Number, one_of
from autopilot.sim.craft.keys.numbers import Amount, Direction, Offset, Positive, Signed
from autopilot.sim.craft.keys.physics import WING_CURVES

AXES = ("pitch", "roll", "yaw")
CubeFaces = Annotated[tuple[Amount, ...], Field(min_length=12, max_length=12)]
"""The area and the coefficient of the faces +x, −x, +y, −y, +z and −z, with nothing attached."""
Kelvin = Annotated[Number, Field(ge=1, le=1e6)]


class AblationKeys(FileModel):
    threshold: Kelvin = 500.0
    loss: Amount = 0.1
    exponent: Annotated[Number, Field(ge=-1e6, le=0)] = -7500.0
    pyrolysis: Amount = 6000.0
    conductivity: Amount = 0.01


class AirKeys(FileModel):
    pointed: Flag | None = None
    cube: CubeFaces | None = None
    """Without one, it follows from the shape."""
    shrouded_cube: CubeFaces | None = None
    """While something is stacked on its −y end."""
    cube_drag: Flag | None = None
    """Unless given, fins, ducts and clamps have none."""
    drag_offset: Offset | None = None
    lift_offset: Offset | None = None
    """Both from its middle."""
    body_lift: Amount = 1.0
    shield_stops_lift: Flag = False
    """No body lift while a lifting heat shield is under it."""

    lift_coefficient: Annotated[Number, Field(ge=0, le=1000)] = 0.0
    lift_direction: Direction = (0.0, 0.0, 1.0)
    lift_curves: Annotated[str, one_of("set of curves", WING_CURVES)] = "wing"
    wing_drag: Flag = True
    one_sided: Flag = False
    """It lifts only while it moves toward its `lift_direction`."""
    perpendicular_lift: Flag = False
    lift_node: Direction | None = None
    """It does not lift while something is stacked on this end."""
    deflection: Annotated[Degrees, Field(ge=0, le=45)] = 0.0
    moving_share: Fraction = 1.0
    actuator_speed: Positive = 25.0
    """In degrees a second."""
    steers: tuple[Annotated[str, one_of("axis", AXES)], ...] = AXES

    shell: Annotated[tuple[tuple[Signed, Amount], ...], Field(max_length=100)] = ()
    """A fairing's height above its middle and radius, upward. Without it, it fits the payload."""
    encloses: Flag = False
    """A closed bay, which shields the parts whose middles are inside it."""

    open_pressure: Annotated[Number, Field(gt=0, le=10)] = 0.04
    """In atmospheres: where an armed parachute half opens."""
    open_height: Annotated[Length, Field(ge=0)] = 1000.0
    """Above the ground: where it opens fully."""
    open_when_safe: Flag = True
    canopy_area: Positive | None = None
    """Cd·A in m², fully open and slow."""
    canopy_sides: tuple[Positive, Positive, Positive, Positive] | None = None
    """The area and the coefficient of a side of its cube: half open, and then open."""
    opening_rates: tuple[Positive, Positive] = (0.5, 0.12)
    canopy_max_temperature: Kelvin = 650.0
    canopy_heat_base: Amount = 1.0

    max_temperature: Kelvin = 2000.0
    max_skin_temperature: Kelvin | None = None
    emissivity: Fraction = 0.4
    thermal_mass: Positive = 1.0
    """A factor on the usual specific heat."""
    skin_mass: Positive = 1.0
    """In kg/m²."""
    skin_conduction: Amount = 1.0
    conductivity: Amount = 0.12
    ablation: AblationKeys = AblationKeys()

    @property
    def skin_limit(self) -> float:
        return self.max_skin_temperature or self.max_temperature
