version: 1
name: Suborbital hop
description: Up out of the air, and down under a parachute
scenario: two-stage
steps:
  - point: {toward: up, tolerance: 5}
  - throttle: 1
  - stage
  - wait: {until: vertical_speed > 60, timeout: 30s}
  - point: {heading: 90, pitch: 84, tolerance: 2}
  - wait: {until: apoapsis > 85km, timeout: 3min}
  - throttle: 0
  - reenter
