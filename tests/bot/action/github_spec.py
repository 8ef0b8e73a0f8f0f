"""GitHub's own description of its API (see openapi/README.md), to hold the loopback GitHub to."""

import json
import re
from pathlib import Path

from jsonschema import Draft4Validator

SPEC = json.loads((Path(__file__).parent / "openapi/github.json").read_bytes())
_BLANKS = {"string": "", "integer": 0, "number": 0, "boolean": False, "array": [], "null": None}


def schema_named(name):
    return {"$ref": f"#/components/schemas/{name}"}


def operation(verb, path):
    """The operation that a request calls, and the values of its path parameters."""
    for template, verbs in SPEC["paths"].items():
        pattern = re.sub(r"\{(\w+)\}", r"(?P<\1>[^/]+)", template.replace("{path}", "(?P<path>.+)"))
        found = re.fullmatch(pattern, path)
        if found and verb.lower() in verbs:
            return verbs[verb.lower()], found.groupdict()
    raise AssertionError(f"{verb} {path} is not in GitHub's API")


def check_request(called, query, body):
    parameters = [_resolved(each) for each in called.get("parameters", [])]
    schemas = {each["name"]: each["schema"] for each in parameters if each["in"] == "query"}
    for name, value in query.items():
        assert name in schemas, f"{called['operationId']} takes no parameter {name}"
        validate(schemas[name], int(value) if schemas[name]["type"] == "integer" else value)
    if "requestBody" in called:
        validate(called["requestBody"]["content"]["application/json"]["schema"], body)
    else:
        assert body is None, f"{called['operationId']} takes no body"


def reply(called, status, facts):
    """A whole reply with these facts in it. Faults that can hit any operation are not listed under each."""
    if status >= 400:
        return completed(schema_named("basic-error"), facts)
    content = _resolved(called["responses"][str(status)]).get("content")
    return completed(content["application/json"]["schema"], facts) if content else None


def completed(schema, facts):
    """Add every required field to the facts. Fails if they hold a field that GitHub does not send."""
    value = _filled(schema, facts)
    validate(schema, value)
    return value


def validate(schema, value):
    Draft4Validator({"allOf": [schema], "components": SPEC["components"]}).validate(value)


def _resolved(node):
    while "$ref" in node:
        _, _, kind, name = node["$ref"].split("/")
        node = SPEC["components"][kind][name]
    return node


def _filled(schema, facts=...):
    schema = _plain(schema, facts)
    if isinstance(facts, list):
        return [_filled(schema["items"], item) for item in facts]
    if isinstance(facts, dict) or (facts is ... and schema.get("type") == "object"):
        facts, fields = {} if facts is ... else facts, schema.get("properties", {})
        assert set(facts) <= set(fields), f"GitHub sends no {set(facts) - set(fields)}"
        names = [*schema.get("required", []), *facts]
        return {name: _filled(fields.get(name, {}), facts.get(name, ...)) for name in names}
    if facts is not ...:
        return facts
    return schema["enum"][0] if "enum" in schema else _BLANKS.get(schema.get("type"))


def _plain(schema, facts):
    """Choose among a schema's alternatives, and join its parts."""
    schema = _resolved(schema)
    if options := schema.get("anyOf") or schema.get("oneOf"):
        named = schema.get("discriminator", {}).get("mapping", {})
        if isinstance(facts, dict) and facts.get("type") in named:
            return _plain({"$ref": named[facts["type"]]}, facts)
        known = facts is not ... and facts is not None
        return _plain(options[-1] if known else options[0], facts)
    return _joined([_plain(part, facts) for part in schema["allOf"]]) if "allOf" in schema else schema


def _joined(parts):
    fields = {}
    for part in parts:
        for name, field in part.get("properties", {}).items():
            fields.setdefault(name, field)
    required = [name for part in parts for name in part.get("required", [])]
    return {**parts[0], "properties": fields, "required": required}
