"""Small inputs as pulses, for thrusters."""

# The game's RCS does nothing for an input under 0.05.
PULSE = 0.06


def pulsed(wanted: float, owed: float) -> tuple[float, float]:
    """The input that gives `wanted` on average, and what is still owed after it."""
    if abs(wanted) >= PULSE:
        return wanted, 0.0
    owed += wanted
    sent = PULSE * int(owed / PULSE)
    return sent, owed - sent
