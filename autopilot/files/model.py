"""The base of every model read from a file, and pydantic's errors in plain words."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from pydantic import (
    BaseModel,
    ConfigDict,
    ValidationError,
    ValidatorFunctionWrapHandler,
    model_validator,
)
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from autopilot.files.parsing import error_budget
from autopilot.files.parsing.cross_checks import complaints, with_keys_only
from autopilot.files.text import match, nearest, punctuation_slip, quote, unknown

Location = tuple[str | int, ...]
"""Keys and list positions, from the outside in."""

# Each level of a model copies the faults of those inside it.
_MOST_FAULTS = 1000
_BOUNDS = {
    "greater_than": "more than",
    "greater_than_equal": "at least",
    "less_than": "less than",
    "less_than_equal": "at most",
}


class Fault(NamedTuple):
    location: Location
    cause: str


class FileModel(BaseModel):
    """Frozen. Takes its keys in any spelling, and refuses others with the nearest valid one."""

    # Built late, since a file uses few of the models and each costs start-up time.
    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, defer_build=True)

    @classmethod
    def expand(cls, value: object) -> object:
        """Turns a short form into keys and values. Override it to give a model one."""
        return value

    @classmethod
    def file_keys(cls) -> dict[str, str]:
        """The key that a file uses, by field name."""
        return {
            name: field.validation_alias if isinstance(field.validation_alias, str) else name
            for name, field in cls.model_fields.items()
        }

    @model_validator(mode="wrap")
    @classmethod
    def _read_keys(cls, value: object, handler: ValidatorFunctionWrapHandler) -> Any:
        if isinstance(value, cls):
            return handler(value)
        if error_budget.is_spent():
            raise ValueError("not checked, since there are so many other problems")
        value = cls.expand({} if value is None else value)
        keys = cls.file_keys()
        if not isinstance(value, dict):
            raise ValueError(
                (isinstance(value, str) and punctuation_slip(value))
                or f"expected keys and values ({', '.join(keys.values())}), found {quote(value)}"
            )

        known: dict[str, object] = {}
        faults: list[Fault] = []
        meant: list[str] = []
        for word, item in value.items():
            key = match(word, keys.values()) or keys.get(match(word, keys) or "")
            if key is None:
                faults.append(Fault((word,), unknown("key", word, keys.values())))
                meant += filter(None, [nearest(str(word), keys.values())])
                if error_budget.is_spent():
                    raise refusal(faults)
            elif key in known:
                faults.append(Fault((word,), f"'{key}' is given twice"))
            else:
                known[key] = item
        sound = None
        try:
            sound = handler(known)
        except ValidationError as error:
            misspelt = [_missing((key,)) for key in meant]
            faults += [fault for fault in faults_in(error) if fault not in misspelt]
        if not faults:
            return sound
        error_budget.spend(len(faults))
        # A key that is past guessing could be the very one that a check across keys would miss.
        if len(known) + len(meant) == len(value):
            given = [
                name for name, key in keys.items() if known.get(key) is not None or key in meant
            ]
            faults += [Fault((), cause) for cause in complaints(with_keys_only(cls, given))]
        raise refusal(faults)


def refusal(faults: Iterable[Fault]) -> ValidationError:
    """For a validator to raise when it has several faults to report, or knows where one lies."""
    return ValidationError.from_exception_data(
        "file",
        [
            InitErrorDetails(
                type=PydanticCustomError("fault", "{cause}", {"cause": cause}),
                loc=location,
                input=None,
            )
            for location, cause in faults
        ],
    )


def faults_in(error: ValidationError) -> list[Fault]:
    details = error.errors(include_url=False)[:_MOST_FAULTS]
    # pydantic leaves bad items out of a list, and then finds the list too short.
    holders = {detail["loc"][:end] for detail in details for end in range(len(detail["loc"]))}
    return [
        _missing(detail["loc"])
        if detail["type"] == "missing"
        else Fault(detail["loc"], _cause(detail))
        for detail in details
        if not (detail["type"] == "too_short" and detail["loc"] in holders)
    ]


def _missing(location: Location) -> Fault:
    *parent, key = location
    what = f"value {key + 1} of the list" if isinstance(key, int) else f"'{key}'"
    return Fault(tuple(parent), f"{what} is missing")


def _cause(detail: ErrorDetails) -> str:
    kind, found, context = detail["type"], detail["input"], detail.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind in _BOUNDS:
        (bound,) = context.values()
        return f"must be {_BOUNDS[kind]} {bound:.12g}, not {quote(found)}"
    if kind in ("literal_error", "enum") and (words := re.findall("'(.*?)'", context["expected"])):
        return unknown("word", found, words)
    if kind in ("list_type", "tuple_type"):
        return f"expected a list, with '- ' before each item, found {quote(found)}"
    if kind == "dict_type":
        return f"expected keys and values, found {quote(found)}"
    if kind == "too_short":
        return f"the list is too short: it needs at least {context['min_length']}"
    if kind == "too_long":
        return f"the list is too long: it takes at most {context['max_length']}"
    return detail["msg"]
