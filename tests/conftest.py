"""The flag that points the contract tests at a running game."""

import argparse
import re

import pytest


def game_address(text):
    found = re.fullmatch(r"([^:\s]+)(?::(\d{1,5}):(\d{1,5}))?", text)
    if found is None:
        raise argparse.ArgumentTypeError("expected ADDRESS or ADDRESS:RPC_PORT:STREAM_PORT")
    return found[1], int(found[2] or 50000), int(found[3] or 50001)


def pytest_addoption(parser):
    parser.addoption(
        "--game",
        type=game_address,
        metavar="ADDRESS[:RPC:STREAM]",
        help="Run tests/contract against this kRPC server. They move and fly its active vessel.",
    )


def pytest_configure(config):
    if config.getoption("game") and config.getoption("numprocesses", None):
        raise pytest.UsageError("--game has one vessel, so the tests cannot run in parallel (-n)")


@pytest.fixture(autouse=True)
def _work_in_a_scratch_folder(tmp_path_factory, monkeypatch):
    """A flight leaves its log in the working folder."""
    monkeypatch.chdir(tmp_path_factory.mktemp("cwd"))


@pytest.fixture(autouse=True)
def _find_no_real_game(monkeypatch):
    """A capture would take figures from a copy of the game on this computer."""
    monkeypatch.delenv("KSP_DIR", raising=False)
    monkeypatch.setattr("autopilot.gamefiles.folders._steam_libraries", tuple)
