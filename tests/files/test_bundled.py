from pathlib import Path

import pytest

from autopilot.files.bundled import find_mission, find_scenario
from autopilot.files.errors import FileError

CONFIGS = Path(__file__).resolve().parents[2] / "configs"


def test_bundled_names_are_found_from_any_folder():
    Path("attitude").mkdir()
    assert find_mission("attitude") == find_mission("Attitude") == CONFIGS / "attitude.yaml"
    assert find_scenario("orbiter") == CONFIGS / "scenarios" / "orbiter.yaml"


def test_a_copy_is_reached_by_its_file_name():
    Path("attitude.yaml").touch()
    Path("mine.yaml").touch()
    assert find_mission("attitude.yaml") == Path("attitude.yaml")
    assert find_mission("attitude") == CONFIGS / "attitude.yaml"
    assert find_mission("mine") == Path("mine.yaml")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("atitude", "unknown mission 'atitude'; did you mean 'attitude'"),
        ("attitude.yaml", "no such file; the bundled mission is called 'attitude'"),
        ("mine.yaml", "no such file; did you mean 'mine.yaml.txt'"),
        ("nowhere/other.yaml", "no such file$"),
        (".", "is a folder"),
        pytest.param("x" * 5000, "unknown mission", id="too long"),
    ],
)
def test_what_is_not_found_gets_a_suggestion(name, cause):
    Path("mine.yaml.txt").touch()
    with pytest.raises(FileError, match=cause):
        find_mission(name)
