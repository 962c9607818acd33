"""The server's one thread. Each tick serves calls, then streams, then steps the physics."""

import math
import time

from autopilot.sim.errors import SimulatorError
from autopilot.sim.faults.schedule import Outage
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario.server import RECEIVE_WAIT
from autopilot.sim.server.client import Game
from autopilot.sim.server.hold import HOLD_TIMEOUT
from autopilot.sim.server.network import Network
from autopilot.sim.services.dialects import chooser
from autopilot.sim.world import World

_STOP_CHECK = 0.05  # no wait is longer, so that a stop is noticed
_LONGEST_CATCH_UP = 0.1  # makes up for coarse timers; after a longer stall the time is lost


class Server:
    """With a `speed` it runs against the wall clock; with none, only when a client moves it on."""

    def __init__(
        self, world: World, speed: float | None, rpc_port: int = 0, stream_port: int = 0
    ) -> None:
        if speed is not None and not 0 < speed < math.inf:
            raise SimulatorError(f"The speed must be a number above 0, not {speed:g}.")
        self._world = world
        self._speed = speed
        self._game = game = Game(world, chooser(world, on_demand=speed is None))
        self._hold = game.hold
        self._network = Network(game, rpc_port, stream_port)
        self.rpc_port, self.stream_port = self._network.rpc_port, self._network.stream_port
        self._stopping = False
        self._loads_seen = 0

    def stop(self) -> None:
        """Safe from another thread and from a signal handler."""
        self._stopping = True

    def run(self) -> None:
        """Serves until stopped, then closes every socket."""
        try:
            if self._speed is None:
                self._run_on_demand()
            else:
                self._run_by_clock(TICK / self._speed)
        finally:
            self._network.close()

    def _run_on_demand(self) -> None:
        hold, network = self._hold, self._network
        while not self._stopping:
            self._begin_tick()
            if hold.holder is None and self._any_blocked():
                network.exchange(TICK if self._world.paused else 0)  # let the others in too
            elif hold.holder is not None and not self._world.tick_dropped:
                self._evaluate_streams()  # ahead of the release, while the client is thinking
            while not self._stopping:
                if hold.holder is None:
                    if hold.released or self._any_blocked():
                        self._end_tick_and_silent_ones()
                        break
                    self._send_streams()
                network.exchange(_STOP_CHECK)

    def _run_by_clock(self, period: float) -> None:
        # When a whole tick is hardly longer than the wait, waiting would cap the speed.
        keys = self._world.server_keys
        receive_wait = keys.receive_wait if keys.blocking_recv and period > 2 * RECEIVE_WAIT else 0
        due = time.perf_counter()
        while not self._stopping:
            self._begin_tick()
            self._serve_calls(receive_wait)
            self._end_tick()
            now = time.perf_counter()
            if self._hold.next_wanted:
                due = now
            else:
                due = max(due + period, now if self._hold.released else now - _LONGEST_CATCH_UP)
                self._sleep_until(due)

    def _serve_calls(self, receive_wait: float) -> None:
        hold, keys = self._hold, self._world.server_keys
        budget_ends = time.perf_counter() + keys.max_time_per_update
        busy = True
        while not self._stopping and not hold.released:
            if hold.holder is not None:
                left = hold.taken_at + HOLD_TIMEOUT - time.perf_counter()
                if left > 0:
                    self._network.exchange(min(left, _STOP_CHECK))
                else:
                    hold.release(hold.holder)
            elif busy:
                wait = max(0.0, min(receive_wait, budget_ends - time.perf_counter()))
                busy = self._network.exchange(wait) and not keys.one_rpc_per_update
                busy = busy and time.perf_counter() < budget_ends
            else:
                return

    def _sleep_until(self, due: float) -> None:
        """Calls that arrive meanwhile wait for the next tick, as they do in the game."""
        while not self._stopping and (left := due - time.perf_counter()) > 0:
            time.sleep(min(left, _STOP_CHECK))

    def _any_blocked(self) -> bool:
        return any(client.blocked for client in self._network.clients)

    def _sit_out(self, outage: Outage) -> None:
        """The game runs on unheard, in real time even on demand: an engine does not wait."""
        if outage.closes_sockets:
            self._network.hang_up()
        began, period, ticks = time.perf_counter(), TICK / (self._speed or 1.0), 1
        ends = began + outage.duration
        while not self._stopping and ticks * period <= outage.duration:
            if self._speed is not None and time.perf_counter() > ends:
                break  # the physics cannot keep up with this speed
            self._sleep_until(began + ticks * period)
            self._world.step()
            ticks += 1
        self._sleep_until(ends)
        if outage.closes_sockets:
            self._network.listen()

    def _strand_handles(self) -> None:
        faults, clients = self._world.faults, self._network.clients
        self._loads_seen = faults.loads
        for class_name in {name for c in clients for name in c.dialect.stale_after_load}:
            self._game.objects.strand(class_name, faults.left_by_load)
        for client in clients:
            client.rebind_streams()

    def _begin_tick(self) -> None:
        while self._world.faults.outages:
            self._sit_out(self._world.faults.outages.popleft())
        if self._loads_seen != self._world.faults.loads:
            self._strand_handles()
        self._hold.begin_tick()
        for client in self._network.clients:
            client.resume()

    def _end_tick(self) -> None:
        if not self._world.tick_dropped:
            self._send_streams()
        self._world.step()
        self._game.streams_stale = True

    def _end_tick_and_silent_ones(self) -> None:
        """A dropped tick sends nothing, and nor does the one that ends a pause.

        A client that holds the next tick and waits for a stream is rescued in the game by the
        hold's timeout. On demand there is none, so the game runs on to a tick that is streamed.
        """
        world, silent = self._world, True
        while silent:
            ticks, silent = world.ticks, world.tick_dropped or world.paused
            self._end_tick()
            silent = silent and world.ticks > ticks

    def _send_streams(self) -> None:
        if self._game.streams_stale or not self._hold.released:
            self._evaluate_streams()
        for client in self._network.clients:
            client.send_streams()

    def _evaluate_streams(self) -> None:
        self._game.streams_stale = False
        # Stream rates are in wall time, which would make an on-demand run unrepeatable.
        now = self._world.ut if self._speed is None else time.perf_counter()
        for client in self._network.clients:
            client.streams.evaluate(now)
