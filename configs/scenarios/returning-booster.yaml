version: 1
name: Returning booster
description: A 20 t first stage with legs, 35 km up and 25 km east of the pad, and still climbing

vessel:
  name: Booster
  parts:
    - {part: OKTO, charge: 1000}
    - {part: Large wheel, count: 2}
    - {part: X200-32, fill: 50%}
    - {part: X200-16, id: base, fill: 50%}
    - {part: Vector, stage: 0}
    - {part: LT-2, beside: base, symmetry: 4, angle: 45, height: 0%}

flight: {altitude: 35km, longitude: -72.17, vertical_speed: 600, horizontal_speed: 600}
attitude: {heading: 90, pitch: 45}
stages_fired: 1                           # the Vector is lit
