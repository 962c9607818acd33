"""Requests to stop. Windows's part is played here; benchmarks/windows.py tries it under Wine."""

import contextlib
import signal
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from autopilot.flight import signals
from tests.support import TIMEOUT, wait_until

CTRL_C, CTRL_BREAK, CLOSE, LOGOFF, SHUTDOWN = 0, 1, 2, 5, 6


@pytest.fixture
def send(monkeypatch):
    """As Windows does: runs the handler on another thread, and cannot remove it meanwhile."""
    handlers, calls = [], []

    @contextlib.contextmanager
    def install(handler):
        handlers.append(handler)
        yield
        assert not wait(calls, 2).not_done

    def send(event):
        calls.append(pool.submit(handlers[-1], event))
        return calls[-1]

    monkeypatch.setattr(signals, "_console_handler", install)
    with ThreadPoolExecutor() as pool:
        yield send


@pytest.mark.parametrize("event", [CLOSE, LOGOFF, SHUTDOWN])
def test_a_closing_console_stops_the_flight_and_waits_for_its_clean_up(send, event):
    with signals.stop_requests() as interrupted:
        assert not interrupted()
        call = send(event)
        wait_until(interrupted)
        assert wait([call], 0.2).not_done
    assert call.done()


def test_it_does_not_wait_for_ever(send, monkeypatch):
    monkeypatch.setattr(signals, "CLOSING_GRACE", 0.01)
    with signals.stop_requests():
        assert send(CLOSE).result(2) is False


@pytest.mark.parametrize("event", [CTRL_C, CTRL_BREAK])
def test_keys_are_left_to_the_signal_handlers(send, event):
    with signals.stop_requests() as interrupted:
        assert send(event).result(2) is False
        assert not interrupted()


def test_a_flight_on_another_thread_hears_of_a_closing_console(send):
    def fly():
        with signals.stop_requests() as interrupted:
            send(CLOSE)
            wait_until(interrupted)
            return interrupted()

    with ThreadPoolExecutor() as pool:
        assert pool.submit(fly).result(2 * TIMEOUT)


def test_a_signal_is_only_noted_and_its_handler_is_put_back():
    before = signal.getsignal(signal.SIGTERM)
    with signals.stop_requests() as interrupted:
        assert signal.getsignal(signal.SIGTERM) is not before
        signal.raise_signal(signal.SIGTERM)
        assert interrupted()
    assert signal.getsignal(signal.SIGTERM) is before


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="Windows has no SIGHUP")
def test_a_flight_under_nohup_outlives_its_terminal():
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with signals.stop_requests() as interrupted:
            signal.raise_signal(signal.SIGHUP)
            assert not interrupted()
    finally:
        signal.signal(signal.SIGHUP, before)
