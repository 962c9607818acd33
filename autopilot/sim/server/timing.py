"""The mod's default settings, in wall seconds."""

RECEIVE_WAIT = 0.001
"""How long a tick waits for one more call."""
CALL_BUDGET = 0.005
"""How long a tick goes on serving calls that keep coming."""
HOLD_TIMEOUT = 1.0
