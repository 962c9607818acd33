"""A slice of the campaign, and the seeds that have found faults. benchmarks/campaign.py has all."""

import pytest

from campaign_suite import shrinking
from campaign_suite.judging import Result, is_wrong, judge
from campaign_suite.trials import Trial, trial_of
from tests.players_craft import start

QUICK = (2000, 2006, 2034, 2630, 4629, 11576, 13223)
FOUND = {
    2358: "physics warp that begins at touchdown",
    2416: "thrusters that push as hard as a small burn",
    2424: "a trim smaller than a turn on the gimbals",
    3497: "a weak engine under a parachute",
    5236: "a stack from the Mun with little fuel",
    11376: "a trim that the gimbals cannot finish",
    11517: "a solid motor that flips and dives",
    20181: "a coast whose lowest point is before the site",
    200180: "a burn by hand that points the wrong way",
    200433: "a climb that has sagged in a stop",
    200501: "a fit with nothing to fit",
    200909: "strong wheels that fight the ground",
    500704: "a drift that each new wait brings again",
    500806: "a rocket that the air would flip",
    500774: "an ascent that sinks at orbital speed",
    500305: "a window away from the apsides",
    600253: "heat that builds up over passes",
    700101: "a hover over a slope",
    700166: "a lander whose drag is known only once it has staged",
    710006: "a slanting fall that the canopies cannot stop in time",
    811074: "an ascent with no air that is resumed",
    811670: "a steep fall whose sideways speed is left too late",
    910337: "a return that the fuel only just reaches",
    910698: "canopies that fill too late, with fuel to spare",
    922017: "a rendezvous whose first burn is too small to fly",
    922186: "a strong gimbal that is hard over as the throttle opens",
    922238: "a landing burn that begins with the stick hard over",
    930822: "a correction that a turn on the gimbals pushes out of reach",
    932220: "small burns on the gimbals, one after another",
    940382: "a braking burn that is resumed too near the air to finish",
    940982: "a capsule that is resumed with no engine and a turned control point",
    950146: "a capture too long to stay out of the air",
    950372: "a loss of control at the cut-off",
    950652: "a loss of control in the trial of the thrusters",
    960394: "a capsule that runs dry at the end of its last trim",
    970642: "an overburn that leaves no way down without harm, on paper",
    800045: "a trial of the thrusters with a turned control point",
    700223: "a heavy capsule that is aimed at high ground",
    300303: "a node that is hardly larger than its error",
    400592: "a hard landing that the legs stand and the stack does not",
    100100: "a deorbit burn that the link cuts into",
    100200: "a deorbit burn that is a little off",
    100376: "a landing in physics warp on a slow link",
    100382: "a correction for a tilted moon",
    13739: "a transfer that is resumed in its burn",
    11129: "a window that falls far short of the moon",
}


@pytest.mark.parametrize(
    "seed",
    [*QUICK, *(pytest.param(seed, id=why, marks=pytest.mark.long) for seed, why in FOUND.items())],
)
def test_a_random_flight_does_what_was_asked_or_refuses_in_safety(seed):
    trial = trial_of(seed)
    result = judge(trial)
    assert not is_wrong(trial, result), result.why


IN_ORBIT = start(orbit={"altitude": 90e3})
DROPPED = start(["Mk1 pod"], 0, flight={"body": "Mun", "height": 5, "vertical_speed": -90})


@pytest.mark.parametrize(
    ("scenario", "steps", "goal", "verdict"),
    [
        (IN_ORBIT, [{"wait": 0.1}], {"lasting": True}, "achieved"),
        (IN_ORBIT, [{"wait": 0.1}], {"body": "Mun"}, "FALSE SUCCESS"),
        (IN_ORBIT, ["execute_node"], {}, "GAVE UP"),
        (DROPPED, [{"point": "prograde"}], {}, "LOST"),
    ],
)
def test_the_judge_can_find_fault(scenario, steps, goal, verdict):
    assert judge(Trial("", scenario, steps, goal)).verdict == verdict


def test_shrinking_drops_what_the_fault_does_not_need(monkeypatch):
    def wrong_with_terrain(trial):
        verdict = "LOST" if "terrain" in trial.scenario else "achieved"
        return Result(verdict, "", True, False, 0, 0, [])

    monkeypatch.setattr(shrinking, "judge", wrong_with_terrain)
    scenario = IN_ORBIT | {"terrain": {"seed": 3}, "ut": 5}
    small = shrinking.shrink(Trial("", scenario, ["land", "launch"], {}, habit=(4, 4)))
    assert (small.steps, small.habit) == (["land"], (1, 1))
    assert ("terrain" in small.scenario, "ut" in small.scenario) == (True, False)
