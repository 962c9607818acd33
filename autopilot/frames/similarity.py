"""Scale, rotation and translation as one transform."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from autopilot.frames._arrays import Array, matching, numbers, rotations, times


class Similarity:
    """p → rotation·(scale·p) + translation, with one scale or one for each axis.

    `a @ b` is `b`, then `a`. Unequal scales shear when composed or inverted, so a transform is
    kept as its `linear` part and its `translation`.
    """

    def __init__(
        self,
        scale: ArrayLike = 1.0,
        rotation: ArrayLike = ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
        translation: ArrayLike = (0, 0, 0),
    ) -> None:
        scale = numbers("scale", scale)
        scale = numbers("scale", scale, 3) if scale.ndim else np.full(3, scale)
        if (scale <= 0).any():
            raise ValueError("scale must be above zero")
        rotation = rotations("rotation", rotation)
        self.translation: Array = numbers("translation", translation, 3).copy()
        matching(
            scale=scale.shape[:-1],
            rotation=rotation.shape[:-2],
            translation=self.translation.shape[:-1],
        )
        self.linear: Array = rotation * scale[..., None, :]

    def apply(self, point: ArrayLike) -> Array:
        point = numbers("point", point, 3)
        matching(
            rotation=self.linear.shape[:-2],
            translation=self.translation.shape[:-1],
            point=point.shape[:-1],
        )
        return times(self.linear, point) + self.translation

    def inverse(self) -> Similarity:
        linear = np.linalg.inv(self.linear).astype(np.float64)
        return _from_parts(linear, -times(linear, self.translation))

    def __matmul__(self, first: Similarity) -> Similarity:
        if not isinstance(first, Similarity):
            return NotImplemented
        matching(left=self.linear.shape[:-2], right=first.linear.shape[:-2])
        return _from_parts(self.linear @ first.linear, self.apply(first.translation))


def _from_parts(linear: Array, translation: Array) -> Similarity:
    transform = Similarity(translation=translation)
    transform.linear = linear
    return transform
