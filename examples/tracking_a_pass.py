"""Which way should the stick go? The navball transform, without the game."""

import math

from autopilot.frames import navball_direction, navball_matrix, roll_axis_polar

transform = navball_matrix(math.radians(90), math.radians(10), math.radians(30))
target = navball_direction(math.radians(120), math.radians(25))
theta, phi = roll_axis_polar(transform, target)

off_axis = 90 - math.degrees(phi)
print(f"nose up {-off_axis * math.cos(theta):+.1f} deg")
print(f"nose right {-off_axis * math.sin(theta):+.1f} deg")
