import pytest
from typer.testing import CliRunner

from autopilot.cli.app import app
from autopilot.files.errors import FileError


def run(vessel, target):
    return CliRunner().invoke(app, ["frames", "--vessel", vessel, "--target", target])


@pytest.mark.parametrize(
    ("vessel", "target", "expected"),
    [
        ("30,40,50", "200,-25", ["162.1943°", "-72.8194°", "-0.281236   0.090326  -0.955378"]),
        ("90,0,0", "90,-10", ["pitch input negative: nose down by 10.0000°", "yaw input zero"]),
        ("359, 0, 0", "1°,0", ["yaw input positive: nose right by 2.0000°"]),
        ("90,0,0", "270,0", ["undefined", "Dead astern"]),
        ("-10,0,0", "350,0", ["On target"]),
    ],
)
def test_worked_cases(vessel, target, expected):
    output = run(vessel, target).output
    assert [text for text in expected if text not in output] == []


@pytest.mark.parametrize(
    ("vessel", "cause"),
    [("1,2", "needs heading,pitch,roll"), ("0,120,0", "pitch 120"), ("nan,0,0", "not a finite")],
)
def test_bad_angles_are_refused(vessel, cause):
    error = run(vessel, "0,0").exception
    assert isinstance(error, FileError)
    assert cause in str(error)
