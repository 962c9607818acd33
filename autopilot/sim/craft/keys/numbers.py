"""Lists of plain numbers, as the game's own files have them."""

import math
from typing import Annotated

from pydantic import AfterValidator, Field

from autopilot.files.units import Length, Number


def _of_unit_length(values: tuple[float, ...]) -> tuple[float, ...]:
    if (length := math.hypot(*values)) < 1e-6:
        raise ValueError("the numbers may not all be zero")
    return tuple(value / length for value in values)


# The upper limits are far above any craft; they keep the arithmetic finite.
Signed = Annotated[Number, Field(ge=-1e6, le=1e6)]
Amount = Annotated[Number, Field(ge=0, le=1e6)]
Positive = Annotated[Number, Field(ge=1e-6, le=1e6)]
_Offset = Annotated[Length, Field(ge=-10_000, le=10_000)]

Offset = tuple[_Offset, _Offset, _Offset]
Direction = Annotated[tuple[Signed, Signed, Signed], AfterValidator(_of_unit_length)]
Turn = Annotated[tuple[Signed, Signed, Signed, Signed], AfterValidator(_of_unit_length)]
