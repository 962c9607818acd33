"""Reads the height of the ground, and finds a body's highest, which kRPC does not tell."""

import math
from collections.abc import Sequence
from statistics import median
from typing import Any

from autopilot import vectors
from autopilot.ksp.rpc.batch import Batch, optional
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.telemetry.decoding import swap_handedness
from autopilot.vectors import Vector

# So many places are spread evenly over the body, and so many round the likeliest orbit, where a
# narrow ridge would matter most. For the usual height alone, one in THINNING of the latter will do.
SPREAD, RING, THINNING = 150, 250, 8
# From each of the highest few, the survey climbs this many times, in ever shorter strides.
CLIMBERS, CLIMBS, FIRST_STRIDE = 4, 4, math.radians(5)
# The survey may have missed the very top by this share.
UNSEEN_SHARE = 0.05
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))

Place = tuple[float, float]
"""A latitude and a longitude."""


def read_heights(
    connection: Connection, body: Any, places: Sequence[Place], under_the_sea: bool = False
) -> tuple[float, ...]:
    with connection.calls("reading the terrain"):
        # The surface stops at sea level even where there is no sea, and the bedrock does not.
        dry = (under_the_sea or not body.has_atmosphere) and optional(
            lambda: body.bedrock_height(0, 0), None
        ) is not None
    height, batch = (
        body.bedrock_height if dry else body.surface_height,
        Batch(connection, "reading the terrain"),
    )
    reads = [batch.call(height, *map(math.degrees, place)) for place in places]
    batch.run()
    return tuple(read.value for read in reads)


def survey_ground(connection: Connection, body: Any, visitor: Any) -> tuple[float, float]:
    """The highest ground, and the usual height under the orbit of `visitor` or the equator."""
    spread = [
        (math.asin(2 * (index + 0.5) / SPREAD - 1), math.remainder(index * _GOLDEN_ANGLE, math.tau))
        for index in range(SPREAD)
    ]
    places = spread + _ring(connection, body, visitor)
    heights = read_heights(connection, body, places)
    found = list(zip(heights, places, strict=True))
    tops = sorted(found[:SPREAD])[-CLIMBERS:] + sorted(found[SPREAD:])[-1:]
    for climb in range(CLIMBS):
        stride = FIRST_STRIDE / 3**climb
        strides = [(stride, 0.0), (-stride, 0.0), (0.0, stride), (0.0, -stride)]
        around = [(north + up, east + along) for _, (north, east) in tops for up, along in strides]
        tried = list(zip(read_heights(connection, body, around), around, strict=True))
        tops = [max(top, *tried[4 * index : 4 * index + 4]) for index, top in enumerate(tops)]
    return max(max(tops)[0], 0.0) * (1 + UNSEEN_SHARE), median(heights[SPREAD:])


def usual_ground(connection: Connection, body: Any, visitor: Any) -> float:
    """The usual height that `survey_ground` gives, from fewer places."""
    return median(read_heights(connection, body, _ring(connection, body, visitor)[::THINNING]))


def _ring(connection: Connection, body: Any, visitor: Any) -> list[Place]:
    up: Vector = (1.0, 0.0, 0.0)
    motion = vectors.ZERO
    if visitor is not None:
        with connection.calls("reading the vessel"):
            frame = body.reference_frame
            up = vectors.unit(swap_handedness(visitor.position(frame)))
            motion = vectors.reject(swap_handedness(visitor.velocity(frame)), up)
    east = vectors.unit(vectors.cross((0.0, 0.0, 1.0), up), (1.0, 0.0, 0.0))
    ahead = vectors.unit(vectors.add(motion, east))  # a vessel at rest will launch eastward
    angles = (math.tau * index / RING for index in range(RING))
    ring = (vectors.add_scaled(vectors.scale(up, math.cos(a)), ahead, math.sin(a)) for a in angles)
    return [(math.atan2(z, math.hypot(x, y)), math.atan2(y, x)) for x, y, z in ring]
