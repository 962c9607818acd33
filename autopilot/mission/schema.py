"""The JSON Schema of a mission file, for editors. `autopilot check` has the last word."""

from pydantic import ValidationError

from autopilot.files.schema import FLAG, Schema, model_schema, summary
from autopilot.mission.format import MAX_ABORT_CONDITIONS, MAX_STEPS, ControllerSettings, Mission
from autopilot.state.conditions import QUANTITIES, condition_pattern
from autopilot.steps import STEPS
from autopilot.steps.base import Step
from autopilot.steps.set import SWITCHES, Set

# Draft 7 ignores whatever stands beside a $ref, such as a description.
_CONDITION: Schema = {"allOf": [{"$ref": "#/definitions/condition"}]}


def mission_schema() -> Schema:
    steps = {"type": "array", "items": {"$ref": "#/definitions/step"}, "maxItems": MAX_STEPS}
    conditions = {"type": "array", "items": _CONDITION, "maxItems": MAX_ABORT_CONDITIONS}
    special: dict[str, Schema] = {
        "controller": model_schema(ControllerSettings, {}),
        "steps": steps | {"minItems": 1},
        "abort": {"anyOf": [_CONDITION, conditions]},
        "on_abort": steps,
    }
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "Navball Autopilot mission",
        **model_schema(Mission, special),
        "dependencies": {"on_abort": ["abort"]},
        "definitions": {"step": _step(), "condition": _condition()},
    }


def _step() -> Schema:
    bare = [kind for kind, model in STEPS.items() if _stands_alone(model)]
    word = {
        "type": "string",
        "enum": bare,
        "enumDescriptions": [summary(STEPS[kind]) for kind in bare],
    }
    with_value = {
        "type": "object",
        "properties": {kind: _step_value(model) for kind, model in STEPS.items()},
        "additionalProperties": False,
        "minProperties": 1,
        "maxProperties": 1,
    }
    return {"anyOf": [word, with_value]}


def _step_value(model: type[Step]) -> Schema:
    if model is Set:
        return {
            "description": summary(model),
            "type": "object",
            "properties": {
                name: FLAG | {"description": f"Turn {name.replace('_', ' ')} on or off."}
                for name in SWITCHES
            },
            "additionalProperties": False,
            "minProperties": 1,
        }
    long = model_schema(model, {"until": _CONDITION})
    forms = [long]
    if model.short_key:
        forms.append(long["properties"][model.short_key])
    if _stands_alone(model):
        forms.append({"type": "null"})
    return {"description": long.pop("description"), "anyOf": forms}


def _stands_alone(model: type[Step]) -> bool:
    try:
        model.model_validate(None)
    except ValidationError:
        return False
    return True


def _condition() -> Schema:
    expected = (
        "comparisons such as 'altitude > 70km', joined by 'and' or 'or', "
        f"of {', '.join(QUANTITIES)}"
    )
    return {
        "description": f"Takes {expected}.",
        "type": "string",
        "pattern": f"^{condition_pattern()}$",
        "patternErrorMessage": f"Expected {expected}.",
    }
