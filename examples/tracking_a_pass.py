"""The frames library, without the game: a vessel passes the launch pad, and aims its nose at it."""

import numpy as np

from autopilot import frames

pad = (*np.radians([-0.0972, -74.5577]), 72.4)
longitudes = np.arange(-95, -50, 10)
vessel = (np.radians(3), np.radians(longitudes), 100e3)

heading, pitch, distance = frames.aer_from_geodetic(vessel, pad, frames.KERBIN)
level_and_east = frames.navball_matrix(np.radians(90), 0, 0)
theta, phi = frames.roll_axis_polar(level_and_east, frames.navball_direction(heading, pitch))

print("longitude  range km  heading    pitch    theta      phi")
for row in zip(longitudes, distance / 1000, *np.degrees([heading, pitch, theta, phi]), strict=True):
    print("".join(f"{value:9.1f}" for value in row))
