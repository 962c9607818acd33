version: 1
name: Boosters
description: A 26 t rocket with two solid boosters, in clamps on the launch pad

vessel:
  name: Boosters
  parts:
    - {part: Mk16, stage: 0}
    - Mk1 pod
    - {part: Heat shield, fill: 20%}
    - {part: TD-12, stage: 1}
    - {part: FL-T400}
    - {part: Terrier, stage: 2}
    - {part: TD-12, stage: 2}
    - {part: FL-T800, count: 3, id: core}
    - {part: Swivel, stage: 4}
    - {part: Basic fin, beside: core, symmetry: 4, angle: 45, height: 3%}
    - {part: Clamp, beside: core, symmetry: 2, angle: 90, stage: 4}

    - {part: TT-38K, beside: core, symmetry: 2, height: 5%, stage: 3}
    - {part: Hammer, id: booster, stage: 4, thrust_limit: 70%}
    - {part: Nose cone, above: booster}
    - {part: Sepratron, beside: booster, height: 90%, stage: 3}
    - {part: Basic fin, beside: booster, symmetry: 2, angle: 60, height: 10%}

pad: {body: Kerbin}
