"""`set`."""

from pydantic import model_serializer

from autopilot.control.settings import AttitudeSettings
from autopilot.files.model import Fault, refusal
from autopilot.files.text import choose, fold, quote
from autopilot.files.units import Flag, parse_flag
from autopilot.guidance.moves import Forecast
from autopilot.guidance.queries import await_control
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.steps.base import Step

_DEPLOYABLES = ("legs", "solar_panels", "antennas", "radiators", "cargo_bays")
_GROUPS = ("abort", *(f"group_{number}" for number in range(1, 11)))
SWITCHES = ("gear", "lights", "brakes", "rcs", *_DEPLOYABLES, *_GROUPS)


class Set(Step):
    """Turn switches and action groups on or off, as in `set: {gear: true}`."""

    kind = "set"

    switches: dict[str, Flag]

    @classmethod
    def expand(cls, value: object) -> object:
        if isinstance(value, dict) and list(value) == ["switches"]:
            value = value["switches"]
        if not isinstance(value, dict) or not value:
            found = quote(value or None)
            raise ValueError(f"expected switches such as {{gear: true}}, found {found}")
        switches, faults = {}, []
        for word, state in value.items():
            try:
                if fold(str(word)) == "sas":
                    raise ValueError(
                        "'sas' cannot be set: the autopilot keeps SAS off while flying"
                    )
                name = choose("switch", word, SWITCHES)
                switches[name] = parse_flag(state)
            except ValueError as error:
                faults.append(Fault((word,), str(error)))
        if faults:
            raise refusal(faults)
        return {"switches": switches}

    @model_serializer
    def _as_in_a_file(self) -> dict[str, bool]:
        return self.switches

    def describe(self) -> str:
        states = (f"{name} {'on' if on else 'off'}" for name, on in self.switches.items())
        return f"set {', '.join(states)}"

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        yield from await_control(telemetry, Setpoint(coasting=True))
        return (yield Setpoint(switches=tuple(self.switches.items()), coasting=True))

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        """An action group can do anything, such as light an engine."""
        return None if self.switches.keys() & set(_GROUPS) else Forecast(now)
