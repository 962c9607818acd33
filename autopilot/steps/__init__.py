"""One file for each word of a mission file. A step that is put here is found by itself."""

from importlib import import_module
from pkgutil import iter_modules

from autopilot.steps.base import Step

STEPS: dict[str, type[Step]] = {
    model.kind: model
    for module in iter_modules(__path__)
    for model in vars(import_module(f"{__name__}.{module.name}")).values()
    if isinstance(model, type) and issubclass(model, Step) and "kind" in vars(model)
    if model.__module__.endswith(f".{module.name}")
}
