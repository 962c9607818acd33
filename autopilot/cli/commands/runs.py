"""`fly --sim --runs`: one mission flown many times with scatter, on all cores."""

import contextlib
import json
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from itertools import islice
from multiprocessing.synchronize import Event
from pathlib import Path

from autopilot.cli import exits
from autopilot.cli.commands.run_statistics import Run, margins_of, tally, tally_lines
from autopilot.files.errors import FileError
from autopilot.files.text import printable
from autopilot.flight.session import Session
from autopilot.flight.signals import ctrl_c_held, stop_requests
from autopilot.gamefiles.folders import check_outside_game
from autopilot.mission.format import Mission
from autopilot.mission.tasks import mission_steps
from autopilot.sim.scenario import Scenario
from autopilot.sim.scenario.scatter import RANGES

_MOST_WORKERS = 60  # Windows cannot wait on more
_POLL_INTERVAL = 0.1
_stop = threading.Event()
"""In a worker. A lock shared between processes would be too slow to ask on every tick."""


@dataclass(frozen=True)
class Batch:
    mission: Mission
    scenario: Scenario
    log: Path | None
    debug: bool
    force: bool = False


def fly_runs(batch: Batch, seeds: Sequence[int], command: str, as_json: bool) -> int:
    """Returns the exit code. `command` repeats a run when it is given a seed."""
    if batch.log is not None:
        check_outside_game(batch.log)
        try:
            batch.log.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = f"{batch.log}: cannot hold the logs: {error.strerror}"
            raise FileError(printable(cause)) from None
    started, runs = time.monotonic(), []
    what = f"{batch.mission.name} in simulation ({batch.scenario.name})"
    _say(f"Flying {what}, seeds {seeds[0]} to {seeds[-1]}")
    _say(f"Scatter: {RANGES}")
    with stop_requests() as interrupted, _progress(len(seeds)) as show:
        for run in _fly_all(batch, seeds, interrupted):
            runs.append(run)
            show(run, len(runs))
    summary = tally(runs, len(seeds), command)
    summary["wall_seconds"] = round(time.monotonic() - started, 3)
    if as_json:
        print(json.dumps(summary, indent=2))
    else:
        print("\n".join(map(printable, tally_lines(summary))))
    return exits.for_status(summary["status"])


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


@contextlib.contextmanager
def _progress(total: int) -> Iterator[Callable[[Run, int], None]]:
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield lambda run, done: _say(f"[{done}/{total}] {run}")
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    with progress.Progress("Runs", *columns, console=Console(stderr=True)) as bar:
        task = bar.add_task("", total=total)

        def show(run: Run, done: int) -> None:
            if run.status != "completed":
                bar.console.out(printable(str(run)), highlight=False)
            bar.update(task, completed=done)

        yield show


def _fly_all(batch: Batch, seeds: Sequence[int], interrupted: Callable[[], bool]) -> Iterator[Run]:
    """Each run as it ends. Those that were cut short are left out."""
    context = multiprocessing.get_context("spawn")
    stop, waiting = context.Event(), iter(seeds)
    workers = min(len(seeds), _cores(), _MOST_WORKERS)
    flying: dict[Future[Run], int] = {}
    with ProcessPoolExecutor(workers, context, _prepare_worker, (stop,)) as pool:
        try:
            while not interrupted():
                for seed in islice(waiting, workers - len(flying)):
                    with ctrl_c_held():
                        flying[pool.submit(_fly_one, batch, seed)] = seed
                if not flying:
                    return
                for future in wait(flying, _POLL_INTERVAL, FIRST_COMPLETED).done:
                    run = future.result()
                    del flying[future]
                    yield run
        except BrokenProcessPool:
            if not interrupted():
                for seed in (*flying.values(), *waiting):
                    yield Run(seed, "failed", "not flown to its end: a worker process was killed")
        finally:
            if any(not future.done() for future in flying):
                stop.set()


def _cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _prepare_worker(stop: Event) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_watch_parent, args=(stop,), daemon=True).start()


def _watch_parent(stop: Event) -> None:
    parent = multiprocessing.parent_process()
    while parent is not None and parent.is_alive():
        if stop.is_set():
            _stop.set()
        time.sleep(_POLL_INTERVAL)
    os._exit(exits.INTERRUPTED)  # nobody is left to end this worker; its simulator follows it


def _fly_one(batch: Batch, seed: int) -> Run:
    log = None if batch.log is None else batch.log / f"seed-{seed}"
    steps = mission_steps(batch.mission)
    session = Session(
        batch.mission,
        steps,
        batch.scenario,
        seed,
        log=log,
        is_logged=bool(log),
        force=batch.force,
    )
    outcome, summary = session.fly([], _say, _stop.is_set)
    if batch.debug and outcome.error is not None:
        traceback.print_exception(outcome.error)
    return Run(seed, outcome.status, outcome.reason, margins_of(outcome), summary.get("log"))
