"""Fairings and bays: what they shield, and the cube of a fairing, which is in no file."""

import math
from collections.abc import Sequence
from itertools import pairwise

from autopilot.sim.craft.parts import Part
from autopilot.vectors import Vector, conjugate, rotate, subtract

_TIP_RADIUS = 0.25
"""A shell that ends wider than this is an interstage, which another part closes."""
_CLEARANCE = 0.05
_OGIVE = ((0.0, 1.0), (0.8, 0.85), (1.6, 0.5), (2.2, 0.0))
"""The nose of a shell that is fitted to its payload, in radii."""


class Shell:
    """Sections are heights above the part's middle, along its own y, each with a radius."""

    def __init__(self, part: Part, sections: Sequence[tuple[float, float]]) -> None:
        self._part, self._sections = part, sorted(sections, key=lambda section: section[0])
        self._rings = list(pairwise(self._sections))
        self.radius = max(radius for _, radius in sections)
        self.bottom, self.top = self._sections[0][0], self._sections[-1][0]
        areas = [((h1 - h0) * (r0 + r1), (h0 + h1) / 2) for (h0, r0), (h1, r1) in self._rings]
        self._outline = sum(area for area, _ in areas)
        self.middle = sum(a * h for a, h in areas) / self._outline if self._outline else 0.0

    def holds(self, place: Vector) -> bool:
        x, y, z = rotate(conjugate(self._part.turn), subtract(place, self._part.centre))
        return any(
            h0 <= y < h1 and math.hypot(x, z) < r0 + (r1 - r0) * (y - h0) / (h1 - h0)
            for (h0, r0), (h1, r1) in self._rings
        )

    def cube(self) -> list[tuple[float, float]]:
        """Each face is a silhouette, and the mean cosine between the surface and the view."""
        first, last = self._sections[0][1], self._sections[-1][1]
        ahead = math.pi * last**2 * (last <= _TIP_RADIUS)
        top, bottom, side = [(ahead, 1.0)], [(math.pi * first**2, 1.0)], []
        for (h0, r0), (h1, r1) in self._rings:
            if slant := math.hypot(h1 - h0, r1 - r0):
                ring = math.pi * abs(r1**2 - r0**2), abs(r1 - r0) / slant
                (top if r1 < r0 else bottom).append(ring)
                side.append(((h1 - h0) * (r0 + r1), math.pi / 4 * (h1 - h0) / slant))
        around = _face(side)
        return [around, around, _face(top), _face(bottom), around, around]


def _face(patches: Sequence[tuple[float, float]]) -> tuple[float, float]:
    whole = sum(area for area, _ in patches)
    return whole, sum(area * cosine for area, cosine in patches) / whole if whole else 0.0


def shell_of(part: Part) -> Shell | None:
    keys, half = part.keys, part.length / 2
    base = (-half, keys.diameter / 2)
    if keys.encloses:
        return Shell(part, [base, (half, base[1])])
    if keys.kind != "fairing" or part.fired:
        return None
    if keys.shell:
        return Shell(part, [base, *keys.shell])
    payload = _payload(part)
    x, y, z = part.centre
    reaches = (math.hypot(p.centre[0] - x, p.centre[2] - z) + p.keys.diameter / 2 for p in payload)
    radius = max([base[1], *(reach + _CLEARANCE for reach in reaches)])
    flared = half + (radius - base[1])
    shoulder = max([flared, *(p.top - y for p in payload)])
    nose = [(shoulder + radius * up, radius * out) for up, out in _OGIVE]
    return Shell(part, [base, (half, base[1]), (flared, radius), *nose])


def _payload(fairing: Part) -> list[Part]:
    """All that is joined to it by way of its upper end."""
    reached = [other for other, end in fairing.joints.items() if end[1] > 0]
    seen = {fairing, *reached}
    for part in reached:
        onward = [other for other in (part.parent, *part.children) if other and other not in seen]
        seen.update(onward)
        reached += onward
    return reached
