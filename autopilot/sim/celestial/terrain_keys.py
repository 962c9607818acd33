"""The `terrain` key of a scenario file."""

from typing import Annotated

from pydantic import Field

from autopilot.files.model import FileModel
from autopilot.files.units import Degrees, Length, Whole, one_of
from autopilot.sim.celestial.system import BODIES

BodyName = Annotated[str, one_of("body", BODIES)]
Latitude = Annotated[Degrees, Field(ge=-90, le=90)]
_Height = Annotated[Length, Field(ge=-10_000, le=20_000)]
_Extent = Annotated[Length, Field(ge=100, le=1e7)]


class RidgeKeys(FileModel):
    """Added to the ground. The place is the middle of its crest."""

    latitude: Latitude = 0.0
    longitude: Degrees
    height: _Height
    width: _Extent
    """From foot to foot."""
    length: _Extent = 100_000.0
    heading: Degrees = 0.0
    """Of the crest."""


class TerrainKeys(FileModel):
    seed: Whole = 0
    """For the hills of every body."""
    body: BodyName | None = None
    """The one that `flat` and `ridges` are for; the start's, if none is given."""
    flat: _Height | None = None
    ridges: Annotated[tuple[RidgeKeys, ...], Field(max_length=100)] = ()
