version: 1
name: Kerbal X
description: The stock 129 t rocket, with six boosters fed as an asparagus

vessel:
  name: Kerbal X
  parts:
    - {part: Mk16-XL, stage: 0}
    - Mk1-3 pod
    - {kind: structure, name: Heat shield, mass: 900, length: 0.3, diameter: 2.5}
    - {part: TD-25, stage: 1}
    - {kind: structure, name: Small parts, mass: 115, length: 0.1, diameter: 2.5}
    - {part: X200-16, id: upper}
    - {part: Poodle, stage: 2}
    - {part: TD-25, stage: 3}
    - {part: X200-32, count: 3, id: core}
    - {part: Mainsail, stage: 7}
    - {part: LT-2, beside: upper, symmetry: 3, angle: 30}
    - {part: AV-R8, beside: core, symmetry: 6, angle: 30, height: 5%}
    - {part: Clamp, beside: core, symmetry: 3, angle: 30, stage: 7}

    # Each pair feeds the next, so the first to be dropped is the first to run dry.
    - {part: Manifold, beside: core, symmetry: 2, angle: 0, height: 15%, stage: 6}
    - {part: FL-T400, count: 3, id: first, feeds: second}
    - {part: Swivel, stage: 7}
    - {part: Nose cone, above: first, mass: 75}

    - {part: Manifold, beside: core, symmetry: 2, angle: 60, height: 15%, stage: 5}
    - {part: FL-T400, count: 3, id: second, feeds: third}
    - {part: Swivel, stage: 7}
    - {part: Nose cone, above: second, mass: 75}

    - {part: Manifold, beside: core, symmetry: 2, angle: 120, height: 15%, stage: 4}
    - {part: FL-T400, count: 3, id: third, feeds: core}
    - {part: Swivel, stage: 7}
    - {part: Nose cone, above: third, mass: 75}

pad: {body: Kerbin}
