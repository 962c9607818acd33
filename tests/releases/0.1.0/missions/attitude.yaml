# Safe to try on your own vessel in orbit: it turns, and never touches the throttle.
version: 1
name: Attitude tour
description: Turns to named targets and navball angles, and through the vertical
scenario: orbiter
steps:
  - set: {lights: true}
  - point: prograde
  - point: normal
  - point: {heading: 45, pitch: 45, roll: 0}
  - point: up
  - point: {toward: prograde, roll: 0}
  - wait: 2s
  - set: {lights: false}
