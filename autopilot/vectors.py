"""Vector and quaternion algebra on plain tuples.

The tick uses these in place of numpy, whose overhead on three numbers is ten times the work.
They are the ordinary component formulas, so they hold in a frame of either handedness.

Code on the tick writes 2.0 for 2, since CPython's quick path needs a float on both sides.
"""

import math

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]
"""Three rows."""
Quaternion = tuple[float, float, float, float]
"""(x, y, z, w), of unit length."""

ZERO: Vector = (0.0, 0.0, 0.0)


def clamp(value: float, low: float = -1.0, high: float = 1.0) -> float:
    """In a third of the time of `min` and `max`."""
    return low if value < low else high if value > high else value


def add(a: Vector, b: Vector) -> Vector:
    return (a[0] + b[0], a[1] + b[1], a[2] + b[2])


def subtract(a: Vector, b: Vector) -> Vector:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


def scale(a: Vector, factor: float) -> Vector:
    return (a[0] * factor, a[1] * factor, a[2] * factor)


def add_scaled(a: Vector, b: Vector, factor: float) -> Vector:
    """a + factor·b."""
    return (a[0] + b[0] * factor, a[1] + b[1] * factor, a[2] + b[2] * factor)


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    ax, ay, az = a
    bx, by, bz = b
    return (ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx)


def norm(a: Vector) -> float:
    x, y, z = a
    return math.hypot(x, y, z)


def unit(a: Vector, fallback: Vector = ZERO) -> Vector:
    """The direction of `a`, or `fallback` where it has none."""
    x, y, z = a
    length = math.hypot(x, y, z)
    return (x / length, y / length, z / length) if length > 1e-12 else fallback


def reject(a: Vector, axis: Vector) -> Vector:
    """The part of `a` square to the unit vector `axis`."""
    ax, ay, az = a
    x, y, z = axis
    along = ax * x + ay * y + az * z
    return (ax - x * along, ay - y * along, az - z * along)


def angle_between(a: Vector, b: Vector) -> float:
    """Accurate near 0 and π, where the arc cosine is not."""
    ax, ay, az = a
    bx, by, bz = b
    across = math.hypot(ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx)
    return math.atan2(across, ax * bx + ay * by + az * bz)


def apply(rows: Matrix, v: Vector) -> Vector:
    """M·v: the components of `v` along the three rows."""
    (a, b, c), (d, e, f), (g, h, i) = rows
    x, y, z = v
    return (a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z)


def apply_transposed(rows: Matrix, v: Vector) -> Vector:
    """Mᵀ·v: the vector that has components `v` along the three rows."""
    (a, b, c), (d, e, f), (g, h, i) = rows
    x, y, z = v
    return (a * x + d * y + g * z, b * x + e * y + h * z, c * x + f * y + i * z)


def quaternion_product(p: Quaternion, q: Quaternion) -> Quaternion:
    """Hamilton's product: the rotation `q`, then `p`."""
    px, py, pz, pw = p
    qx, qy, qz, qw = q
    return (
        pw * qx + px * qw + py * qz - pz * qy,
        pw * qy - px * qz + py * qw + pz * qx,
        pw * qz + px * qy - py * qx + pz * qw,
        pw * qw - px * qx - py * qy - pz * qz,
    )


def conjugate(q: Quaternion) -> Quaternion:
    return (-q[0], -q[1], -q[2], q[3])


def rotate(q: Quaternion, v: Vector) -> Vector:
    """q·v·q⁻¹."""
    x, y, z, w = q
    vx, vy, vz = v
    tx, ty, tz = 2.0 * (y * vz - z * vy), 2.0 * (z * vx - x * vz), 2.0 * (x * vy - y * vx)
    return (
        vx + w * tx + y * tz - z * ty,
        vy + w * ty + z * tx - x * tz,
        vz + w * tz + x * ty - y * tx,
    )


def quaternion_from_rotation_vector(v: Vector) -> Quaternion:
    x, y, z = v
    angle = math.hypot(x, y, z)
    factor = math.sin(0.5 * angle) / angle if angle else 0.5
    return (x * factor, y * factor, z * factor, math.cos(0.5 * angle))


def rotation_vector_from_quaternion(q: Quaternion) -> Vector:
    """The shorter way round."""
    x, y, z, w = q
    sine = math.hypot(x, y, z)
    factor = math.copysign(2 * math.atan2(sine, abs(w)) / sine, w) if sine else 0.0
    return (x * factor, y * factor, z * factor)
