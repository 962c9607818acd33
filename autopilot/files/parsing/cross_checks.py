"""Runs a model's checks across keys although some of its values are bad.

pydantic runs them only on a sound model, which would show a file's problems in two rounds. Many
ask only which keys are given, and that is known. One that looks at a value is left for later.
"""

from collections.abc import Iterable, Iterator
from typing import NoReturn

from pydantic import BaseModel, ValidationError


class _Unread:
    """A value that is given, and says nothing more."""

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError("the value has not been read")

    __bool__ = __eq__ = __ne__ = __format__ = __str__ = __repr__ = _refuse

    def __hash__(self) -> int:
        return id(self)


def with_keys_only(model: type[BaseModel], names: Iterable[str]) -> BaseModel:
    return model.model_construct(None, **{name: _Unread() for name in names})


def complaints(instance: BaseModel) -> Iterator[str]:
    for validator in type(instance).__pydantic_decorators__.model_validators.values():
        if validator.info.mode == "after":
            try:
                validator.func(instance)
            except ValidationError:  # a whole review, perhaps of keys that a bad value would fill
                continue
            except ValueError as error:
                yield str(error)
            except (TypeError, AttributeError, LookupError):  # it needed a value
                continue
