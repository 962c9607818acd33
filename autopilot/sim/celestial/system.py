"""The stock game's 17 bodies, with the figures that Kopernicus/kittopia-dumps records."""

import math
import struct

from autopilot.orbits.kepler import Elements, mean_motion
from autopilot.sim.celestial import air_curves
from autopilot.sim.celestial.atmosphere import Atmosphere
from autopilot.sim.celestial.bodies import Body, BodyOrbit, Relief

LOCKED = None
"""A day as long as the orbit."""
_TURNING_WORLD = 100_000.0


def satellite(
    name: str,
    parent: Body,
    mu: float,
    radius_km: float,
    day: tuple[float | None, float],
    orbit: tuple[float, ...],
    rails_km: tuple[float, ...],
    relief: Relief | None,
    air: Atmosphere | None = None,
) -> Body:
    """`day` is its length and the degrees turned at time 0. `orbit` is the semi-major axis in km,
    the eccentricity, the three angles in degrees, and the mean anomaly in radians."""
    (axis_km, eccentricity, *degrees, anomaly), (length, turned) = orbit, day
    axis = 1000 * axis_km
    inclination, node, argument = map(math.radians, degrees)
    elements = Elements(axis, eccentricity, inclination, node, argument, _single(anomaly))
    depth = air.depth if air else 0.0
    return Body(
        name,
        mu,
        1000.0 * radius_km,
        length or math.tau / mean_motion(parent.mu, axis),
        math.radians(turned),
        axis * math.pow(mu / parent.mu, 0.4),
        rails_km,
        depth,
        air,
        BodyOrbit(parent, elements),
        max(_TURNING_WORLD, 1.1 * depth),
        relief,
    )


def _single(value: float) -> float:
    """The game holds most elements as float32."""
    return float(struct.unpack("f", struct.pack("f", value))[0])


_LIKE_KERBIN, _LIKE_THE_MUN = (30, 30, 60, 120, 240, 480, 600), (5, 5, 10, 25, 50, 100, 200)
_LIKE_MOHO, _LIKE_VALL = (10, 10, 30, 50, 100, 200, 300), (24.5, 24.5, 24.5, 40, 60, 80, 100)

SUN = Body(
    name="Sun",
    mu=1.17233279483e18,
    radius=261_600_000.0,
    rotation_period=432_000.0,
    initial_rotation=0.0,
    sphere_of_influence=math.inf,
    rails_altitudes_km=(3270, 3270, 6540, 13080, 26160, 52320, 65400),
    atmosphere_depth=600_000.0,
)
# fmt: off
KERBIN = satellite(
    "Kerbin", SUN, 3.5316e12, 600, (21_549.425183, 90), (13_599_840.256, 0, 0, 0, 0, 3.14),
    _LIKE_KERBIN, Relief(6768, -1400, 2.5, has_sea=True), air_curves.KERBIN)
_EVE = satellite(
    "Eve", SUN, 8.17173022921e12, 700, (80_500, 0),
    (9_832_684.544, _single(0.01), _single(2.1), 15, 0, 3.14),
    _LIKE_KERBIN, Relief(7541, -1800, 1.8, has_sea=True), air_curves.EVE)
_DUNA = satellite(
    "Duna", SUN, 3.01363211975e11, 320, (65_517.859375, 90),
    (20_726_155.264, _single(0.051), _single(0.06), 135.5, 0, 3.14),
    (30, 30, 60, 100, 300, 600, 800), Relief(8268, 0, 1.4), air_curves.DUNA)
_JOOL = satellite(
    "Jool", SUN, 2.82528004210e14, 6000, (36_000, 0),
    (68_773_560.32, _single(0.05), _single(1.304), 52, 0, 0.1),
    (0, 15, 60, 150, 300, 600, 1200), None, air_curves.JOOL)
_ALL = (
    SUN,
    KERBIN,
    satellite("Mun", KERBIN, 6.51383975208e10, 200, (LOCKED, 230), (12_000, 0, 0, 0, 0, 1.7),
              _LIKE_THE_MUN, Relief(7059, -250, 1.3)),
    satellite("Minmus", KERBIN, 1.76580002631e9, 60, (40_400, 230), (47_000, 0, 6, 78, 38, 0.9),
              (3, 3, 6, 12, 24, 48, 60), Relief(5724, -700, 1.6, has_flats=True)),
    satellite("Moho", SUN, 1.68609378655e11, 250, (1_210_000, 190),
              (5_263_138.304, _single(0.2), 7, 70, 15, 3.14), _LIKE_MOHO, Relief(6818, 0, 1.5)),
    _EVE,
    satellite("Gilly", _EVE, 8.289449815e6, 13, (28_255, 5),
              (31_500, _single(0.55), 12, 80, 10, 0.9),
              (8, 8, 8, 20, 40, 80, 100), Relief(6401, 1500, 1.0)),
    _DUNA,
    satellite("Ike", _DUNA, 1.85683685731e10, 130, (LOCKED, 0),
              (3200, _single(0.03), _single(0.2), 0, 0, 1.7),
              _LIKE_THE_MUN, Relief(12_738, 0, 1.8)),
    satellite("Dres", SUN, 2.14844886e10, 138, (34_800, 25),
              (40_839_348.203, 0.145, 5, 280, 90, 3.14), _LIKE_MOHO, Relief(5670, 0, 1.4)),
    _JOOL,
    satellite("Laythe", _JOOL, 1.96200002924e12, 500, (LOCKED, 90), (27_184, 0, 0, 0, 0, 3.14),
              _LIKE_KERBIN, Relief(6079, -2800, 2.5, has_sea=True), air_curves.LAYTHE),
    satellite("Vall", _JOOL, 2.07481499474e11, 300, (LOCKED, 0), (43_152, 0, 0, 0, 0, 0.9),
              _LIKE_VALL, Relief(7985, -400, 1.8)),
    satellite("Tylo", _JOOL, 2.8252800421e12, 600, (LOCKED, 0),
              (68_500, 0, _single(0.025), 0, 0, 3.14), _LIKE_KERBIN, Relief(12_904, 0, 2.2)),
    satellite("Bop", _JOOL, 2.486834944e9, 65, (LOCKED, 230),
              (128_500, _single(0.235), 15, 10, 25, 0.9), _LIKE_VALL, Relief(21_757, 2000, 1.3)),
    satellite("Pol", _JOOL, 7.2170208e8, 44, (LOCKED, 25), (179_890, 0.17085, 4.25, 2, 15, 0.9),
              (5, 5, 5, 8, 12, 30, 90), Relief(4891, -600, 1.3)),
    satellite("Eeloo", SUN, 7.4410814527e10, 210, (19_460, 25),
              (90_118_820, 0.26, 6.15, 50, 260, 3.14),
              (4, 4, 20, 30, 40, 70, 150), Relief(3797, -400, 1.2)),
)
# fmt: on
BODIES = {body.name: body for body in _ALL}
