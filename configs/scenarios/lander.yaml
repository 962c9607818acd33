version: 1
name: Lander
description: A 4.9 t lander in a 15 km orbit of the Mun, with enough to land, take off and go home

vessel:
  name: Lander
  parts:
    - {part: Mk16, stage: 0}
    - {part: Mk1 pod, charge: 250}         # batteries on its outside would burn off
    - {part: Heat shield, fill: 50%}
    - {part: TD-12, stage: 1}
    - Medium wheel
    - {part: X200-8, id: tank, fill: 60%}
    - {part: Terrier, stage: 2}
    - {part: LT-1, beside: tank, symmetry: 4, angle: 45, height: 20%}
    - {part: Z-100, beside: tank, symmetry: 6, height: 80%}

orbit: {body: Mun, altitude: 15km}
stages_fired: 1                           # the Terrier is lit
