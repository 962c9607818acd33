"""Starting each fault at its time, and knowing which are in force."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from autopilot.sim.craft.parts import CHARGE, Pool
from autopilot.sim.faults.saves import Save
from autopilot.sim.faults.switching import switch_to_neighbour
from autopilot.sim.physics.scene import FlightScene
from autopilot.sim.rotation import TIME_SLACK
from autopilot.sim.scenario.faults import FaultKeys

SAVE_AGE = 60.0
PLACEHOLDER_TIME = 10.0
LOADING_TIME = 0.5
"""Of game or wall time, whichever passes first: on demand, a client may wait without ticking."""


class Outage(NamedTuple):
    closes_sockets: bool
    duration: float
    """Wall time."""


class Faults:
    def __init__(
        self, scene: FlightScene, faults: Sequence[FaultKeys], wall_clock: Callable[[], float]
    ) -> None:
        self.any_planned = bool(faults)
        self.started: list[FaultKeys] = []
        self.outages: deque[Outage] = deque()
        """For the server to act on."""
        self.in_force: dict[str, float] = {}
        """The game time at which each ends, by kind; for `nan`, by reading."""
        self.loads = 0
        self.left_by_load: dict[object, object] = {}
        """The state that the last load threw away, by the object that had it."""
        self._scene, self._wall_clock = scene, wall_clock
        self._loaded_by = -math.inf
        self._drained: dict[Pool, float] = {}
        self._saves: dict[int, Save] = {}
        plan: list[tuple[float, Callable[[], None]]] = []
        for index, fault in enumerate(faults):
            if fault.kind == "quickload":
                plan.append((fault.at - SAVE_AGE, partial(self._save, index)))
            plan.append((fault.at, partial(self._start, index, fault)))
        self._plan = deque(sorted(plan, key=lambda entry: entry[0]))

    @property
    def is_loading(self) -> bool:
        return "loading" in self.in_force and self._wall_clock() < self._loaded_by

    def update(self) -> None:
        """After each tick, so even a fault of no duration is there for one."""
        scene = self._scene
        self.in_force = {k: end for k, end in self.in_force.items() if end > scene.ut + TIME_SLACK}
        while self._plan and self._plan[0][0] <= scene.ut - scene.start_ut + TIME_SLACK:
            self._plan.popleft()[1]()
        vessel = scene.vessel
        vessel.out_of_control = "no_control" in self.in_force
        vessel.unpowered = "no_charge" in self.in_force
        if vessel.unpowered:
            for pool in (p.tanks[CHARGE].pool for p in vessel.craft.parts if CHARGE in p.tanks):
                self._drained.setdefault(pool, pool.amount)
                pool.amount = 0.0
        while self._drained and not vessel.unpowered:  # as at dawn
            pool, amount = self._drained.popitem()
            pool.amount = amount

    def start_now(self, fault: FaultKeys) -> None:
        """One that the scenario did not plan. It may not be a quickload, which needs its save."""
        self.any_planned = True
        self._start(-1, fault)

    def _save(self, index: int) -> None:
        self._saves[index] = Save(self._scene)

    def _start(self, index: int, fault: FaultKeys) -> None:
        scene, vessel, kind = self._scene, self._scene.vessel, fault.kind
        self.started.append(fault)
        vessel.events.append((scene.ut, f"fault: {kind}"))
        duration = math.inf if fault.duration is None else fault.duration
        if kind == "drop_link":
            self.outages.append(Outage(True, fault.duration or 0.0))
        elif kind == "silence":
            self.outages.append(Outage(False, duration))
        elif kind == "destroy":
            vessel.destroyed = vessel.destroyed or "it broke up"
            vessel.craft.propulsion.idle()
        elif kind == "switch_vessel":
            switch_to_neighbour(scene)
        elif kind == "quickload":
            self._load(self._saves.pop(index), fault.duration)
        else:
            name = fault.reading or kind
            self.in_force[name] = max(scene.ut + duration, self.in_force.get(name, 0.0))
        if kind == "scene_change":  # the game unloads the vessel, which stops its engines
            vessel.controls.restore(0.0, vessel.controls.switches)
            scene.warp.stop()

    def _load(self, save: Save, duration: float | None) -> None:
        self.left_by_load = save.load(self._scene)
        self.loads += 1
        self._loaded_by = self._wall_clock() + LOADING_TIME
        loaded = self._scene.ut + LOADING_TIME
        settled = loaded + (PLACEHOLDER_TIME if duration is None else duration)
        self.in_force = {"loading": loaded, "placeholders": settled}
