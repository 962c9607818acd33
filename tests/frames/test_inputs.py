"""What every function promises: arrays match single values, and bad input is named."""

import doctest
import inspect
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from autopilot import frames

FUNCTIONS = [value for name in frames.__all__ if inspect.isfunction(value := getattr(frames, name))]
ROTATION, QUATERNION = np.array([[0.0, 1, 0], [0, 0, 1], [1, 0, 0]]), (0.1, 0.2, 0.3, 0.9)
FIXED = {"axis": "y", "sequence": "ZYX", "ellipsoid": frames.WGS84}
PLACES = {"origin": (0.1, 0.2, 3.0), "target": (0.2, 0.1, 9.0)}
SHAPED = {
    **dict.fromkeys(("matrix", "transform", "attitude"), ROTATION),
    **dict.fromkeys(("quaternion", "left", "right", "start", "end"), QUATERNION),
    **dict.fromkeys(("vector", "rotation_vector", "angles", "direction"), (0.1, 0.2, 0.3)),
    **dict.fromkeys(("position", "offset", "specific_force"), (4e6, 5e6, 6e6)),
}


def sound_arguments(function):
    known = FIXED | PLACES | SHAPED
    return {name: known.get(name, 0.4) for name in inspect.signature(function).parameters}


def spoilt(name):
    if name in FIXED:
        return [] if name == "ellipsoid" else ["XXY", "Zyx", None]
    if name in PLACES:
        return [(0, 0), (2.0, 0, 0), (0, np.nan, 0), 1.0]
    values = [np.nan * np.asarray(SHAPED.get(name, 1.0)), "north", None, [[1, 2], [3]]]
    if name in SHAPED:
        values += [1.0, np.ones(5)]
    if SHAPED.get(name) is ROTATION:
        values += [2 * ROTATION, -ROTATION, np.ones((3, 3))]
    if SHAPED.get(name) is QUATERNION or name == "direction":
        values.append((0.0,) * len(SHAPED[name]))
    if name in ("latitude", "elevation", "phi"):
        values.append([0, -1.58])
    return values


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_bad_input_is_named(function):
    arguments = sound_arguments(function)
    for name in arguments:
        for value in spoilt(name):
            with pytest.raises(ValueError, match=name):
                function(**arguments | {name: value})


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_any_one_argument_may_be_an_array(function):
    arguments = sound_arguments(function)
    one = function(**arguments)
    for name in arguments.keys() - FIXED.keys():
        value = arguments[name]
        batch = [np.full((2, 5), part) for part in value] if name in PLACES else [[value] * 5] * 2
        many = function(**arguments | {name: batch})
        for single, array in (
            zip(one, many, strict=True) if isinstance(one, tuple) else [(one, many)]
        ):
            assert array.shape == (2, 5, *np.shape(single))
            np.testing.assert_allclose(array[1, 3], single, rtol=1e-12, atol=1e-14)


def test_counts_that_do_not_match_are_named():
    with pytest.raises(ValueError, match=r"heading \(2,\), pitch \(3,\)"):
        frames.navball_matrix([1, 2], [1, 2, 3], 0)


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: frames.Ellipsoid(1, 0), "polar_radius"),
        (lambda: frames.Ellipsoid.sphere(np.nan), "equatorial_radius"),
        (lambda: frames.Similarity(scale=(1, 0, 1)), "scale"),
        (lambda: frames.Similarity(rotation=-ROTATION), "rotation"),
        (lambda: frames.Similarity().apply((1, 2)), "point"),
    ],
)
def test_bad_input_to_the_classes_is_named(make, name):
    with pytest.raises(ValueError, match=name):
        make()


def test_the_library_needs_no_krpc():
    code = "import sys; sys.modules['krpc'] = None; import autopilot.frames"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0


def test_the_manuals_examples_run_and_it_names_everything():
    page = Path(__file__).parents[2] / "docs" / "frames.md"
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert result.failed == 0
    assert result.attempted > 10
    assert [name for name in frames.__all__ if name not in page.read_text("utf-8")] == []
