version: 1
name: To the Mun and home
description: From the pad to a Mun landing, and back under a parachute
scenario: mun-rocket          # used by --sim
steps:
  - launch: {altitude: 80km, inclination: 0}
  - transfer: {to: Mun, periapsis: 20km}
  - circularize: {at: periapsis}
  - land
  - wait: 30s
  - launch: {altitude: 15km}
  - return: {periapsis: 30km}
  - reenter
