"""Frames that stand on a place: east-north-up and its kin, the launch frame, and lines of sight.

Each matrix takes a planet-fixed vector into the local frame; its transpose goes back.
"""

import numpy as np
from numpy.typing import ArrayLike

from autopilot.frames import _arrays
from autopilot.frames.geodesy import Ellipsoid, fixed_from_geodetic, geodetic_from_fixed
from autopilot.frames.rotations import frame_rotation

Place = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Latitude, longitude and height."""


def enu_matrix(latitude: ArrayLike, longitude: ArrayLike) -> _arrays.Array:
    """To east, north, up."""
    latitude, longitude = _arrays.scalars(latitude=latitude, longitude=longitude)
    cos_lat, sin_lat = np.cos(latitude), np.sin(latitude)
    cos_lon, sin_lon = np.cos(longitude), np.sin(longitude)
    return _arrays.pack_matrix(
        (-sin_lon, cos_lon, 0),
        (-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat),
        (cos_lat * cos_lon, cos_lat * sin_lon, sin_lat),
    )


def ned_matrix(latitude: ArrayLike, longitude: ArrayLike) -> _arrays.Array:
    """To north, east, down."""
    east, north, up = np.moveaxis(enu_matrix(latitude, longitude), -2, 0)
    return np.stack([north, east, -up], axis=-2)


def nue_matrix(latitude: ArrayLike, longitude: ArrayLike) -> _arrays.Array:
    """To north, up, east."""
    return enu_matrix(latitude, longitude)[..., [1, 2, 0], :]


def launch_matrix(latitude: ArrayLike, longitude: ArrayLike, azimuth: ArrayLike) -> _arrays.Array:
    """To downrange along `azimuth`, up, and crossrange to the right."""
    latitude, longitude, azimuth = _arrays.scalars(
        latitude=latitude, longitude=longitude, azimuth=azimuth
    )
    return frame_rotation("y", -azimuth) @ nue_matrix(latitude, longitude)


def enu_from_geodetic(origin: Place, target: Place, ellipsoid: Ellipsoid) -> _arrays.Array:
    """Where `target` lies east of, north of and above `origin`."""
    origin, target = _place("origin", origin), _place("target", target)
    start, end = fixed_from_geodetic(*origin, ellipsoid), fixed_from_geodetic(*target, ellipsoid)
    _arrays.matching(origin=start.shape[:-1], target=end.shape[:-1])
    return _arrays.times(enu_matrix(*origin[:2]), end - start)


def geodetic_from_enu(
    origin: Place, offset: ArrayLike, ellipsoid: Ellipsoid
) -> tuple[_arrays.Array, _arrays.Array, _arrays.Array]:
    """The place at `offset`, east, north and up, from `origin`."""
    origin, offset = _place("origin", origin), _arrays.numbers("offset", offset, 3)
    start = fixed_from_geodetic(*origin, ellipsoid)
    _arrays.matching(origin=start.shape[:-1], offset=offset.shape[:-1])
    return geodetic_from_fixed(
        start + _arrays.times(_arrays.transposed(enu_matrix(*origin[:2])), offset), ellipsoid
    )


def aer_from_geodetic(
    origin: Place, target: Place, ellipsoid: Ellipsoid
) -> tuple[_arrays.Array, _arrays.Array, _arrays.Array]:
    """The azimuth, from 0 to 2π, elevation and slant range of `target` seen from `origin`."""
    east, north, up = _arrays.components(enu_from_geodetic(origin, target, ellipsoid))
    level = np.hypot(east, north)
    return _arrays.compass(east, north), np.arctan2(up, level), np.hypot(level, up)


def geodetic_from_aer(
    origin: Place,
    azimuth: ArrayLike,
    elevation: ArrayLike,
    slant_range: ArrayLike,
    ellipsoid: Ellipsoid,
) -> tuple[_arrays.Array, _arrays.Array, _arrays.Array]:
    """The place seen from `origin` at this azimuth, elevation and range."""
    azimuth, elevation, slant_range = _arrays.scalars(
        azimuth=azimuth, elevation=elevation, slant_range=slant_range
    )
    if (slant_range < 0).any():
        raise ValueError("slant_range is negative")
    level = slant_range * np.cos(elevation)
    offset = _arrays.pack(
        level * np.sin(azimuth), level * np.cos(azimuth), slant_range * np.sin(elevation)
    )
    return geodetic_from_enu(origin, offset, ellipsoid)


def _place(name: str, place: Place) -> Place:
    try:
        latitude, longitude, height = place
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be (latitude, longitude, height)") from None
    named = {f"{name} latitude": latitude, f"{name} longitude": longitude, f"{name} height": height}
    latitude, longitude, height = _arrays.scalars(**named)
    return latitude, longitude, height
