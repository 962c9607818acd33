# Put a rocket on the pad, with its staging in order, and run: autopilot fly orbit
version: 1
name: To orbit
description: From the pad to an 80 km circular orbit
scenario: two-stage
steps:
  - launch: {altitude: 80km, inclination: 0}
