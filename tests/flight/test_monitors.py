from types import SimpleNamespace

from autopilot.flight.monitors import ThrottleMonitor, TorqueMonitor

ALL = ("pitch", "yaw", "roll")


def notes_of(missing_by_second):
    monitor = TorqueMonitor()
    notes = ((time, monitor.check(missing, time)) for time, missing in enumerate(missing_by_second))
    return [(time, note) for time, note in notes if note]


def test_torque_that_comes_and_goes_is_told_of_once():
    assert notes_of([(), *[("roll",), ()] * 20, *[()] * 10]) == [
        (1, "no roll torque"),
        (46, "torque is back"),
    ]


def test_a_further_loss_is_told_of_at_once_and_a_part_return_once_it_has_lasted():
    assert notes_of([("roll",), ALL, *[("roll",)] * 10]) == [
        (0, "no roll torque"),
        (1, "no pitch or yaw or roll torque"),
        (8, "no roll torque"),
    ]


def test_a_throttle_that_is_pulsed_between_two_checks_is_not_taken_for_overridden():
    monitor, notes = ThrottleMonitor(), set()
    for check in range(100):
        monitor.note(0.5)
        late = SimpleNamespace(
            time=0.08 * check, throttle=0.5, available_thrust=0.0, in_control=True, on_rails=False
        )
        notes.add(monitor.check(late, 0.0))
    assert notes == {""}
