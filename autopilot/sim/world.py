"""Everything that is simulated, with no sockets: build it from a scenario and step it."""

import math
import time
from collections import deque
from collections.abc import Callable, Hashable

from autopilot.files.text import match
from autopilot.sim.celestial.system import BODIES
from autopilot.sim.faults import switching
from autopilot.sim.faults.schedule import Faults
from autopilot.sim.physics import bystanders, docking, motion, rails
from autopilot.sim.physics.assists.auto_pilot import AutoPilot, UpdateMode
from autopilot.sim.physics.assists.navball import Navball
from autopilot.sim.physics.control_point import CONTROL_POINTS
from autopilot.sim.physics.debris import Drifter
from autopilot.sim.physics.scene import FlightScene
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.physics.warp import Warp, rails_floor
from autopilot.sim.rotation import TICK, TIME_SLACK
from autopilot.sim.scenario import Scenario
from autopilot.sim.scenario import quirks as timed
from autopilot.sim.scenario.placing import other_vessel, starting_vessel
from autopilot.sim.scenario.starts import OtherVessel
from autopilot.sim.screen import Screen
from autopilot.vectors import ZERO, Vector, scale


class World(FlightScene):
    def __init__(
        self, scenario: Scenario, wall_clock: Callable[[], float] = time.monotonic
    ) -> None:
        quirks = scenario.quirks
        vessel = starting_vessel(scenario)
        warp = Warp(vessel, quirks.physics_warp, quirks.rails_warp_cap)
        super().__init__(vessel, warp, has_nodes=not scenario.career)
        self.ticks = 0
        self.paused = False
        self.tick_dropped = False
        """This tick's state is not to be streamed."""
        self.loses_encounters = quirks.loses_encounters
        self.box_quirk = quirks.bounding_box
        self._community_fixes = quirks.community_fixes
        self.screen, self.navball = Screen(), Navball(self)
        self.auto_pilots: dict[Vessel, AutoPilot] = {}
        self.server_keys = scenario.server
        self.faults = Faults(self, quirks.faults, wall_clock)
        for node in scenario.nodes:
            self.plan.add(self.ut, self.ut + node.at, node.prograde, node.normal, node.radial)
        self._packed_ahead = quirks.packed_ahead
        if (target := scenario.target) is not None:
            self.target = BODIES[target.body] if target.body else self._place(target, scenario)
        for other in scenario.others:
            self._place(other, scenario)
        self._wall_clock = wall_clock
        self._pause_left: float | None = None
        self._resume_at = math.inf
        self._dropped_share, self._drop_dice = quirks.dropped_ticks, quirks.dice("dropped ticks")
        self._events = deque(quirks.events())
        self._start_events()

    @property
    def on_rails(self) -> bool:
        return self.warp.on_rails

    @property
    def warp_rate(self) -> float:
        return self.warp.rate

    def reported_inertia(self, vessel: Vessel) -> Vector:
        if self._community_fixes and self.warp.on_rails:
            return ZERO
        return vessel.reported(vessel.rotation.inertia)

    def reported_position(self, vessel: Vessel) -> Vector:
        if vessel.packed_on is None or self.on_rails or not self._packed_ahead or vessel.landed:
            return vessel.position
        return vessel.packed_on.state_at(self.ut + TICK * self.warp.rate)[0]

    @property
    def throttle(self) -> float:
        """The flown vessel's lever as last set, whether or not it acts. A wreck has none."""
        return 0.0 if self.vessel.destroyed is not None else self.vessel.controls.throttle

    @property
    def is_left_safe(self) -> bool:
        """The throttle is at zero, and the warp at 1× or on its way down to it."""
        return not self.throttle and not self.warp.factor

    def fire_stage(self) -> list[Vessel | Drifter]:
        """At once, cooldown or not. Gives the vessels that it makes."""
        debris = self.staging.fire(self.ut)
        if "stage_switches_vessel" in self.faults.in_force and (
            made := switching.leave_handle_with_debris(self, debris)
        ):
            del self.faults.in_force["stage_switches_vessel"]
            return made
        return [*debris]

    def set_rails_warp_factor(self, factor: int) -> None:
        """Any factor cuts the active vessel's throttle, even 0."""
        self.active.controls.throttle = 0.0
        self.warp.request_rails(min(factor, self.warp.highest_settable()))

    def activate_next_stage(self) -> None:
        """At once, or as soon as the cooldown from the last one has run out."""
        self.staging.queued += 1
        self._fire_queued_stage()

    def set_paused(self, paused: bool) -> None:
        """Also takes over from a pause that the scenario began."""
        self.paused, self._pause_left, self._resume_at = paused, None, math.inf

    def forget(self, client: Hashable) -> None:
        """What the mod undoes when a client has gone."""
        for vessel in (self.vessel, *self.bystanders):
            vessel.controls.forget_writer(client)
        for pilot in self.auto_pilots.values():
            pilot.forget(client)
        self.screen.clear(owner=client)

    def step(self) -> None:
        """One tick, unless the game is paused."""
        if self.paused:
            self.tick_dropped = False  # a paused game goes on offering its streams
            if not self._pause_is_over():
                return
            self.set_paused(False)
        warp, began, ground = self.warp, self.ut, self.vessel.ground
        on_rails = warp.on_rails
        if on_rails and not self.loses_encounters:
            warp.slow_for_a_crossing(self.ut)
        warp.step()
        dt = TICK * warp.rate
        if on_rails:
            self._coast(dt, is_one_tick=True)
        else:
            self._assist(UpdateMode.AFTER_CALLS)
            if self.vessel.destroyed is None:
                motion.step(self.vessel, self.ut, dt)
            self.ut += dt
        if self.vessel.ground is not ground and self.target is self.vessel.body:
            self.target = None  # the game drops a target on entering its sphere
        if self.bystanders:
            bystanders.move_bystanders(self, began, on_rails)
            docking.meet_bystanders(self, dt)
        if self.vessel.failing:
            self.staging.drop_failed_parts(self.vessel, self.ut)
        self.ticks += 1
        if self._dropped_share:
            self.tick_dropped = self._drop_dice.random() < self._dropped_share
        if self.staging.queued:
            self._fire_queued_stage()
        if self._events or self.faults.any_planned:
            self._start_events()
        if self.auto_pilots:
            self._assist(UpdateMode.BEFORE_CALLS)

    def _assist(self, moment: UpdateMode) -> None:
        for pilot in self.auto_pilots.values():
            if pilot.engaged_by is not None and pilot.vessel.destroyed is None:
                pilot.tick(self.ut, moment)
        for vessel in (self.vessel, *self.bystanders):
            if vessel.controls.sas_mode and vessel.destroyed is None:
                self.navball.aim_sas(vessel)

    def _place(self, keys: OtherVessel, scenario: Scenario) -> Vessel:
        other = other_vessel(keys, scenario, self.vessel.grounds)
        other.is_loaded, other.packed_on = False, other.path(self.ut)
        self.add_bystander(other)
        bystanders.load_by_distance(self, other)
        return other

    def _coast(self, duration: float, is_one_tick: bool) -> None:
        taken = rails.coast(self.vessel, self.ut, duration, rails_floor, is_one_tick)
        self.ut += taken
        if taken < duration or self.vessel.destroyed is not None:
            self.warp.leave_rails()

    def _fire_queued_stage(self) -> None:
        if self.ut >= self.staging.ready_at and self.vessel.destroyed is None:
            self.staging.queued -= 1
            self.fire_stage()

    def _start_events(self) -> None:
        while self._events and self._events[0].at <= self.ut - self.start_ut + TIME_SLACK:
            event = self._events.popleft()
            if isinstance(event, timed.Pause):
                self.paused, self._pause_left = True, event.duration
            elif isinstance(event, timed.OutsideTorque):
                self.vessel.outside_torque = scale(event.triple(), -1.0)
            elif isinstance(event, timed.TimeJump):
                began = self.ut
                self._coast(event.by, is_one_tick=False)
                bystanders.move_bystanders(self, began, on_rails=True)
            elif isinstance(event, timed.Bounce):
                motion.bounce(self.vessel, self.ut, event.speed)
            elif isinstance(event, timed.PlayerAction):
                self._act_as_player(event)
            elif isinstance(event, timed.ThrottleOverride):
                controls = self.vessel.controls
                controls.override, controls.override_shows = event.level, event.reads_back
            else:
                _change(self.vessel, event)
        if self.faults.any_planned:
            self.faults.update()

    def _act_as_player(self, action: timed.PlayerAction) -> None:
        craft = self.vessel.craft
        if action.rails_warp is not None:
            self.warp.request_rails(action.rails_warp)
        if action.physics_warp is not None:
            self.warp.request_physics(action.physics_warp - 1)
        if action.sas is not None:
            self.active.controls.switches["sas"] = action.sas
        if action.press:
            self.screen.press(action.press)
        if action.control_point is not None:
            self.vessel.control_point = CONTROL_POINTS[action.control_point]
        stage = action.to_stage if action.new_stage is None else action.new_stage
        if stage is not None:
            moved = [p for p in craft.parts if p.keys.id and match(action.move, [p.keys.id])]
            craft.restage(moved, stage, insert=action.new_stage is not None)

    def _pause_is_over(self) -> bool:
        # Timed from the first step refused, so that even the shortest pause acts alike every run.
        if self._pause_left is not None:
            self._resume_at, self._pause_left = self._wall_clock() + self._pause_left, None
            return False
        return self._wall_clock() >= self._resume_at


def _change(vessel: Vessel, change: timed.Change) -> None:
    """The rates carry over, as they do when a stage drops away."""
    if change.inertia is not None:
        vessel.own_inertia = change.inertia.triple()
    if change.wheel_torque is not None:
        vessel.own_wheel_torque = change.wheel_torque.triple()
    if change.gimbal_torque is not None and vessel.gimbal is not None:
        vessel.gimbal.full_torque = change.gimbal_torque.triple()
    vessel.take_up_figures()
