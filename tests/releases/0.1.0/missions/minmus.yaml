version: 1
name: To Minmus
description: From the pad to a landing on Minmus
scenario: mun-rocket
steps:
  - launch: {altitude: 80km, inclination: 0}
  - transfer: {to: Minmus, periapsis: 15km}
  - circularize: {at: periapsis}
  - land
