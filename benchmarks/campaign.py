"""The campaign: random rockets on random missions, judged by the simulator's state.

Exits with 1 if a limit is missed. docs/benchmarks.md gives the method and the figures.
"""

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import yaml

from campaign_suite.judging import Result, is_wrong, judge
from campaign_suite.shrinking import shrink
from campaign_suite.trials import KINDS, Trial, trial_of
from verdicts import Judge


def fly_seed(seed: int) -> tuple[Trial, Result]:
    return (trial := trial_of(seed)), judge(trial)


def line(seed: int, trial: Trial, result: Result) -> str:
    """One flight, as it is listed."""
    marks = [*(f"lacks {flaw}" for flaw in trial.lacks), *["doomed"] * result.is_doomed]
    marks += [trial.fault["kind"]] if trial.fault else []
    return f"{seed} {trial.kind} [{', '.join(marks)}] {result.verdict}: {result.why}".rstrip(": ")


def conclude(flown: list[tuple[Trial, Result]]) -> int:
    verdicts, limits = Counter(result.verdict for _, result in flown), Judge()
    print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()))
    harmed = [r for _, r in flown if r.is_harmed]
    able = [r for trial, r in flown if not trial.lacks and not r.is_doomed]
    unexcused = sum(result.was_safe and not result.is_doomed for result in harmed)
    achieved = sum(result.verdict == "achieved" for result in able)
    limits.judge("false successes", verdicts["FALSE SUCCESS"], "<=", 0)
    limits.judge("internal errors", sum(result.has_internal_error for _, result in flown), "<=", 0)
    note = f"of {len(harmed)} in all; the others began in danger, or a fault doomed them"
    limits.judge("lost or endangered from a safe start", unexcused, "<=", 0, note)
    share = 100 * achieved / max(len(able), 1)
    limits.judge(
        "achieved of those with the means, %", share, ">=", 97, f"{achieved} of {len(able)}"
    )
    errors = sorted(100 * abs(r.budget_error) for _, r in flown if r.budget_error is not None)
    if errors:
        within = sum(error <= 3 for error in errors)
        spread = f"median {errors[len(errors) // 2]:.1f}%, worst {errors[-1]:.1f}%"
        print(f"  The budget was within 3% in {within} of {len(errors)} plain flights: {spread}")
    return limits.conclude()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=max(KINDS), help="the first seed")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--all", action="store_true", help="list every flight, not only the wrong")
    parser.add_argument("--shrink", type=int, metavar="SEED", help="print that flight, made small")
    arguments = parser.parse_args()
    if arguments.shrink is not None:
        trial = shrink(trial_of(arguments.shrink))
        print(yaml.safe_dump(trial._asdict(), sort_keys=False, default_flow_style=None))
        print(*judge(trial).notes, sep="\n")
        return 0

    print("All figures are in simulation.")
    seeds, flown = range(arguments.first, arguments.first + arguments.count), []
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn")) as pool:
        for seed, (trial, result) in zip(seeds, pool.map(fly_seed, seeds), strict=True):
            flown.append((trial, result))
            if arguments.all or is_wrong(trial, result):
                print(line(seed, trial, result), flush=True)
    return conclude(flown)


if __name__ == "__main__":
    sys.exit(main())
