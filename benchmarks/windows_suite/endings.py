"""Burns that are cut short, judged by the throttle in a simulator outside Wine."""

import contextlib
import time
from collections.abc import Iterator

from verdicts import Judge
from windows_suite.console import Console, autopilot, judge_exit, seconds_until
from windows_suite.game import ADDRESS, START_TIMEOUT, Game, open_game
from windows_suite.wine import Wine, windows_path

# Longer than any limit below, so that the mission's own end passes for none of them.
BURN_SECONDS = 15
MISSION = f"steps: [{{throttle: 1}}, {{wait: {BURN_SECONDS}}}]"
GRACE = 5.0


@contextlib.contextmanager
def _burn(wine: Wine) -> Iterator[tuple[Game, Console]]:
    mission = wine.scratch / "burn.yaml"
    mission.write_text(MISSION)
    with open_game() as game:
        link = "--address", ADDRESS, "--rpc-port", game.rpc.port, "--stream-port", game.stream.port
        with autopilot(wine, "fly", windows_path(mission), *link) as console:
            seconds_until(game.throttle, START_TIMEOUT)
            time.sleep(0.5)
            if game.throttle() != 1:
                raise RuntimeError(f"the burn did not begin: {console.text[-400:]}")
            yield game, console


def _judge_throttle(judge: Judge, game: Game, limit: float) -> None:
    seconds = seconds_until(lambda: not game.throttle(), GRACE + 1)
    judge.judge("seconds until the throttle is closed", seconds, "<", limit)


def ctrl_c(judge: Judge, wine: Wine) -> None:
    """Ctrl-C during a burn"""
    with _burn(wine) as (game, console):
        console.press_ctrl_c()
        _judge_throttle(judge, game, 1)
        judge_exit(judge, console, 10, 130)
        judge.judge("throttle afterwards", game.throttle(), "<=", 0)


def lost_link(judge: Judge, wine: Wine) -> None:
    """The link is cut during a burn; it may give up or fly on"""
    with _burn(wine) as (game, console):
        game.rpc.cut()
        game.stream.cut()
        seconds = seconds_until(lambda: not game.throttle(), 2 * BURN_SECONDS)
        judge_exit(judge, console, 10, 0, 3)
        if console.exit_code(0) == 0:
            judge.judge("seconds that the burn went on", seconds, ">=", BURN_SECONDS - 2)
        else:
            judge.judge("seconds until the throttle is closed", seconds, "<", 2)
        judge.judge("throttle afterwards", game.throttle(), "<=", 0)


def closed_window(judge: Judge, wine: Wine) -> None:
    """The console window is closed during a burn, at 1× and at 4×; the process has 5 s left"""
    for warp_factor in (0, 3):
        _close_window(judge, wine, warp_factor)


def _close_window(judge: Judge, wine: Wine, warp_factor: int) -> None:
    with _burn(wine) as (game, console):
        game.centre.physics_warp_factor = warp_factor
        seconds_until(lambda: game.centre.warp_rate > warp_factor + 0.9, GRACE)
        judge.judge("warp rate beforehand", game.centre.warp_rate, ">=", warp_factor + 0.9)
        console.close_window()
        _judge_throttle(judge, game, 1)
        rest = seconds_until(lambda: console.exit_code(0) is not None, 2 * GRACE)
        judge.judge("seconds more until the process has ended", rest, "<", 2)
        judge.judge("throttle afterwards", game.throttle(), "<=", 0)
        statuses = [each["status"] for each in console.summaries()]
        judge.judge("logs finished as interrupted", statuses.count("interrupted"), ">=", 1)
