"""Checks on the library's inputs, and the packing of its results."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

# Loose enough for a matrix from the game's float32, or one printed to six decimals.
ROTATION_TOLERANCE = 1e-5


def numbers(name: str, value: ArrayLike, *tail: int) -> Array:
    """Finite floats, in a shape that ends with `tail`."""
    try:
        given = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} is ragged: its rows differ in length") from None
    if given.dtype.kind not in "fiu":
        raise ValueError(f"{name} must be real numbers, not {given.dtype.name}")
    if given.shape[given.ndim - len(tail) :] != tail:
        wanted = ", ".join(("...", *map(str, tail)))
        raise ValueError(f"{name} must have shape ({wanted}), not {given.shape}")
    if not np.isfinite(given).all():
        raise ValueError(f"{name} holds a NaN or an infinity")
    return given.astype(np.float64, copy=False)


def quarter_turns(name: str, value: ArrayLike) -> Array:
    """Angles such as latitude, which end at ±90°."""
    angles = numbers(name, value)
    if (abs(angles) > np.pi / 2 + 1e-12).any():
        worst = angles.flat[abs(angles).argmax()]
        raise ValueError(f"{name} {worst:g} is past 90°; angles are in radians")
    return angles


def unit_vectors(name: str, value: ArrayLike, length: int) -> Array:
    vectors = numbers(name, value, length)
    largest = abs(vectors).max(axis=-1, keepdims=True)
    if not largest.all():
        raise ValueError(f"{name} is a zero {'quaternion' if length == 4 else 'vector'}")
    scaled: Array = vectors / largest  # so that the squares neither overflow nor vanish
    return scaled / norms(scaled)[..., None]


def rotations(name: str, value: ArrayLike) -> Array:
    matrices = numbers(name, value, 3, 3)
    if (rotation_defect(*np.moveaxis(matrices, (-2, -1), (0, 1))) > ROTATION_TOLERANCE**2).any():
        raise ValueError(f"{name} is not a rotation: it stretches, shears or mirrors")
    return matrices


def rotation_defect(*rows: Any) -> Any:
    """Squared: how far two rows are from orthonormal, and the third from their cross product.

    The elements may be floats or arrays.
    """
    (a, b, c), (d, e, f), (g, h, i) = rows
    return (
        (a * a + b * b + c * c - 1) ** 2
        + (d * d + e * e + f * f - 1) ** 2
        + (a * d + b * e + c * f) ** 2
        + (b * f - c * e - g) ** 2
        + (c * d - a * f - h) ** 2
        + (a * e - b * d - i) ** 2
    )


def matching(**batches: tuple[int, ...]) -> None:
    """The shapes of the named inputs, less their vector or matrix axes, must broadcast."""
    try:
        np.broadcast_shapes(*batches.values())
    except ValueError:
        listing = ", ".join(f"{name} {shape}" for name, shape in batches.items())
        raise ValueError(f"the counts of values do not match: {listing}") from None


def scalars(**values: ArrayLike) -> list[Array]:
    """Finite and broadcast together. Any named `...latitude` or `elevation` ends at ±90°."""
    arrays = {
        name: (quarter_turns if name.endswith(("latitude", "elevation")) else numbers)(name, value)
        for name, value in values.items()
    }
    matching(**{name: array.shape for name, array in arrays.items()})
    return list(np.broadcast_arrays(*arrays.values()))


def components(vectors: Array) -> Array:
    """The last axis first, so that the result unpacks into x, y, z."""
    return np.moveaxis(vectors, -1, 0)


def pack(*parts: ArrayLike) -> Array:
    return np.stack(np.broadcast_arrays(*parts), axis=-1, dtype=np.float64)


def pack_matrix(*rows: Sequence[ArrayLike]) -> Array:
    """Each element's values stay together in memory, which is quickest to fill and to read."""
    elements = np.stack(np.broadcast_arrays(*(x for row in rows for x in row)), dtype=np.float64)
    return np.moveaxis(elements.reshape(3, 3, *elements.shape[1:]), (0, 1), (-2, -1))


def norms(vectors: Array) -> Array:
    lengths: Array = np.sqrt((vectors * vectors).sum(axis=-1))
    return lengths


def times(matrices: Array, vectors: Array) -> Array:
    product: Array = np.einsum("...ij,...j->...i", matrices, vectors)
    return product


def transposed(matrices: Array) -> Array:
    return matrices.swapaxes(-1, -2)


def compass(east: Array, north: Array) -> Array:
    """Clockwise from north, in [0, 2π)."""
    # Twice, because a tiny negative angle rounds to 2π the first time.
    bearing: Array = np.arctan2(east, north) % (2 * np.pi) % (2 * np.pi)
    return bearing
