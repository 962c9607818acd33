version: 1
name: Two-stage
description: A 12 t rocket with a Swivel and a Terrier, on the launch pad

# This is the rocket of the recorded ascent, so it has no heat shield. Its pod stands an entry from a
# low orbit by itself.
vessel:
  name: Two-stage
  parts:                                  # from the nose down, each under the one before
    - {part: Mk16, stage: 0}
    - Mk1 pod
    - {part: TD-12, stage: 1}
    - {part: FL-T200, count: 2}
    - {part: Terrier, stage: 2}
    - {part: TD-12, stage: 2}
    - {part: FL-T200, count: 6, id: core}
    - {part: Swivel, stage: 3}
    - {part: Basic fin, beside: core, symmetry: 4, height: 5%}

pad: {body: Kerbin}
