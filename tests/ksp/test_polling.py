from autopilot.polling import POLLING_TIME, Poller


class Peer:
    """Answers each wait after a delay, on a clock that every poll moves on."""

    def __init__(self):
        self.now = self.due = self.polled = 0.0
        self.sleeps = 0
        self.poller = Poller(lambda: self.now)

    def look(self, timeout):
        if timeout:
            self.sleeps += 1
            self.now = min(self.due, self.now + timeout)
        else:
            self.now, self.polled = self.now + 1e-5, self.polled + 1e-5
        return "answer" if self.now >= self.due else ""

    def answer_after(self, delay, timeout=1.0):
        self.due = self.now + delay
        return self.poller.wait(self.look, timeout)


def test_a_prompt_peer_is_never_slept_for():
    peer = Peer()
    assert {peer.answer_after(POLLING_TIME / 2) for _ in range(100)} == {"answer"}
    assert peer.sleeps == 0


def test_a_slow_peer_is_hardly_polled_until_it_is_prompt_again():
    peer = Peer()
    assert {peer.answer_after(0.02) for _ in range(1000)} == {"answer"}
    assert peer.polled < 0.02 * 1000 * POLLING_TIME
    for _ in range(300):
        peer.answer_after(POLLING_TIME / 2)
    peer.sleeps = 0
    assert peer.answer_after(POLLING_TIME / 2) == "answer"
    assert peer.sleeps == 0


def test_a_silent_peer_is_waited_for_no_longer_than_the_timeout():
    peer = Peer()
    assert not peer.answer_after(60.0, timeout=0.05)
    assert 0.05 <= peer.now < 0.05 + 2 * POLLING_TIME
