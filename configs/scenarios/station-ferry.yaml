version: 1
name: Station ferry
description: A rocket with a docking port on the launch pad, and a station in a 51° orbit

vessel:
  name: Ferry
  parts:
    - {part: Shielded port, id: nose}
    - {part: Mk1 pod, id: pod, charge: 300, monopropellant: 100}
    - {part: TD-12, stage: 1}
    - {part: FL-T400, id: tank}
    - {part: Terrier, stage: 2}
    - {part: TD-12, stage: 2}
    - {part: FL-T800, count: 2, id: core}
    - {part: Swivel, stage: 3}
    - {part: AV-R8, beside: core, symmetry: 4, height: 5%}
    - {part: RV-105, beside: tank, symmetry: 4, height: 80%}
    - {part: Mk2-R, beside: pod, symmetry: 2, height: 80%, stage: 0}

pad: {body: Kerbin}

target:
  name: Station
  orbit: {altitude: 150km, inclination: 51, ascending_node: 60, mean_anomaly: 100}
  vessel:
    type: station
    parts:
      - {part: Docking port, id: fore}
      - {part: Mk1-3 pod, id: cabin}
      - Large wheel
      - {part: X200-16, id: depot}
      - {part: Docking port, id: side, beside: depot}
