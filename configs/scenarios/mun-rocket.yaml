version: 1
name: Mun rocket
description: A 46 t rocket on the launch pad, to land on the Mun and bring its capsule home

vessel:
  name: Mun rocket
  parts:
    - {part: Mk16, stage: 0}
    - {part: Mk1 pod, charge: 250}         # batteries on its outside would burn off
    - {part: Heat shield, fill: 50%}
    - {part: TD-12, stage: 1}
    - Medium wheel
    - Adapter
    - {part: X200-8, id: tank}
    - {part: Terrier, stage: 2}
    - {part: TD-12, stage: 2}
    - Adapter
    - {part: Jumbo-64, id: core}
    - {part: Skipper, stage: 3}
    - {part: AV-R8, beside: core, symmetry: 4, height: 3%}
    - {part: LT-1, beside: tank, symmetry: 4, angle: 45, height: 20%}
    - {part: Z-100, beside: tank, symmetry: 6, height: 80%}

pad: {body: Kerbin}
