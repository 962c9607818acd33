"""JSON Schema (draft 7, which editors know best) for a file model, as its values are typed.

pydantic's own describes what a model holds, a float in metres, and not what it reads, `80km`.
"""

import ast
import inspect
import typing
from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise
from typing import Annotated, Any

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

from autopilot.files import units
from autopilot.files.model import FileModel
from autopilot.files.parsing.cross_checks import complaints, with_keys_only

Schema = dict[str, Any]

FLAG: Schema = {"enum": [True, False, *(word for word in units.FLAGS if word.isalpha()), 1, 0]}
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
_PLAIN: dict[object, Schema] = {
    units.parse_flag: FLAG,
    units.parse_text: {"type": "string"},
    units.parse_whole: {"type": "integer"},
}
_AMOUNTS: dict[object, tuple[units.Kind, Schema]] = {
    units.parse_length: (units.LENGTH, {}),
    units.parse_degrees: (units.ANGLE, {}),
    units.parse_duration: (units.DURATION, {"minimum": 0}),
    units.parse_fraction: (units.FRACTION, {"minimum": 0, "maximum": 1}),
}


def model_schema(model: type[FileModel], special: Mapping[str, Schema]) -> Schema:
    """`special` has the schemas, by field name, of the fields that are not plain values."""
    keys, notes = model.file_keys(), _field_docstrings(model)
    properties = {}
    for name, field in model.model_fields.items():
        schema = dict(special[name]) if name in special else _value_schema(field)
        words = filter(None, (notes.get(name), schema.get("description")))
        properties[keys[name]] = schema | {"description": " ".join(words)}
    schema = {
        "description": summary(model),
        "type": "object",
        "properties": properties,
        "additionalProperties": False,
    }
    if required := [keys[name] for name, f in model.model_fields.items() if f.is_required()]:
        schema["required"] = required
    if forms := _forms(model):
        schema["anyOf"] = forms
    return schema


def summary(model: type[FileModel]) -> str:
    return " ".join((model.__doc__ or "").split())


def _value_schema(field: FieldInfo) -> Schema:
    marks = [*field.metadata, *_marks(field.annotation)]
    (read,) = (mark.func for mark in marks if isinstance(mark, BeforeValidator))
    owner = getattr(read, "__self__", None)
    if isinstance(owner, units.Choice):
        schema: Schema = {"enum": list(owner.words)}
    elif read is units.parse_flag_or_fraction:
        fraction, bounds = _AMOUNTS[units.parse_fraction]
        schema = {"anyOf": [FLAG, _amount_schema(fraction) | bounds]}
    elif read in _PLAIN:
        schema = dict(_PLAIN[read])
    else:
        kind, bounds = (owner, {}) if isinstance(owner, units.Kind) else _AMOUNTS[read]
        schema = _amount_schema(kind) | bounds
    for mark in marks:
        schema |= {word: getattr(mark, key) for key, word in _BOUNDS.items() if hasattr(mark, key)}
    if isinstance(field.default, int | float):
        schema["default"] = field.default
    return schema


def _marks(annotation: object) -> Iterator[object]:
    """The validators and bounds inside a type such as `Annotated[Length, Field(gt=0)] | None`."""
    arguments = typing.get_args(annotation)
    if typing.get_origin(annotation) is Annotated:
        for mark in arguments[1:]:
            yield from mark.metadata if isinstance(mark, FieldInfo) else [mark]
    else:
        for argument in arguments:
            yield from _marks(argument)


def _amount_schema(kind: units.Kind) -> Schema:
    offered = ", ".join(spellings.split()[0] for spellings in kind.units)
    expected = kind.noun + (f" in {kind.symbol}" if kind.symbol else "")
    expected += f", or with a unit ({offered})" if offered else ""
    return {
        "description": f"Takes {expected}.",
        "type": ["number", "string"],
        "pattern": f"^{kind.pattern()}$",
        "patternErrorMessage": f"Expected {expected}.",
    }


def _forms(model: type[FileModel]) -> list[Schema]:
    """The sets of keys that go together, found by asking the model's own checks."""
    keys = model.file_keys()
    sound = [
        frozenset(names)
        for count in range(len(keys) + 1)
        for names in combinations(keys, count)
        if not any(complaints(with_keys_only(model, names)))
    ]
    tied = [name for name in keys if any(names ^ {name} not in sound for names in sound)]
    forms = []
    for names in dict.fromkeys(names.intersection(tied) for names in sound) if tied else ():
        form: Schema = {"required": [keys[name] for name in tied if name in names]}
        if barred := [{"required": [keys[name]]} for name in tied if name not in names]:
            form["not"] = {"anyOf": barred}
        forms.append(form)
    return forms


def _field_docstrings(model: type[FileModel]) -> dict[str, str]:
    # pydantic can read these too, but would on every start of the program.
    (definition,) = ast.parse(inspect.getsource(model)).body
    assert isinstance(definition, ast.ClassDef)
    (base,) = model.__bases__
    inherited = _field_docstrings(base) if issubclass(base, FileModel) else {}
    return inherited | {
        ast.unparse(field.target): " ".join(ast.literal_eval(below.value).split())
        for field, below in pairwise(definition.body)
        if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr)
    }
