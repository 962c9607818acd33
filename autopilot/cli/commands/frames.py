"""`autopilot frames`: the navball transform, worked through for one vessel and one target."""

import math
from typing import Annotated

import typer

from autopilot.files.errors import FileError
from autopilot.files.text import quote

# Closer to dead ahead or astern than this, in radians, the clock angle is only rounding error.
ON_AXIS = 1e-9


def frames(
    vessel: Annotated[str, typer.Option(metavar="H,P,R", help="Heading, pitch and roll, degrees.")],
    target: Annotated[str, typer.Option(metavar="H,P", help="Heading and pitch, degrees.")],
) -> None:
    """Show T1, T2, T3, T, the target's polar angles, and which way the stick goes."""
    from autopilot.control.pointing import Pointing
    from autopilot.frames import navball_direction, navball_matrix, navball_steps, roll_axis_polar

    attitude = _angles("--vessel", vessel, ("heading", "pitch", "roll"))
    direction = navball_direction(*_angles("--target", target, ("heading", "pitch")))
    transform = navball_matrix(*attitude)
    titles = (
        "T1 = Rz(-heading), removes the heading",
        "T2 = Ry(90° - pitch), lays the nose on z",
        "T3 = Rz(roll), removes the roll",
        "T = T3·T2·T1, from (north, west, up) to (belly, left, nose)",
    )
    for title, matrix in zip(titles, (*navball_steps(*attitude), transform), strict=True):
        typer.echo("\n".join([title, *map(_row, matrix.tolist()), ""]))
    typer.echo(f"target in (north, west, up)\n{_row(direction.tolist())}")
    typer.echo(f"target in (belly, left, nose)\n{_row((transform @ direction).tolist())}\n")

    theta, phi = roll_axis_polar(transform, direction)
    on_axis = math.cos(phi) < ON_AXIS
    clock = "undefined" if on_axis else f"{_degrees(theta):.4f}°"
    typer.echo(f"θ (theta) = {clock}  clock angle: 0° belly, 90° left, 180° roof, -90° right")
    typer.echo(f"φ (phi)   = {_degrees(phi):.4f}°  elevation: 90° dead ahead, -90° dead astern\n")
    if on_axis:
        astern = "Dead astern: choose any way round, and keep to it."
        typer.echo("On target: centre the stick." if phi > 0 else astern)
        return
    pitch, yaw, _ = map(_degrees, Pointing(theta, phi, 0.0).swing)
    typer.echo(_stick("pitch", pitch, "up", "down"))
    typer.echo(_stick("yaw", yaw, "right", "left"))


def _angles(flag: str, text: str, names: tuple[str, ...]) -> list[float]:
    from autopilot.files.units import ANGLE

    parts = text.split(",")
    if len(parts) != len(names):
        raise FileError(f"{flag} needs {','.join(names)} in degrees, not {quote(text)}")
    angles = []
    for name, part in zip(names, parts, strict=True):
        try:
            degrees = ANGLE.parse(part.strip())
        except ValueError as error:
            raise FileError(f"{flag}: {name}: {error}") from None
        if name == "pitch" and abs(degrees) > 90:
            raise FileError(f"{flag}: pitch {degrees:g} is not between -90 and 90")
        angles.append(math.radians(degrees))
    return angles


def _degrees(angle: float) -> float:
    return round(math.degrees(angle), 4) + 0.0  # adding zero turns -0 into 0


def _row(values: list[float]) -> str:
    return "".join(f"{round(value, 6) + 0.0:11.6f}" for value in values)


def _stick(axis: str, degrees: float, positive: str, negative: str) -> str:
    if not degrees:
        return f"{axis} input zero"
    sign, way = ("positive", positive) if degrees > 0 else ("negative", negative)
    return f"{axis} input {sign}: nose {way} by {abs(degrees):.4f}°"
