import pytest

from autopilot.files.errors import FileError
from autopilot.mission.format import load_mission


def load(tmp_path, steps):
    path = tmp_path / "m.yaml"
    path.write_text("steps:\n" + "".join(f"- {step}\n" for step in steps.split(", ")))
    return load_mission(path)


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("launch, wait: 5, launch", "4: .*ends in space"),
        ("land, circularize", "3: .*ends on the ground"),
        ("reenter, reenter", "3: .*ends on the ground"),
        ("land, transfer: Duna", "3: .*ends on the ground"),
        ("land, land", "3: .*ends on the ground"),
    ],
)
def test_an_impossible_order_is_refused_with_its_line(tmp_path, steps, cause):
    with pytest.raises(FileError, match=cause):
        load(tmp_path, steps)


@pytest.mark.parametrize(
    "steps",
    [
        "launch, return",
        "land, launch, land",
        "land, throttle: 1, land",
        "transfer: Zorb, reenter",
        "transfer: Mun, return",
        "transfer: Mun, circularize, transfer: Minmus",
        "transfer: Mun, wait: 5h, reenter",
    ],
)
def test_what_the_file_alone_cannot_rule_out_is_let_through(tmp_path, steps):
    assert len(load(tmp_path, steps).steps) == steps.count(",") + 1
