"""One entry of a scenario's `quirks.faults`."""

from typing import Annotated

from pydantic import model_validator

from autopilot.files.model import Fault, FileModel, refusal
from autopilot.files.units import Duration, one_of

_TIMED = ("drop_link", "silence", "no_charge", "no_control", "nan", "quickload", "torque_error")
KINDS = (*_TIMED, "destroy", "switch_vessel", "scene_change", "stage_switches_vessel")
READINGS = (
    "rotation",
    "angular_velocity",
    "position",
    "velocity",
    "moment_of_inertia",
    "available_torque",
    "mass",
)


class FaultKeys(FileModel):
    at: Duration
    """Game time."""
    kind: Annotated[str, one_of("fault", KINDS)]
    duration: Duration | None = None
    """Wall time for `drop_link` and `silence`, and game time for the others."""
    reading: Annotated[str, one_of("reading", READINGS)] | None = None

    @model_validator(mode="after")
    def _check_together(self) -> "FaultKeys":
        if self.kind == "nan" and self.reading is None:
            raise refusal([Fault((), f"'nan' needs a 'reading': {', '.join(READINGS)}")])
        if self.kind != "nan" and self.reading is not None:
            raise refusal([Fault(("reading",), "only 'nan' takes a 'reading'")])
        if self.kind not in _TIMED and self.duration is not None:
            raise refusal([Fault(("duration",), f"'{self.kind}' takes no 'duration'")])
        return self
