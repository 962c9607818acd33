version: 1
name: Duna rocket
description: A 91 t rocket on the launch pad, to land on Duna and bring its capsule home

vessel:
  name: Duna rocket
  parts:
    - {part: Mk16, stage: 0}
    - {part: Mk1 pod, charge: 600, charge_rate: 0.2}   # with batteries and a solar panel
    - Heat shield
    - {part: TD-12, stage: 1}
    - Medium wheel
    - Adapter
    - {part: X200-8, id: tank}
    - {part: Terrier, stage: 3}
    - {part: TD-12, stage: 3}
    - Adapter
    - Large wheel
    - X200-16
    - {part: Poodle, stage: 4}
    - {part: TD-25, stage: 4}
    - X200-32
    - {part: Skipper, stage: 5}
    - {part: TD-25, stage: 5}
    - X200-16
    - {part: Jumbo-64, id: core}
    - {part: Mainsail, stage: 6}
    - {part: AV-R8, beside: core, symmetry: 8, height: 3%}
    - {part: LT-2, beside: tank, symmetry: 4, angle: 45, height: 20%}
    - {part: Mk2-R, beside: tank, symmetry: 4, height: 90%, stage: 2}

pad: {body: Kerbin}
