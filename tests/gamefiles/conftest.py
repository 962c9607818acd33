import pytest

from autopilot.sim.scenario import load_scenario
from autopilot.sim.world import World
from tests import small_game


@pytest.fixture
def game(tmp_path):
    return small_game.install(tmp_path / "KSP")


@pytest.fixture
def read(game):
    """Gives the vessel that the text of a craft or a save starts with, and the notes."""

    def read(text):
        path = game / ("quicksave.sfs" if text.startswith("GAME") else "Test.craft")
        said = []
        scenario = load_scenario(small_game.write(path, text), tell=said.append)
        return World(scenario).vessel, "\n".join(said)

    return read
