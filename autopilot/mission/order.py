"""Finds steps that cannot follow the ones before them, where the file alone shows it."""

from collections.abc import Iterator, Sequence

from autopilot.mission.step_models import Step

# The stock system. Nothing is supposed of a body that is not here.
PARENTS = {
    **dict.fromkeys(("mun", "minmus"), "kerbin"),
    **dict.fromkeys(("laythe", "vall", "tylo", "bop", "pol"), "jool"),
    "gilly": "eve",
    "ike": "duna",
}
WITH_AIR = ("kerbin", "eve", "duna", "jool", "laythe")
IN_SPACE_ONLY = (
    *("circularize", "execute_node", "change_apoapsis", "change_periapsis", "change_inclination"),
    *("transfer", "return", "land", "reenter"),
)


def impossible_steps(steps: Sequence[Step]) -> Iterator[tuple[int, str]]:
    """The index of each, and why."""
    on_ground: bool | None = None
    body = earlier = ""
    for index, step in enumerate(steps):
        kind, to = step.kind, str(getattr(step, "to", "")).casefold()
        if on_ground and kind in IN_SPACE_ONLY:
            yield (
                index,
                f"'{kind}' cannot follow '{earlier}', which ends on the ground; launch first",
            )
        elif on_ground is False and kind == "launch":
            yield index, f"'launch' cannot follow '{earlier}', which ends in space; land first"
        elif earlier == "transfer" and kind == "return":
            yield index, "'transfer' only passes the moon; circularize before 'return'"
        elif body and (cause := _not_at(body, kind, to)):
            yield index, cause

        if kind in ("throttle", "stage"):  # flying by hand can lead anywhere
            on_ground, earlier = None, ""
        elif kind == "launch" or kind in IN_SPACE_ONLY:
            on_ground, earlier = kind in ("land", "reenter"), kind
        if kind == "transfer":
            body = to if to in PARENTS else ""
        elif kind == "return":
            body = PARENTS.get(body, "")
        elif kind in ("execute_node", "throttle"):
            body = ""


def _not_at(body: str, kind: str, to: str) -> str | None:
    name = body.capitalize()
    if kind == "land" and body in WITH_AIR:
        return f"the vessel is at {name} by then, which has air; use 'reenter'"
    if kind == "reenter" and body not in WITH_AIR:
        return f"the vessel is at {name} by then, which has no air; use 'land', or 'return' first"
    if kind == "return" and body not in PARENTS:
        return f"the vessel is at {name} by then, which is not a moon"
    if kind == "transfer" and PARENTS.get(to, body) != body:
        return f"the vessel is at {name} by then, and {to.capitalize()} is not its moon"
    return None
