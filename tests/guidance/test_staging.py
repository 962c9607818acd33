"""When the next stage is fired, on paper."""

from autopilot.guidance.staging import advise
from autopilot.state import Craft
from autopilot.state.craft import Engine, Part

LIQUID = Engine(200e3, 300, 250, {"Fuel": 1.0})


def test_a_payload_is_not_released_by_automatic_staging():
    parts = (
        Part(2, -1, 1000, {"Fuel": 1000}, engine=LIQUID),
        Part(1, 1, 500, {}, role="decoupler"),
    )
    assert not advise(Craft(parts, 3), 2, frozenset(), True, True).fire


def test_a_solid_upper_stage_is_not_lit_in_a_coast():
    solid = Engine(20e3, 200, 150, {"SolidFuel": 1.0}, throttles=False)
    parts = (Part(0, -1, 100, {"SolidFuel": 300}, engine=solid), Part(1, 0, 500, {}, engine=LIQUID))
    fires = [
        advise(Craft(parts, 2), 1, frozenset({1}), True, wanted).fire for wanted in (False, True)
    ]
    assert fires == [False, True]
