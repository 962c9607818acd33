version: 1
name: Apollo
description: To the Mun as two craft. One lands, comes back up and docks; the other flies home
scenario: apollo-stack          # used by --sim
steps:
  - launch: 80km
  - transfer: {to: Mun, periapsis: 25km}
  - circularize
  - undock: {fly: lander}
  - land
  - launch: {plane: target}
  - rendezvous
  - dock
  - undock: {fly: command}
  - return
  - reenter
