"""What a player sees of the flight in the game, and the two ways to take over there."""

import pytest

from autopilot.flight.session import Session
from autopilot.ksp.presence import as_plain_text
from autopilot.mission.format import Mission
from autopilot.mission.tasks import mission_steps
from autopilot.sim.embedded import simulator_thread
from tests.support import endpoint_of, orbiter, wait_until

BURN = [{"throttle": 0.5}, {"wait": 3}]


class Onlooker:
    def __init__(self, world):
        self.world, self.texts = world, []

    def on_event(self, game_seconds, text):
        pass

    def on_tick(self, game_seconds, tick):
        self.texts += self.world.screen.texts


def fly(steps, **keys):
    mission = Mission.model_validate({"steps": steps})
    with simulator_thread(orbiter(**keys)) as server:
        endpoint = endpoint_of(server)
        session = Session(
            mission, mission_steps(mission), endpoint=endpoint, lockstep=True, is_logged=False
        )
        onlooker = Onlooker(server.world)
        outcome, _ = session.fly([onlooker], print, lambda: False)
        wait_until(lambda: not server.world.screen.widgets)
    return outcome, server.world, onlooker.texts


def test_it_shows_the_step_and_its_wait_and_says_how_it_ended():
    outcome, world, texts = fly(BURN)
    assert outcome.status == "completed"
    assert any("step 2/2: wait 3 s\nwaiting for 2 s more" in text for text in texts)
    assert list(world.screen.messages) == ["Navball Autopilot: completed: every step is done"]


@pytest.mark.parametrize(("action", "words"), [({"press": "Stop"}, "Stop"), ({"sas": True}, "SAS")])
def test_the_player_takes_over_within_a_quarter_of_a_second(action, words):
    outcome, world, _ = fly(BURN, quirks={"player": [{"at": 1, **action}]})
    assert outcome.status == "interrupted"
    assert words in outcome.reason
    assert 1 < outcome.final.time < 1.25
    assert (world.is_left_safe, world.vessel.controls.switches["sas"]) == (True, "sas" in action)


def test_sas_that_was_on_at_the_start_is_no_takeover():
    assert fly(BURN, switches={"sas": True})[0].status == "completed"


@pytest.mark.parametrize(
    "missing", ["get_StockCanvas", "Panel_AddButton", "Text_set_Content", "Message"]
)
def test_whatever_the_screen_lacks_the_flight_goes_on(missing):
    assert fly(BURN, server={"without": [missing]})[0].status == "completed"


def test_the_panel_is_put_up_again_after_a_lost_link():
    fault = {"kind": "drop_link", "at": 1, "duration": 0.3}
    outcome, world, texts = fly([{"wait": 6}], quirks={"faults": [fault]})
    assert (outcome.status, any("1 s more" in text for text in texts)) == ("completed", True)
    assert "the link is back" in world.screen.messages[0]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("<size=900>Base</size>", "< size=900>Base< /size>"),
        ("altitude < 70 km, speed <= 3", "altitude < 70 km, speed <= 3"),
        ("<<1>>", "< < 1>>"),
    ],
)
def test_a_users_text_is_no_markup(text, shown):
    assert as_plain_text(text) == shown
