from autopilot.flight.monitors import TorqueMonitor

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
