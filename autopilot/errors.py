"""The ways a flight ends early. Each message is for the player."""

from types import TracebackType

DESTROYED = "the vessel was destroyed"
OUT_OF_CONTROL = "the vessel is out of control: it has no crew, charge or signal"
OUT_OF_CHARGE = "the vessel is out of electric charge, and has nothing that can turn it now"


class MissionError(Exception):
    """The mission cannot go on, though the game can still be reached."""


class VesselGoneError(MissionError):
    """The game no longer has the vessel in flight as it was last seen."""


class RefusedError(MissionError):
    """The game did not carry out a command or a request, but the vessel can still be flown."""


class BadTimingError(MissionError):
    """No plan is to be had at this moment, though there may be one at another."""


class OutOfFuelError(MissionError):
    """Thrust is wanted, and no stage has any left."""


class ThrustError(MissionError):
    """The engines do not push as they are told to, and so cannot be trusted with a rescue."""


class LinkError(Exception):
    """There is no connection to the game, or it was lost."""


class UnsafeError(Exception):
    """The game can be reached, but the vessel could not be left safe."""


class TakeoverError(KeyboardInterrupt):
    """The player has asked for the controls from inside the game. It acts as Ctrl-C does."""


class _AsRefusal:
    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if isinstance(error, MissionError) and not isinstance(error, VesselGoneError):
            raise RefusedError(str(error)) from error


as_refusal = _AsRefusal()
"""To go round a command or a request, whose failure leaves the telemetry sound."""
