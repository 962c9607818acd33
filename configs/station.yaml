version: 1
name: To the station
description: From the pad into the plane of a station, and on until docked with it
scenario: station-ferry          # used by --sim
steps:
  - launch: {altitude: 80km, plane: target}
  - rendezvous
  - dock
