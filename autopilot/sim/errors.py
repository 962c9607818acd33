"""Failures of the simulator, and the errors that it sends to a client."""


class SimulatorError(Exception):
    """The simulator could not start. The text is for the user."""


class CallError(Exception):
    """A failed call. The stock client raises this one as RPCError."""

    krpc_name = ""


class InvalidOperationError(CallError):
    """The stock client raises RuntimeError."""

    krpc_name = "InvalidOperationException"


class ArgumentError(CallError):
    """The stock client raises ValueError."""

    krpc_name = "ArgumentException"


class NotLoadedError(InvalidOperationError):
    """The game is between two states, and cannot find the vessel."""


class ObjectDestroyedError(CallError):
    """The stock client raises its ObjectDestroyedException, which is a RuntimeError."""

    krpc_name = "ObjectDestroyedException"


class NodeRemovedError(ObjectDestroyedError):
    """Each mod version has another name for it."""
