version: 1
name: To Duna and home
description: From the pad to a Duna landing, and back to the sea under a parachute
scenario: duna-rocket         # used by --sim
steps:
  - launch: {altitude: 80km}  # waits on the pad for the window
  - transfer: {to: Duna, periapsis: 60km}
  - circularize
  - land
  - wait: 30s
  - launch: {altitude: 60km}  # waits on Duna for the way home
  - transfer: {to: Kerbin, periapsis: 30km}
  - reenter: sea
