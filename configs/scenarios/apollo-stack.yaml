version: 1
name: Apollo stack
description: A command ship with a lander docked on its nose, on the launch pad

vessel:
  name: Apollo
  parts:
    - {part: Mk1 pod, id: command, charge: 400}    # the first pod is the control point
    - Heat shield
    - {part: TD-12, stage: 2}
    - Medium wheel
    - Adapter
    - X200-8
    - {part: Terrier, stage: 3}
    - {part: TD-25, stage: 3}
    - X200-16
    - {part: Poodle, stage: 4}
    - {part: TD-25, stage: 4}
    - X200-16
    - {part: Jumbo-64, id: core}
    - {part: Mainsail, stage: 5}
    - {part: AV-R8, beside: core, symmetry: 4, height: 3%}
    - {part: Mk2-R, beside: command, symmetry: 2, height: 80%, stage: 1}

    - {part: Docking port, above: command, id: hatch}
    - {part: Docking port, above: hatch, id: lander hatch}
    - {part: FL-T400, above: lander hatch, id: lander tank, fill: 70%}
    - {part: Mk1 lander can, above: lander tank, id: lander, charge: 400}
    - {part: Nose cone, above: lander}
    - {part: Spark, beside: lander tank, symmetry: 2, height: 30%, stage: 0}
    - {part: LT-1, beside: lander tank, symmetry: 4, angle: 45, height: 45%}
    - {part: RV-105, beside: lander tank, symmetry: 4, height: 85%}

pad: {body: Kerbin}
